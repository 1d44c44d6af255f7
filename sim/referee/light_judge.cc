#include "sim/referee/light_judge.h"

#include <fmt/core.h>

namespace fourway::sim {
namespace {

/// A turn has shown within this distance of the line, by this much of a change of heading.
constexpr double kTurnWithinM = 30.0;
constexpr double kTurnedSine = 0.4;

/// Unknown unless the car is at the line of its next light, or there is a vehicle in between.
LampColour colour_ahead(const Scene& scene, const LaneLocation& where) {
  const std::optional<HoldLine>& gate = where.gate();
  if (!gate || !gate->light) return LampColour::kUnknown;
  const double to_line_m = gate->hold_m - where.bumper_m();
  const std::optional<Roadside>& lead = where.lead();
  const bool is_in_queue =
      lead && lead->body.is_driven() && lead->near_m < std::min(to_line_m, criteria::kSafetyAreaM);
  return to_line_m < criteria::kNearLineM || is_in_queue
             ? scene.aspect_at(*gate).for_way(gate->is_far_turn)
             : LampColour::kUnknown;
}

void charge_red(const Scene& scene, LightId light, ChargeSheet& sheet) {
  sheet.charge(Rule::kRedLight, scene.car.speed_mps, 0.0,
               fmt::format("ran the red light at {} at {:.1f} m/s",
                           to_string(scene.map->line_of(light).id), scene.car.speed_mps));
}

}  // namespace

void LightJudge::judge_crossing(const Scene& scene, const Approach& approach, ChargeSheet& sheet) {
  if (approach.shown.ball != LampColour::kRed) return;
  if (approach.shown.protects(true)) {
    passage_ = Passage{approach.light, scene.odometer_m + kTurnWithinM};
  } else {
    charge_red(scene, approach.light, sheet);
  }
}

void LightJudge::judge_passage(const Scene& scene, const Passage& passage, ChargeSheet& sheet) {
  const double turned =
      -leftward_sign(scene.map->drive_on) *
      cross(scene.map->line_of(passage.light).pose.direction, scene.car.footprint.centre.direction);
  if (turned < kTurnedSine && scene.odometer_m < passage.until_odometer_m) return;
  if (turned < kTurnedSine) charge_red(scene, passage.light, sheet);
  passage_.reset();
}

void LightJudge::judge(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet) {
  if (passage_) judge_passage(scene, *passage_, sheet);
  const std::optional<HoldLine>& gate = where.gate();
  if (!approach_ && gate && gate->light) {
    const double to_line_m = gate->hold_m - where.bumper_m();
    if (to_line_m > 0.0 && to_line_m < criteria::kNearLineM)
      approach_ = {*gate->light, scene.aspect_at(*gate)};
  }
  if (!approach_) return;
  const Vec2 bumper =
      scene.map->line_of(approach_->light).pose.to_local(scene.car.footprint.front());
  const Aspect now = (*scene.lights)[approach_->light];
  if (bumper.x <= 0.0 || scene.is_at_rest() || now.ball != LampColour::kRed) approach_->shown = now;
  const bool has_crossed = bumper.x > criteria::kStopLineM;
  if (has_crossed) judge_crossing(scene, *approach_, sheet);
  if (has_crossed || bumper.x < -2.0 * criteria::kNearLineM ||
      std::abs(bumper.y) > criteria::kBesideLineM)
    approach_.reset();
}

bool waits_for_light(const Scene& scene, const LaneLocation& where) {
  const LampColour colour = colour_ahead(scene, where);
  return colour == LampColour::kRed || colour == LampColour::kAmber;
}

bool is_at_green_light(const Scene& scene, const LaneLocation& where) {
  return colour_ahead(scene, where) == LampColour::kGreen;
}

bool is_held_by_light(const Scene& scene, const Body& other) {
  const RoadMap& map = *scene.map;
  if (map.lights.empty()) return false;
  const std::optional<LaneMatch> on = map.lane_under(
      {other.footprint.front(), other.footprint.centre.direction}, criteria::kBesideLineM);
  if (!on) return false;
  const Lane& lane = map.lanes[on->lane];
  for (const NodeId stop : lane.stops) {
    if (map.stop_along_m(lane, stop) + criteria::kStopLineM < on->at.along_m) continue;
    const std::optional<LightId> light = map.nodes[stop].light;
    return light && (*scene.lights)[*light].ball == LampColour::kRed;
  }
  return false;
}

}  // namespace fourway::sim
