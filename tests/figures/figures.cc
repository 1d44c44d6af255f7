// Draws the manual's plots of the planner, the lane trackers and the human drivers.
//
//   fourway_figures [FOLDER [REAL_SWEEP.svg]]

#include <fmt/core.h>

#include <array>

#include "common/io/output_file.h"
#include "tests/figures/planner_figure.h"
#include "tests/support/human_experiments.h"
#include "tests/support/paths.h"
#include "tests/support/real_sweep.h"
#include "tests/support/tracking_experiments.h"
#include "tools/draw/svg.h"

namespace fourway::test {
namespace {

constexpr std::string_view kInk = "#22262b";
constexpr std::string_view kTruth = "#9aa0a8";
constexpr std::string_view kForward = "#0072b2";
constexpr std::string_view kBackward = "#d55e00";

/// One set of axes, placed in pixels.
struct Panel {
  Bounds frame;
  Bounds range;
  Vec2 grid;

  [[nodiscard]] Vec2 place(Vec2 value) const {
    return {mix(frame.low.x, frame.high.x, (value.x - range.low.x) / range.size().x),
            mix(frame.low.y, frame.high.y, (value.y - range.low.y) / range.size().y)};
  }
};

void draw_axes(tools::Svg& svg, const Panel& panel, std::string_view title,
               std::string_view unit = "s") {
  for (int i = 0; panel.range.low.y + i * panel.grid.y <= panel.range.high.y; ++i) {
    const double y = panel.range.low.y + i * panel.grid.y;
    svg.line(std::array{panel.place({panel.range.low.x, y}), panel.place({panel.range.high.x, y})},
             "#e4e4e4", 1.0);
    svg.text(panel.place({panel.range.low.x, y}) - Vec2{6.0, 0.0}, fmt::format("{:.0f}", y), 11.0,
             kInk, "end");
  }
  for (int i = 0; i * panel.grid.x <= panel.range.high.x; ++i) {
    svg.text(panel.place({i * panel.grid.x, panel.range.low.y}) - Vec2{0.0, 12.0},
             fmt::format("{:g} {}", i * panel.grid.x, unit), 11.0, kInk, "middle");
  }
  svg.text({panel.frame.low.x, panel.frame.high.y + 14.0}, title, 13.0, kInk, "start",
           R"(font-weight="bold")");
}

void draw_series(tools::Svg& svg, const Panel& panel, const std::vector<TrackerSample>& samples,
                 bool is_rate, std::string_view colour) {
  std::vector<Vec2> truth;
  for (const TrackerSample& sample : samples) {
    const Vec2 value{sample.time_s, is_rate ? sample.true_rate_mps : sample.true_distance_m};
    if (panel.range.contains(value)) truth.push_back(panel.place(value));
  }
  svg.line(truth, kTruth, 2.0);
  for (const TrackerSample& sample : samples) {
    const Vec2 value{sample.time_s,
                     (is_rate ? sample.rate_mps : sample.distance_m).value_or(kInfinity)};
    if (panel.range.contains(value)) svg.circle(panel.place(value), 1.7, colour);
  }
}

void draw_figure(const std::string& path, const PassSamples& samples, double seconds,
                 Vec2 rates_mps, std::string_view key) {
  tools::Svg svg({{0.0, 0.0}, {860.0, 310.0}}, 1.0, "#ffffff");
  const double time_step_s = seconds > 20.0 ? 10.0 : 2.0;
  const Panel distances{
      {{44.0, 56.0}, {410.0, 276.0}}, {{0.0, 0.0}, {seconds, 100.0}}, {time_step_s, 20.0}};
  const Panel rates{{{474.0, 56.0}, {840.0, 276.0}},
                    {{0.0, rates_mps.x}, {seconds, rates_mps.y}},
                    {time_step_s, 2.0}};
  draw_axes(svg, distances, "Distance (m)");
  draw_axes(svg, rates, "Its rate of change (m/s)");
  for (const bool is_rate : {false, true}) {
    draw_series(svg, is_rate ? rates : distances, samples.forward, is_rate, kForward);
    draw_series(svg, is_rate ? rates : distances, samples.backward, is_rate, kBackward);
  }
  svg.text({44.0, 16.0}, key, 12.0, kInk);
  write_whole_file(path, svg.finish());
}

void draw_spreads(tools::Svg& svg, const Panel& panel, const Spreads& spreads) {
  for (const auto& [values, colour] :
       {std::pair{&spreads.recorded, kTruth}, {&spreads.simulated, kForward}}) {
    std::vector<Vec2> points;
    for (int percent = 1; percent < 100; ++percent)
      points.push_back(
          panel.place({std::min(percentile(*values, percent), panel.range.high.x), 1.0 * percent}));
    svg.line(points, colour, colour == kTruth ? 4.0 : 2.0);
    fmt::print("{} of {}: {:.2f} {:.2f} {:.2f} {:.2f} {:.2f}\n",
               colour == kTruth ? "recorded" : "ours", values->size(), percentile(*values, 5),
               percentile(*values, 25), percentile(*values, 50), percentile(*values, 75),
               percentile(*values, 95));
  }
}

void draw_gaps(tools::Svg& svg, const Panel& panel) {
  constexpr std::array<std::string_view, 4> kColours{kForward, kBackward, "#009e73", "#cc79a7"};
  for (std::size_t i = 0; i < movements().size(); ++i) {
    const Movement& movement = movements()[i];
    std::vector<Vec2> points;
    double half_s = 0.0;
    for (int tenths = 20; tenths <= 100; ++tenths) {
      const double share = fraction_accepting(movement, tenths / 10.0);
      points.push_back(panel.place({tenths / 10.0, 100.0 * share}));
      if (half_s == 0.0 && share >= 0.5) half_s = tenths / 10.0;
    }
    svg.line(points, kColours[i], 2.0);
    svg.circle(panel.place({movement.critical_s, 50.0}), 4.0, kColours[i]);
    svg.text({panel.frame.low.x + (i < 2 ? -20.0 : 150.0), i % 2 == 0 ? 26.0 : 12.0}, movement.name,
             12.0, kColours[i]);
    fmt::print("{}: half take {:.1f} s\n", movement.name, half_s);
  }
}

void draw_humans(const std::string& path) {
  tools::Svg svg({{0.0, 0.0}, {1040.0, 310.0}}, 1.0, "#ffffff");
  const auto panel = [](double left, double high, double step) {
    return Panel{{{left, 62.0}, {left + 280.0, 276.0}}, {{0.0, 0.0}, {high, 100.0}}, {step, 25.0}};
  };
  draw_axes(svg, panel(40.0, 4.0, 1.0), "Time gaps: % shorter than");
  draw_spreads(svg, panel(40.0, 4.0, 1.0), time_gaps_s());
  draw_axes(svg, panel(380.0, 2.5, 0.5), "Walking: % slower than", "m/s");
  draw_spreads(svg, panel(380.0, 2.5, 0.5), walking_speeds_mps());
  draw_axes(svg, panel(720.0, 10.0, 2.0), "Gaps: % taken; dots are the manual's");
  draw_gaps(svg, panel(720.0, 10.0, 2.0));
  svg.text({40.0, 20.0}, "Grey: recorded. Blue: ours.", 12.0, kInk);
  write_whole_file(path, svg.finish());
}

/// For looking at only: the capture is not ours, so this picture stays out of the manual.
void draw_real_sweep(const std::string& path) {
  const RealSweep real;
  tools::Svg svg({{-45.0, -45.0}, {45.0, 45.0}}, 12.0, "#ffffff");
  for (const Vec3& point : hal::points_of(real.geometry, real.sensor(), real.sweep))
    svg.circle(point.flat(), 0.04, kTruth);
  for (const autonomy::RaisedCell& cell : real.obstacles()) svg.circle(cell.point, 0.12, kBackward);
  write_whole_file(path, svg.finish());
}

}  // namespace
}  // namespace fourway::test

int main(int argc, char** argv) {
  using namespace fourway::test;
  const std::string folder = argc > 1 ? argv[1] : ".";
  if (has_shared()) draw_humans(folder + "/humans.svg");
  fourway::write_whole_file(folder + "/planner.svg", draw_planner_figure());
  if (argc > 2) draw_real_sweep(argv[2]);
  draw_figure(folder + "/tracking-oncoming.svg", {track_oncoming_car(), {}}, 10.0, {-12.0, 0.0},
              "Grey: the truth. Blue: the left lane's tracker.");
  draw_figure(folder + "/tracking-pass.svg", track_pass(), 70.0, {-8.0, 8.0},
              "Grey: the truth. Blue: the forward tracker. Orange: the rear tracker.");
}
