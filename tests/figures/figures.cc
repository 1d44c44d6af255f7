// Draws the manual's plots of the lane trackers: fourway_figures FOLDER

#include <fmt/core.h>

#include <array>

#include "common/text/output_file.h"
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

void draw_axes(tools::Svg& svg, const Panel& panel, std::string_view title) {
  for (int i = 0; panel.range.low.y + i * panel.grid.y <= panel.range.high.y; ++i) {
    const double y = panel.range.low.y + i * panel.grid.y;
    svg.line(std::array{panel.place({panel.range.low.x, y}), panel.place({panel.range.high.x, y})},
             "#e4e4e4", 1.0);
    svg.text(panel.place({panel.range.low.x, y}) - Vec2{6.0, 0.0}, fmt::format("{:.0f}", y), 11.0,
             kInk, "end");
  }
  for (int i = 0; i * panel.grid.x <= panel.range.high.x; ++i) {
    svg.text(panel.place({i * panel.grid.x, panel.range.low.y}) - Vec2{0.0, 12.0},
             fmt::format("{:.0f} s", i * panel.grid.x), 11.0, kInk, "middle");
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
  if (argc > 2) draw_real_sweep(argv[2]);
  draw_figure(folder + "/tracking-oncoming.svg", {track_oncoming_car(), {}}, 10.0, {-12.0, 0.0},
              "Grey: the truth. Blue: the left lane's tracker.");
  draw_figure(folder + "/tracking-pass.svg", track_pass(), 70.0, {-8.0, 8.0},
              "Grey: the truth. Blue: the forward tracker. Orange: the rear tracker.");
}
