#include "tests/figures/planner_figure.h"

#include <fmt/core.h>

#include "autonomy/planner/road/candidate.h"
#include "autonomy/planner/road/occupancy.h"
#include "tests/support/desk.h"
#include "tools/draw/svg.h"

namespace fourway::test {
namespace {

constexpr std::string_view kInk = "#22262b";
constexpr std::string_view kGrey = "#9aa0a8";
constexpr std::string_view kGreen = "#009e73";
constexpr std::string_view kOrange = "#d55e00";
constexpr double kPixelsPerM = 10.0;
constexpr double kPixelsPerS = 22.0;
constexpr double kLengthM = 76.0;
constexpr int kShownS = 10;

Vec2 from_above(Vec2 local) { return Vec2{90.0, 360.0} + local * kPixelsPerM; }
Vec2 in_time(double ahead_m, double time_s) {
  return {from_above({ahead_m, 0.0}).x,
          250.0 - kPixelsPerS * std::clamp(time_s, 0.0, 1.0 * kShownS)};
}

void draw_box(tools::Svg& svg, const Desk& desk, const Box& box, std::string_view colour) {
  std::vector<Vec2> corners;
  for (const Vec2 corner : box.corners()) corners.push_back(from_above(desk.local(corner)));
  svg.polygon(corners, colour);
}

void draw_world(tools::Svg& svg, const Desk& desk) {
  for (const double left_m : {-2.0, 2.0, 6.0})
    svg.line(std::array{from_above({-6.0, left_m}), from_above({kLengthM, left_m})}, "#d0d0d0",
             1.0);
  draw_box(svg, desk, desk.briefing().vehicle.body.footprint(desk.model.own.pose), kGreen);
  for (const autonomy::FixedPoint& fixed : desk.model.fixed)
    svg.circle(from_above(desk.local(fixed.point)), 1.5, kInk);
  for (const autonomy::Prediction& other : desk.predict()) {
    draw_box(svg, desk, other.box.grown(0.15), kOrange);
    svg.line(std::array{from_above(desk.local(other.box.centre.position)),
                        from_above(desk.local(other.paths.front().samples.back().pose.position))},
             kOrange, 1.5);
  }
}

void draw_candidate(tools::Svg& svg, const Desk& desk, const autonomy::Trajectory& one,
                    std::string_view colour) {
  std::vector<Vec2> line;
  std::vector<Vec2> timetable;
  for (int tenths = 0; tenths <= 10 * kShownS; ++tenths) {
    const double station_m = one.timetable.station_m(tenths / 10.0);
    line.push_back(from_above({station_m - desk.here_m(), one.line.at(station_m)}));
    timetable.push_back(in_time(station_m - desk.here_m(), tenths / 10.0));
    if (tenths % 10 == 0) svg.circle(line.back(), 3.0, colour);
  }
  svg.line(line, colour, 2.0);
  svg.line(timetable, colour, 2.0);
}

void draw_slots(tools::Svg& svg, const Desk& desk, autonomy::RoadUse use) {
  const autonomy::Predictions predictions = desk.predict();
  const autonomy::Problem problem{&desk.briefing(), &desk.route(), &desk.model, &predictions,
                                  &desk.goal};
  const autonomy::Candidate candidate = make_candidate(autonomy::Groundwork(problem, nullptr), use);
  for (const autonomy::Occupancy& occupancy : find_occupancies(problem, candidate.sweep, {}, {})) {
    for (const bool is_likely : {false, true}) {
      for (const autonomy::Slot& slot : occupancy.slots) {
        const double from_m = slot.from_m - desk.here_m();
        const double to_m = slot.to_m - desk.here_m();
        const double from_s = is_likely ? slot.arrives_s : slot.early_s;
        const double to_s = is_likely ? slot.leaves_s : slot.late_s;
        svg.polygon(std::array{in_time(from_m, from_s), in_time(to_m, from_s), in_time(to_m, to_s),
                               in_time(from_m, to_s)},
                    is_likely ? kOrange : "#f6d9c2");
      }
    }
  }
}

}  // namespace

std::string draw_planner_figure() {
  Desk desk(8.0);
  desk.goal.may_leave_lane = true;
  desk.add_fixed({27.0, -2.6}, {31.6, -0.8});
  desk.add(autonomy::ObjectClass::kPerson, {60.0, 6.0}, {0.0, -1.3});
  const autonomy::RoadPlan plan = desk.plan();

  tools::Svg svg({{0.0, 0.0}, {860.0, 470.0}}, 1.0, "#ffffff");
  svg.text(
      {10.0, 452.0},
      "From above: a car is parked half in our lane, and a person is crossing. One dot a second.",
      13.0, kInk);
  svg.text({10.0, 275.0},
           "The same road, with time running down. Orange: when the person is in our way. Pale: "
           "the margin that is due.",
           13.0, kInk);
  for (int second = 0; second <= kShownS; second += 2) {
    svg.line(std::array{in_time(0.0, second), in_time(kLengthM, second)}, "#e4e4e4", 1.0);
    svg.text(in_time(-1.0, second), fmt::format("{} s", second), 11.0, kInk, "end");
  }
  for (int ahead_m = 0; ahead_m < kLengthM; ahead_m += 10)
    svg.text(in_time(ahead_m, kShownS) - Vec2{0.0, 14.0}, fmt::format("{} m", ahead_m), 11.0, kInk,
             "middle");
  draw_world(svg, desk);
  draw_slots(svg, desk, plan.chosen().use);
  for (const autonomy::Trajectory& other : std::span(plan.candidates).subspan(1))
    draw_candidate(svg, desk, other, kGrey);
  draw_candidate(svg, desk, plan.chosen(), kGreen);
  return svg.finish();
}

}  // namespace fourway::test
