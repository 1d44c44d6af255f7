#include "sim/referee/checkpoint_judge.h"

#include <fmt/core.h>

namespace fourway::sim {
namespace {

/// For the rounding of coordinates in an RNDF.
constexpr double kSurveyToleranceM = 0.15;
constexpr double kLeftBehindM = 3.0;
/// A car has come up to a checkpoint once it is in that lane and this near.
constexpr double kApproachM = 40.0;
constexpr double kBehindM = 10.0;

/// A car that rests this near a spot's second point has tried to park there.
constexpr double kParkingAttemptM = 1.5;
constexpr double kParkedWithinM = 1.0;
constexpr double kParkedWithinRad = radians(15.0);
/// A spot counts as at least this much wider than the car.
constexpr double kLeastSpareWidthM = 1.0;
constexpr Tick kParkedTicks = to_ticks(0.5);

double spot_width_m(const RoadMap& map, const Node& node) {
  for (const Spot& spot : map.zones[node.zone].spots) {
    if (map.nodes[spot.end].id == node.id) return spot.width_m;
  }
  return 0.0;
}

bool is_over(const Scene& scene, const Node& node, const Pose& place) {
  const Box& footprint = scene.car.footprint;
  // A car may not drive over a stop line before stopping at it, so stopping there counts.
  const double reach_m =
      node.is_stop && scene.is_at_rest() ? criteria::kStopLineM : kSurveyToleranceM;
  return (node.kind != NodeKind::kLane || dot(footprint.centre.direction, place.direction) > 0.0) &&
         footprint.distance_m(place.position) <= reach_m &&
         std::abs(footprint.centre.to_local(place.position).y) <=
             footprint.half_width_m + kSurveyToleranceM;
}

/// Whether no car could drive over a checkpoint and keep the rules: it would come within A.9's
/// clearance of something, or be in a blocked lane where A.10 and A.11 want it out.
bool is_covered(const Scene& scene, const LaneLocation& where, const Node& node, double station_m) {
  const double ahead_m = station_m - where.bumper_m();
  const double length_m = scene.shape.length_m;
  return std::any_of(where.roadside().begin(), where.roadside().end(), [&](const Roadside& thing) {
    return thing.is_standing() &&
           (thing.body.footprint.distance_m(node.pose.position) < criteria::kSeparationM ||
            (thing.blocks_lane() && ahead_m > thing.near_m - length_m &&
             ahead_m < thing.far_m + length_m));
  });
}

/// Where the car's way is abreast of a place in one of the lanes beside it that run the same way.
std::optional<double> station_beside_m(const RoadMap& map, const LaneLocation& where,
                                       LanePosition place) {
  for (const Side side : {Side::kLeft, Side::kRight}) {
    const auto& beside = map.lanes[place.lane].section_at(place.along_m).edge(side).neighbour;
    if (!beside || beside->is_oncoming) continue;
    if (const auto station_m =
            where.path().station_of(beside->abreast, where.bumper_m() - kBehindM))
      return station_m;
  }
  return std::nullopt;
}

}  // namespace

void CheckpointJudge::move_on(const Scene& scene, bool was_reached) {
  leaving_ = scene.mission->checkpoints[next_++];
  is_approaching_ = false;
  if (was_reached) ++reached_;
}

void CheckpointJudge::judge_in_lane(const Scene& scene, const LaneLocation& where, const Node& node,
                                    ChargeSheet& sheet) {
  // Where a lane has been eased off its waypoints to be drivable, the checkpoint has moved with it.
  const Pose in_lane = node.kind == NodeKind::kLane ? scene.map->pose_at(node.on_lane) : node.pose;
  const double off_m = scene.car.footprint.distance_m(node.pose.position);
  if (is_over(scene, node, node.pose) || is_over(scene, node, in_lane)) {
    move_on(scene, true);
    return;
  }
  if (node.kind != NodeKind::kLane || !where.is_on_road()) return;
  std::optional<double> station_m =
      where.path().station_of(node.on_lane, where.bumper_m() - kBehindM);
  if (!station_m && is_approaching_) station_m = station_beside_m(*scene.map, where, node.on_lane);
  if (!station_m || *station_m > where.bumper_m() + kApproachM) {
    is_approaching_ = false;
  } else if (*station_m > where.bumper_m()) {
    is_approaching_ = true;
  } else if (is_approaching_ && *station_m < where.bumper_m() - scene.shape.length_m) {
    const bool is_excused = is_covered(scene, where, node, *station_m);
    if (!is_excused) {
      sheet.charge(Rule::kCheckpoint, off_m, 0.0,
                   fmt::format("drove past {}, {:.1f} m off", describe_checkpoint(node), off_m));
    }
    move_on(scene, is_excused);
  }
}

void CheckpointJudge::judge_spot(const Scene& scene, const LaneLocation& where, const Node& node,
                                 ChargeSheet& sheet) {
  const Pose bumper =
      node.pose.to_local(scene.car.footprint.centre.advanced(scene.shape.length_m / 2.0));
  const double off_m = norm(bumper.position);
  if (where.zone() == node.zone) {
    is_approaching_ = true;
  } else if (is_approaching_) {
    sheet.charge(Rule::kParking, off_m, kParkedWithinM,
                 fmt::format("left the zone without parking at {}", describe_checkpoint(node)));
    move_on(scene, false);
    return;
  }
  if (off_m > kParkingAttemptM || scene.tick - resting_since_ < kParkedTicks) return;

  const double skew_rad = std::abs(bumper.heading_rad());
  const Vec2 centre = node.pose.to_local(scene.car.centre());
  const double over_m =
      std::abs(centre.y) + scene.car.footprint.reach_along_m(left_of(node.pose.direction)) -
      std::max(spot_width_m(*scene.map, node), scene.shape.width_m + kLeastSpareWidthM) / 2.0;
  if (skew_rad > kParkedWithinRad) {
    sheet.charge(Rule::kParking, degrees(skew_rad), degrees(kParkedWithinRad),
                 fmt::format("parked {:.0f} degrees askew", degrees(skew_rad)));
  } else if (over_m > 0.0) {
    sheet.charge(Rule::kParking, over_m, 0.0,
                 fmt::format("parked {:.2f} m over the spot's side", over_m));
  } else if (off_m > kParkedWithinM) {
    sheet.charge(Rule::kParking, off_m, kParkedWithinM,
                 fmt::format("parked with the bumper {:.2f} m from the checkpoint", off_m));
  }
  move_on(scene, true);
}

void CheckpointJudge::judge_leaving_spot(const Scene& scene, ChargeSheet& sheet) {
  if (!leaving_) return;
  const Node& node = scene.map->nodes[*leaving_];
  const Vec2 bumper = node.pose.to_local(scene.car.footprint.front());
  if (node.kind == NodeKind::kSpot && bumper.x > kParkingAttemptM &&
      norm(bumper) < 2.0 * kParkingAttemptM) {
    sheet.charge(Rule::kParking, bumper.x, kParkingAttemptM,
                 "drove on through the spot instead of reversing out");
  }
  if (scene.car.footprint.distance_m(node.pose.position) > kLeftBehindM) leaving_.reset();
}

void CheckpointJudge::judge(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet) {
  if (!scene.is_at_rest()) resting_since_ = scene.tick;
  judge_leaving_spot(scene, sheet);
  const std::vector<NodeId>& checkpoints = scene.mission->checkpoints;
  if (next_ == checkpoints.size() || leaving_ == checkpoints[next_]) return;
  const Node& node = scene.map->nodes[checkpoints[next_]];
  if (node.kind == NodeKind::kSpot) {
    judge_spot(scene, where, node, sheet);
  } else {
    judge_in_lane(scene, where, node, sheet);
  }
}

}  // namespace fourway::sim
