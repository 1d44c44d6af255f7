#include "sim/referee/gap_judge.h"

#include <fmt/core.h>

#include "sim/referee/light_judge.h"

namespace fourway::sim {
namespace {

constexpr double kAtGateM = 4.0;
/// Moving this far counts as taking the gap.
constexpr double kSetOffM = 1.0;
constexpr double kLeftTurnGapLengths = 2.0;
constexpr double kLookUpstreamM = 40.0;
constexpr double kInLaneM = 1.5;
constexpr double kOnCourseCosine = 0.8;
constexpr double kMovingMps = 0.5;
constexpr double kRoomBeyondLengths = 1.5;

/// The stretch of a lane, near `span`, over which a body lies.
std::optional<LaneSpan> covered_by(const RoadMap& map, const LaneSpan& span, const Body& body) {
  const Curve& centre = map.lanes[span.lane].centre;
  const double reach_m = body.footprint.radius_m();
  const CurvePosition at =
      centre.project(body.centre(), span.from_m - reach_m, span.to_m + reach_m);
  const Pose lane = centre.pose_at(at.along_m);
  const Vec2 local = lane.to_local(body.centre());
  const double along_m = body.footprint.reach_along_m(lane.direction);
  const LaneSpan covered{span.lane, at.along_m + local.x - along_m, at.along_m + local.x + along_m};
  const bool is_over =
      std::abs(local.y) - body.footprint.reach_along_m(left_of(lane.direction)) < kInLaneM / 2.0;
  if (!is_over || covered.to_m < span.from_m || covered.from_m > span.to_m) return std::nullopt;
  return covered;
}

/// The gap to the nearest car that is driving towards a place on a lane, and its speed.
std::optional<std::pair<double, double>> nearest_approaching(const Scene& scene,
                                                             LanePosition place) {
  std::optional<std::pair<double, double>> nearest;
  for (const Upstream& stretch : upstream_of(*scene.map, place, kLookUpstreamM)) {
    const Curve& centre = scene.map->lanes[stretch.span.lane].centre;
    for (const Body& body : scene.others) {
      if (body.speed_mps < kMovingMps) continue;
      const CurvePosition at =
          centre.project(body.footprint.front(), stretch.span.from_m, stretch.span.to_m);
      const double gap_m = stretch.distance_from_m(at.along_m);
      if (at.distance_m < kInLaneM && at.is_abreast() && stretch.span.holds(at.along_m) &&
          dot(centre.pose_at(at.along_m).direction, body.footprint.centre.direction) >
              kOnCourseCosine &&
          (!nearest || gap_m < nearest->first) && !is_held_by_light(scene, body)) {
        nearest = {gap_m, body.speed_mps};
      }
    }
  }
  return nearest;
}

void judge_separation(const Scene& scene, const ConflictZone& crossing, ChargeSheet& sheet) {
  const bool is_merge = crossing.kind == ConflictKind::kMerge;
  LaneSpan watched = crossing.theirs;
  if (is_merge) watched.to_m += criteria::kAnswerableM;
  const std::optional<LaneSpan> ours = covered_by(*scene.map, watched, scene.car);
  if (!ours) return;
  const auto other = nearest_approaching(scene, {ours->lane, std::max(ours->from_m, 0.0)});
  if (!other) return;
  const auto [gap_m, speed_mps] = *other;
  const double least_m = is_merge ? criteria::travel_gap_m(speed_mps, scene.shape.length_m)
                                  : kLeftTurnGapLengths * scene.shape.length_m;
  if (gap_m >= least_m) return;
  sheet.charge(is_merge ? Rule::kMergeSeparation : Rule::kLeftTurnSeparation, gap_m, least_m,
               fmt::format("{} {:.1f} m ahead of a car doing {:.1f} m/s",
                           is_merge ? "merged" : "crossed", gap_m, speed_mps));
}

bool must_give_way(const PathConflict& at) {
  return at.crossing.right_of_way == RightOfWay::kTheirs;
}

}  // namespace

void GapJudge::judge_wait(const Scene& scene, const LaneLocation& where, bool must_wait,
                          ChargeSheet& sheet) {
  const std::optional<HoldLine>& gate = where.gate();
  if (!gate || gate->hold_m - where.bumper_m() > kAtGateM ||
      std::none_of(gate->crossings.begin(), gate->crossings.end(), must_give_way)) {
    wait_.reset();
    return;
  }
  if (!wait_ || scene.odometer_m - wait_->odometer_m > kSetOffM)
    wait_ = Wait{scene.odometer_m, scene.tick};
  const auto is_occupied = [&](const PathConflict& at) {
    return std::any_of(scene.others.begin(), scene.others.end(), [&](const Body& body) {
      return body.is_driven() && covered_by(*scene.map, at.crossing.theirs, body);
    });
  };
  const double room_m =
      gate->clear_m - where.bumper_m() + kRoomBeyondLengths * scene.shape.length_m;
  // At a stop line, a gap counts from when the car has made its stop.
  const bool is_stop_sign = gate->stop && !scene.aspect_at(*gate).is_lit();
  wait_->has_stopped = wait_->has_stopped || scene.is_at_rest() || !is_stop_sign;
  if (must_wait || !wait_->has_stopped || scene.run_switch != hal::RunSwitch::kRun ||
      (where.lead() && where.lead()->near_m < room_m) ||
      std::any_of(gate->crossings.begin(), gate->crossings.end(), is_occupied)) {
    wait_->free_since = scene.tick;
  }
  if (scene.tick - wait_->free_since > criteria::kExcessDelayTicks) {
    const double gap_s = to_seconds(scene.tick - wait_->free_since);
    sheet.charge(is_stop_sign ? Rule::kMergeDelay : Rule::kLeftTurnDelay, gap_s,
                 to_seconds(criteria::kExcessDelayTicks),
                 fmt::format("let a gap of {:.1f} s go by", gap_s));
  }
}

void GapJudge::judge(const Scene& scene, const LaneLocation& where, bool must_wait,
                     ChargeSheet& sheet) {
  judge_wait(scene, where, must_wait, sheet);
  if (const std::optional<HoldLine>& gate = where.gate(); gate && where.bumper_m() > gate->hold_m) {
    Passage passage{{},
                    scene.odometer_m + gate->clear_m - where.bumper_m() + scene.shape.length_m +
                        criteria::kAnswerableM};
    for (const PathConflict& at : gate->crossings) {
      if (must_give_way(at)) passage.crossings.push_back(at.crossing);
    }
    passage_ = std::move(passage);
  }
  if (passage_ && scene.odometer_m > passage_->until_odometer_m) passage_.reset();
  if (passage_) {
    for (const ConflictZone& crossing : passage_->crossings)
      judge_separation(scene, crossing, sheet);
  }
}

}  // namespace fourway::sim
