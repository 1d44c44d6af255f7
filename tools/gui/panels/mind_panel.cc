#include "tools/gui/panels/mind_panel.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "common/text/json_writer.h"
#include "tools/gui/toolkit/widgets.h"

namespace fourway::gui {
namespace {

using Sample = tools::History::Sample;

struct Series {
  float Sample::*value;
  Colour colour;
  std::string_view name;
};

struct Plot {
  std::string_view title;
  std::array<Series, 2> series;
  double low;
  double high;
  /// What the latest values are multiplied by to be shown, and in which unit.
  double factor;
  std::string_view unit;
};

void draw_series(ImDrawList& list, const Bounds& box, const Plot& plot, const Series& series,
                 const tools::History& history) {
  std::vector<ImVec2> points;
  for (std::size_t age = 0; age < history.size(); age += 2) {
    const double share = std::clamp(
        (history.before(age).*series.value - plot.low) / (plot.high - plot.low), 0.0, 1.0);
    points.push_back(
        to_im({mix(box.high.x, box.low.x, static_cast<double>(age) / tools::History::kSamples),
               mix(box.high.y, box.low.y, share)}));
  }
  list.AddPolyline(points.data(), static_cast<int>(points.size()), series.colour, ImDrawFlags_None,
                   1.5F);
}

void show_plot(const Plot& plot, const tools::History& history, double height) {
  label(plot.title, kMuted, Font::kSmall);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const Vec2 corner = from_im(ImGui::GetCursorScreenPos()) - Vec2{0.0, 3.0};
  const Vec2 size{ImGui::GetContentRegionAvail().x, height};
  Vec2 key{corner.x + size.x, ImGui::GetItemRectMin().y};
  for (const Series& series : plot.series) {
    const double value = history.size() > 0 ? history.before(0).*series.value * plot.factor : 0.0;
    const std::string text =
        fmt::format("{} {}{}", series.name, fixed(value, plot.factor == 1.0 ? 1 : 0), plot.unit);
    draw_text(list, key - Vec2{size_of(text, Font::kSmall).x, 0.0}, text, series.colour,
              Font::kSmall);
    key.x -= 104.0;
  }
  list.AddRectFilled(to_im(corner), to_im(corner + size), faded(kControl, 0.6), 4.0F);
  const Bounds box = Bounds{corner, corner + size}.grown(-3.0);
  const double zero_y = std::round(mix(box.high.y, box.low.y, plot.low / (plot.low - plot.high)));
  list.AddRectFilled(to_im({box.low.x, zero_y}), to_im({box.high.x, zero_y + 1.0}), kRule);
  for (const Series& series : plot.series) draw_series(list, box, plot, series, history);
  ImGui::Dummy(to_im(size - Vec2{0.0, 3.0}));
  hint("The last 20 seconds");
}

std::pair<std::string_view, Colour> state_of(const autonomy::Stack& stack) {
  using autonomy::Mode;
  const autonomy::Navigator& navigator = stack.navigator();
  if (stack.obeys_another()) return {"Outside", kPink};
  if (navigator.mode() == Mode::kDisabled) return {"Disabled", kVermilion};
  if (navigator.mode() == Mode::kError) return {"Error", kVermilion};
  if (navigator.mode() == Mode::kDone) return {"Done", kSky};
  if (navigator.mode() == Mode::kPause) return {"Paused", kAmber};
  return {name_of(navigator.state()), kGreen};
}

}  // namespace

void show_mind(const Sight& sight, std::string_view instead) {
  const auto [state, colour] = state_of(*sight.stack);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const Vec2 corner = from_im(ImGui::GetCursorScreenPos());
  const double width = ImGui::GetContentRegionAvail().x;
  draw_tag(list, corner, {}, state, colour, faded(colour, 0.18), Font::kStrong);
  const std::string speed =
      fmt::format("{:.1f}", std::abs(sight.figures.front().body.speed_mps) / kMpsPerMph);
  const double unit_x = corner.x + width - size_of("mph", Font::kSmall).x;
  draw_text(list, {unit_x - 5.0 - size_of(speed, Font::kLarge).x, corner.y}, speed, kText,
            Font::kLarge);
  draw_text(list, {unit_x, corner.y + 13.0}, "mph", kMuted, Font::kSmall);
  ImGui::Dummy(to_im({width, 32.0}));

  // Two lines are kept for the sentence, so that nothing below it moves.
  std::string sentence = instead.empty() ? autonomy::explain(*sight.stack) : std::string(instead);
  sentence.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(sentence.front())));
  ImGui::BeginChild("why", {0.0F, 2.0F * ImGui::GetTextLineHeight()}, false,
                    ImGuiWindowFlags_NoScrollbar);
  paragraph(sentence);
  ImGui::EndChild();
}

void show_plots(const Sight& sight) {
  const autonomy::Briefing& briefing = sight.stack->briefing();
  double top_mps = 5.0;
  for (std::size_t age = 0; age < sight.history->size(); ++age) {
    if (sight.history->before(age).speed_mps > top_mps) top_mps += 2.5;
  }
  const double lock_deg = degrees(briefing.vehicle.steering.limit_rad);
  const double height = std::clamp(ImGui::GetIO().DisplaySize.y / 18.0, 36.0, 64.0);
  for (const Plot& plot :
       {Plot{"Speed, mph",
             {{{&Sample::wanted_mps, kMuted, "wanted"}, {&Sample::speed_mps, kGreen, "actual"}}},
             0.0,
             top_mps,
             1.0 / kMpsPerMph,
             ""},
        Plot{"Steering",
             {{{&Sample::wanted_deg, kMuted, "wanted"}, {&Sample::steering_deg, kSky, "actual"}}},
             -lock_deg,
             lock_deg,
             1.0,
             "°"},
        Plot{"Pedals",
             {{{&Sample::brake, kVermilion, "brake"}, {&Sample::throttle, kSky, "throttle"}}},
             0.0,
             1.0,
             100.0,
             "%"}}) {
    show_plot(plot, *sight.history, height);
  }
}

void show_layers(Layers& layers) {
  ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {2.0F, 2.0F});
  for (std::size_t i = 0; i < kLayers.size(); ++i) {
    bool is_on = layers[i];
    ImGui::Checkbox(std::string(kLayers[i].title).c_str(), &is_on);
    hint(kLayers[i].help);
    layers[i] = is_on;
  }
  ImGui::PopStyleVar();
}

}  // namespace fourway::gui
