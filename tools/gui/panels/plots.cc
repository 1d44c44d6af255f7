#include "tools/gui/panels/plots.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/text/json_writer.h"
#include "tools/gui/toolkit/widgets.h"

namespace fourway::gui {
namespace {

using Sample = tools::History::Sample;

// In points.
constexpr double kAxisWidth = 30.0;
constexpr double kKeyWidth = 104.0;
/// The speed axis grows in steps of this many of its unit, and is at least this high.
constexpr double kSpeedStep = 5.0;
constexpr double kLeastTopMps = 4.0;
/// A car at rest may read as rolling back this fast.
constexpr double kReversingMps = 0.1;
constexpr int kTimeSteps = 4;

struct Series {
  float Sample::*value;
  Colour colour;
  std::string_view name;
};

struct Plot {
  std::string title;
  std::array<Series, 2> series;
  /// What the samples are multiplied by to be shown. The ends of the axis are as shown.
  double factor;
  double low;
  double high;
  int decimals;

  [[nodiscard]] double y_of(double shown, const Bounds& box) const {
    return mix(box.high.y, box.low.y, std::clamp((shown - low) / (high - low), 0.0, 1.0));
  }
};

void draw_series(ImDrawList& list, const Bounds& box, const Plot& plot, const Series& series,
                 const tools::History& history) {
  std::vector<ImVec2> points;
  for (std::size_t age = 0; age < history.size(); age += 2) {
    points.push_back(
        to_im({mix(box.high.x, box.low.x, static_cast<double>(age) / tools::History::kSamples),
               plot.y_of(history.before(age).*series.value * plot.factor, box)}));
  }
  list.AddPolyline(points.data(), static_cast<int>(points.size()), series.colour, ImDrawFlags_None,
                   1.5F);
}

void draw_axes(ImDrawList& list, const Bounds& box, const Plot& plot) {
  const double zero_y = std::round(plot.y_of(0.0, box));
  list.AddRectFilled(to_im({box.low.x, zero_y}), to_im({box.high.x, zero_y + 1.0}), kRule);
  for (int step = 1; step < kTimeSteps; ++step) {
    const double x = std::round(mix(box.low.x, box.high.x, static_cast<double>(step) / kTimeSteps));
    list.AddRectFilled(to_im({x, box.low.y}), to_im({x + 1.0, box.high.y}), kRule);
  }
  for (const auto& [value, anchor] : {std::pair{plot.high, 0.25}, {plot.low, 0.75}}) {
    const std::string text = fixed(value, 0);
    const Vec2 size = size_of(text, Font::kSmall);
    draw_text(list, {box.low.x - 7.0 - size.x, plot.y_of(value, box) - anchor * size.y}, text,
              kMuted, Font::kSmall);
  }
}

/// Returns the plotted area.
Bounds show_plot(const Plot& plot, const tools::History& history, double height) {
  label(plot.title, kMuted, Font::kSmall);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const Vec2 corner = from_im(ImGui::GetCursorScreenPos()) - Vec2{0.0, 3.0};
  const Vec2 size{ImGui::GetContentRegionAvail().x, height};
  Vec2 key{corner.x + size.x, ImGui::GetItemRectMin().y};
  for (const Series& series : plot.series) {
    const double value = history.size() > 0 ? history.before(0).*series.value * plot.factor : 0.0;
    const std::string text = fmt::format("{} {}", series.name, fixed(value, plot.decimals));
    draw_text(list, key - Vec2{size_of(text, Font::kSmall).x, 0.0}, text, series.colour,
              Font::kSmall);
    key.x -= kKeyWidth;
  }
  const Bounds plate{corner + Vec2{kAxisWidth, 0.0}, corner + size};
  list.AddRectFilled(to_im(plate.low), to_im(plate.high), faded(kControl, 0.6), 4.0F);
  const Bounds box = plate.grown(-3.0);
  draw_axes(list, box, plot);
  for (const Series& series : plot.series) draw_series(list, box, plot, series, history);
  ImGui::Dummy(to_im(size - Vec2{0.0, 3.0}));
  return box;
}

void show_time_axis(const Bounds& box) {
  const double span_s = to_seconds(tools::History::kSamples);
  for (int step = 0; step <= kTimeSteps; ++step) {
    const double fraction = static_cast<double>(step) / kTimeSteps;
    const std::string text =
        step == kTimeSteps ? "now" : fmt::format("{:.0f} s", span_s * (fraction - 1.0));
    const double anchor = step == 0 ? 0.0 : step == kTimeSteps ? 1.0 : 0.5;
    draw_text(*ImGui::GetWindowDrawList(),
              {mix(box.low.x, box.high.x, fraction) - anchor * size_of(text, Font::kSmall).x,
               box.high.y + 5.0},
              text, kMuted, Font::kSmall);
  }
  ImGui::Dummy({0.0F, 8.0F});
}

Plot speed_plot(const tools::History& history, tools::SpeedUnit unit) {
  double least_mps = 0.0;
  double most_mps = kLeastTopMps;
  for (std::size_t age = 0; age < history.size(); ++age) {
    least_mps = std::min<double>(least_mps, history.before(age).speed_mps + kReversingMps);
    most_mps = std::max<double>(most_mps, history.before(age).speed_mps);
  }
  return {fmt::format("Speed, {}", unit.name),
          {{{&Sample::wanted_mps, kMuted, "wanted"}, {&Sample::speed_mps, kGreen, "actual"}}},
          1.0 / unit.mps,
          kSpeedStep * std::floor(least_mps / unit.mps / kSpeedStep),
          kSpeedStep * std::ceil(most_mps / unit.mps / kSpeedStep),
          1};
}

}  // namespace

void show_plots(const Sight& sight, tools::SpeedUnit unit) {
  const tools::History& history = *sight.history;
  const double lock_deg = std::ceil(degrees(sight.stack->briefing().vehicle.steering.limit_rad));
  const double height = std::clamp(ImGui::GetIO().DisplaySize.y / 18.0, 36.0, 64.0);
  const std::array<Series, 2> steering{
      {{&Sample::wanted_deg, kMuted, "wanted"}, {&Sample::steering_deg, kSky, "actual"}}};
  const std::array<Series, 2> pedals{
      {{&Sample::brake, kVermilion, "brake"}, {&Sample::throttle, kSky, "throttle"}}};
  show_plot(speed_plot(history, unit), history, height);
  show_plot({"Steering, °", steering, 1.0, -lock_deg, lock_deg, 1}, history, height);
  show_time_axis(show_plot({"Pedals, %", pedals, 100.0, 0.0, 100.0, 0}, history, height));
}

}  // namespace fourway::gui
