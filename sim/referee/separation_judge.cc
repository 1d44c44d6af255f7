#include "sim/referee/separation_judge.h"

#include <fmt/core.h>

#include "sim/body/contact.h"

namespace fourway::sim {
namespace {

constexpr double kLongestQueueGapLengths = 2.0;
constexpr double kSameWayFraction = 0.7;
/// What moves across the lane faster than this as it becomes the lead has come in by itself.
constexpr double kCuttingInMps = 0.15;
constexpr Tick kCutInGraceTicks = to_ticks(1.5);

bool goes_our_way(const Roadside& thing) {
  return thing.is_standing() || thing.speed_mps > kSameWayFraction * std::abs(thing.body.speed_mps);
}

void judge_gap(const Scene& scene, const LaneLocation& where, const Roadside& lead,
               ChargeSheet& sheet) {
  const double least_m = where.is_in_safety_area()
                             ? criteria::kSafetyAreaGapM
                             : criteria::travel_gap_m(scene.car.speed_mps, scene.shape.length_m);
  if (lead.near_m >= least_m || scene.car.speed_mps < kAtRestMps || !goes_our_way(lead)) return;
  Rule rule = Rule::kSeparation;
  if (lead.body.is_driven()) {
    rule = lead.is_standing() && where.is_in_safety_area() ? Rule::kQueueing : Rule::kFollowing;
  }
  sheet.charge(rule, lead.near_m, least_m,
               fmt::format("{:.1f} m behind a {} at {:.1f} m/s", lead.near_m, name_of(lead.body),
                           scene.car.speed_mps));
}

/// DARPA's metre was for lanes of 12 ft. Where two vehicles in the middles of their lanes hardly
/// have that, each may stray a little from the middle.
double least_clearance_m(const Scene& scene, const Body& other) {
  constexpr double kStrayM = 0.2;
  constexpr double kClosestM = 0.3;
  constexpr double kAlongsideCosine = 0.9;
  const Pose& ours = scene.car.footprint.centre;
  if (!scene.map->has_exact_lanes || !other.is_driven() || other.is_vulnerable() ||
      std::abs(dot(ours.direction, other.footprint.centre.direction)) < kAlongsideCosine)
    return criteria::kSeparationM;
  const std::optional<LaneMatch> lane = scene.map->lane_under(ours, scene.shape.width_m);
  if (!lane) return criteria::kSeparationM;
  const double centred_m = scene.map->lanes[lane->lane].width_m - scene.car.footprint.half_width_m -
                           other.footprint.half_width_m;
  return std::clamp(centred_m - 2.0 * kStrayM, kClosestM, criteria::kSeparationM);
}

}  // namespace

void SeparationJudge::judge_clearance(const Scene& scene, bool is_out_of_lane, ChargeSheet& sheet) {
  for (const Body& other : scene.others) {
    if (axis_gap_m(scene.car.footprint, other.footprint) > criteria::kSeparationM) continue;
    const double gap_m = clearance_m(scene.car.footprint, other.footprint);
    const std::string_view name = name_of(other);
    if (gap_m == 0.0) {
      contact_ = {other.id, scene.is_at_rest() && !is_out_of_lane};
      const double closing_mps = norm(scene.car.velocity_mps() - other.velocity_mps());
      sheet.charge(
          Rule::kCollision, closing_mps, 0.0,
          fmt::format("{} a {} at {:.1f} m/s", scene.is_at_rest() ? "was hit at rest by" : "hit",
                      name, closing_mps));
    } else if (const double least_m = least_clearance_m(scene, other);
               gap_m < least_m && !scene.is_at_rest()) {
      sheet.charge(Rule::kSeparation, gap_m, least_m,
                   fmt::format("came within {:.2f} m of a {}", gap_m, name));
    }
  }
}

void SeparationJudge::judge_queue(const Scene& scene, const LaneLocation& where,
                                  ChargeSheet& sheet) {
  const std::optional<Roadside>& lead = where.lead();
  const std::optional<HoldLine>& gate = where.gate();
  const double longest_m = kLongestQueueGapLengths * scene.shape.length_m;
  if (!lead || !gate) {
    hanging_back_ticks_ = 0;
    return;
  }
  const double lead_to_line_m = gate->hold_m - where.bumper_m() - lead->near_m;
  const bool is_queue = gate->stop && lead->body.is_driven() && lead->is_standing() &&
                        lead_to_line_m > 0.0 && lead_to_line_m < criteria::kSafetyAreaM;
  const bool hangs_back = is_queue && scene.is_at_rest() && lead->near_m > longest_m &&
                          scene.run_switch == hal::RunSwitch::kRun;
  hanging_back_ticks_ = hangs_back ? hanging_back_ticks_ + 1 : 0;
  if (hanging_back_ticks_ > criteria::kExcessDelayTicks / 2) {
    sheet.charge(Rule::kQueueing, lead->near_m, longest_m,
                 fmt::format("waited {:.1f} m behind the car ahead in a queue", lead->near_m));
  }
}

/// Whether the gap ahead is one that another has cut short, and that the car is restoring.
bool SeparationJudge::was_cut_up(const Scene& scene, const LaneLocation& where) {
  const bool is_slowing = scene.car.speed_mps < std::exchange(last_speed_mps_, scene.car.speed_mps);
  const std::optional<Roadside>& lead = where.lead();
  if (!lead) {
    lead_.reset();
    return false;
  }
  if (!lead_ || lead_->body != lead->body.id) {
    const Vec2 along = where.path().pose_at(where.bumper_m() + lead->near_m).direction;
    const bool is_crossing = std::abs(cross(along, lead->body.velocity_mps())) > kCuttingInMps;
    const bool is_close =
        lead->near_m < criteria::travel_gap_m(scene.car.speed_mps, scene.shape.length_m);
    lead_ = {lead->body.id, is_crossing && is_close, scene.tick};
  }
  const bool is_restoring = is_slowing || scene.car.speed_mps < lead->speed_mps;
  lead_->has_cut_in =
      lead_->has_cut_in && (is_restoring || scene.tick - lead_->since < kCutInGraceTicks);
  return lead_->has_cut_in;
}

void SeparationJudge::judge(const Scene& scene, const LaneLocation& where, bool is_out_of_lane,
                            ChargeSheet& sheet) {
  judge_clearance(scene, is_out_of_lane, sheet);
  const bool is_making_room = was_cut_up(scene, where);
  // Once the car has pulled out, what was ahead of it is judged by the rules for passing.
  if (where.lead() && !is_out_of_lane && !is_making_room)
    judge_gap(scene, where, *where.lead(), sheet);
  judge_queue(scene, where, sheet);
}

}  // namespace fourway::sim
