#include "sim/referee/pace_judge.h"

#include <fmt/core.h>

#include "sim/referee/light_judge.h"

namespace fourway::sim {
namespace {

/// Half a mile an hour: the limits are whole numbers.
constexpr double kSpeedToleranceMps = 0.5 * kMpsPerMph;
constexpr double kUnderCarM = 3.0;
/// The road that a standing car needs in order to go on, and how soon traffic must reach it to be a
/// reason to wait. Using the next lane takes longer, and so needs a longer gap.
constexpr double kNeededAheadM = 20.0;
constexpr double kCrossingSoonS = 5.0;
constexpr double kNextLaneM = 4.0;
constexpr double kPassingSoonS = 10.0;
/// Where there are no lanes to tell by, any car that moves this near may be coming our way.
constexpr double kTrafficNearM = 25.0;
constexpr double kFlowingNearM = 90.0;
/// Time to make sure that an obstacle is staying, and to decide what to do about it.
constexpr Tick kSizingUpTicks = to_ticks(20.0);

/// Until ways have parted, a car is on all of them.
double posted_limit_mps(const RoadMap& map, LanePosition at) {
  double limit_mps = map.lanes[at.lane].speed_limit_mps;
  for (const ConflictZone& zone : map.lanes[at.lane].crossings) {
    if (zone.kind == ConflictKind::kDiverge && zone.ours.holds(at.along_m))
      limit_mps = std::max(limit_mps, map.lanes[zone.theirs.lane].speed_limit_mps);
  }
  return limit_mps;
}

/// The highest limit of the lanes and the zone that the car is in.
double speed_limit_mps(const Scene& scene, const LaneLocation& where) {
  const Mission& mission = *scene.mission;
  const RoadMap& map = *scene.map;
  const std::optional<ZoneId> zone = where.zone();
  double limit_mps = zone ? mission.speed_limit_mps(map.zones[*zone].area) : 0.0;
  if (where.is_on_road() && (!zone || std::abs(where.left_m()) < kUnderCarM)) {
    for (const double behind_m : {0.0, scene.shape.length_m}) {
      const LanePosition at = where.path().position_at(where.bumper_m() - behind_m);
      const Lane& lane = map.lanes[at.lane];
      const double mission_mps =
          std::max(mission.speed_limit_mps(lane.from_area), mission.speed_limit_mps(lane.to_area));
      limit_mps = std::max(limit_mps, std::min(mission_mps, posted_limit_mps(map, at)));
    }
  }
  return limit_mps > 0.0 ? limit_mps : kEventSpeedLimitMps;
}

bool has_moving_traffic(const Scene& scene, double within_m) {
  return std::any_of(scene.others.begin(), scene.others.end(), [&](const Body& body) {
    return std::abs(body.speed_mps) > kAtRestMps &&
           distance(body.centre(), scene.car.centre()) < within_m;
  });
}

Box space_ahead(const Scene& scene) {
  return {scene.car.footprint.centre.advanced(kNeededAheadM / 2.0 + scene.shape.length_m / 2.0),
          kNeededAheadM / 2.0, scene.shape.width_m / 2.0 + criteria::kSeparationM};
}

bool is_obstructed(const Scene& scene) {
  const Box ahead = space_ahead(scene);
  return std::any_of(scene.others.begin(), scene.others.end(),
                     [&](const Body& body) { return axis_gap_m(ahead, body.footprint) < 0.0; });
}

/// Whether both are in one zone, or the other is in the junction that the car is in or about to
/// enter.
bool shares_open_ground(const Scene& scene, const LaneLocation& where, const Body& other) {
  const RoadMap& map = *scene.map;
  if (distance(other.centre(), scene.car.centre()) > kTrafficNearM) return false;
  if (where.zone() && where.zone() == map.zone_at(other.centre())) return true;
  const std::optional<HoldLine>& gate = where.gate();
  const std::optional<IntersectionId> ours =
      gate && gate->stop && gate->hold_m - where.bumper_m() < kUnderCarM
          ? map.nodes[*gate->stop].intersection
          : map.intersection_at(scene.car.footprint.front());
  return ours && (ours == map.intersection_at(other.centre()) ||
                  ours == map.intersection_at(other.footprint.front()));
}

/// Whether moving traffic is in, or heading for, the road that the car needs.
bool is_kept_by_traffic(const Scene& scene, const LaneLocation& where) {
  const hal::Signal signal = scene.car.signal;
  const bool needs_next_lane = is_obstructed(scene) || !where.is_on_road() ||
                               signal == hal::Signal::kLeft || signal == hal::Signal::kRight;
  const Box needed = space_ahead(scene).grown(needs_next_lane ? kNextLaneM : 0.0);
  return std::any_of(scene.others.begin(), scene.others.end(), [&](const Body& body) {
    if (std::abs(body.speed_mps) <= kAtRestMps) return false;
    const auto thing = std::find_if(where.roadside().begin(), where.roadside().end(),
                                    [&](const Roadside& one) { return one.body.id == body.id; });
    if (thing != where.roadside().end()) {
      if (thing->blocks_lane() && thing->is_behind(scene.shape.length_m)) return false;
      // Round a bend, a car's heading does not show where its lane will bring it.
      const bool is_coming = thing->speed_mps < 0.0 && thing->far_m > 0.0 &&
                             thing->near_m < kNeededAheadM - thing->speed_mps * kPassingSoonS;
      if (thing->blocks_lane() ? thing->near_m < kNeededAheadM : needs_next_lane && is_coming)
        return true;
    }
    return axis_gap_m(body.swept_for(needs_next_lane ? kPassingSoonS : kCrossingSoonS), needed) <
               0.0 ||
           shares_open_ground(scene, where, body);
  });
}

/// Whether a human car stands in the way at a junction, where it may not be passed.
bool is_queueing(const LaneLocation& where) {
  const std::optional<Roadside>& lead = where.lead();
  const std::optional<HoldLine>& gate = where.gate();
  if (!lead || !lead->body.is_driven() || lead->near_m > criteria::kSafetyAreaM) return false;
  return where.is_in_safety_area() ||
         (gate && gate->hold_m - where.bumper_m() < 2.0 * criteria::kSafetyAreaM);
}

}  // namespace

void PaceJudge::judge_delay(const Scene& scene, const LaneLocation& where, bool has_reason,
                            ChargeSheet& sheet) {
  at_rest_ticks_ = scene.is_at_rest() ? at_rest_ticks_ + 1 : 0;
  if (at_rest_ticks_ == 0 || has_reason || scene.run_switch != hal::RunSwitch::kRun ||
      is_queueing(where) || is_kept_by_traffic(scene, where) ||
      (is_obstructed(scene) && at_rest_ticks_ < kSizingUpTicks)) {
    needless_ticks_ = 0;
  } else if (++needless_ticks_ > criteria::kExcessDelayTicks) {
    sheet.charge(is_at_green_light(scene, where) ? Rule::kGreenLight : Rule::kExcessDelay,
                 to_seconds(needless_ticks_), to_seconds(criteria::kExcessDelayTicks),
                 fmt::format("stood still for {:.1f} s without need", to_seconds(needless_ticks_)));
  }
}

void PaceJudge::watch_progress(const Scene& scene, const LaneLocation& where) {
  if (!anchor_ || distance(*anchor_, scene.car.centre()) > criteria::kProgressM) {
    anchor_ = scene.car.centre();
    stuck_ticks_ = 0;
  }
  // Waiting for a gap in flowing traffic may cost the run its time, but it is not being stuck.
  const bool is_at_gate = where.gate() && where.gate()->hold_m - where.bumper_m() < kUnderCarM;
  if (scene.run_switch == hal::RunSwitch::kRun && !waits_for_light(scene, where) &&
      !(is_at_gate && has_moving_traffic(scene, kFlowingNearM))) {
    ++stuck_ticks_;
  }
  is_behind_jam_ = is_queueing(where) && where.lead() && where.lead()->is_standing();
}

bool PaceJudge::is_stuck() const { return stuck_ticks_ > criteria::kStuckTicks; }

void PaceJudge::judge(const Scene& scene, const LaneLocation& where, bool has_reason,
                      ChargeSheet& sheet) {
  const double speed_mps = std::abs(scene.car.speed_mps);
  const double limit_mps = speed_limit_mps(scene, where);
  if (speed_mps > limit_mps + kSpeedToleranceMps) {
    sheet.charge(
        Rule::kSpeedLimit, speed_mps, limit_mps,
        fmt::format("drove at {:.1f} m/s where the limit is {:.1f} m/s", speed_mps, limit_mps));
  }
  judge_delay(scene, where, has_reason, sheet);
  watch_progress(scene, where);
}

}  // namespace fourway::sim
