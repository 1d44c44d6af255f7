#include "sim/referee/lane_judge.h"

#include <fmt/core.h>

#include <array>
#include <utility>

namespace fourway::sim {
namespace {

/// Wheels are taken to be at the sides of the body, so about a tyre's width may be over the line.
constexpr double kToleranceM = 0.3;
constexpr double kFindLaneM = 20.0;
/// Lanes are taken to run on this far past their ends, which is where a car ends up that drives
/// over a checkpoint there.
constexpr double kRunOutM = 5.0;
constexpr double kNearBendM = 3.0;
constexpr Tick kBackInLaneTicks = to_ticks(1.0);
/// An obstacle is a reason to be out of lane from this far ahead, if keeping to the lane's centre
/// would pass it with less than this to spare.
constexpr double kReasonAheadM = 30.0;
constexpr double kComfortableClearanceM = 1.5;
constexpr double kHeadOnAheadM = 80.0;
/// Something is oncoming if this fraction of its speed is against the lane.
constexpr double kOncomingFraction = 0.9;
constexpr double kShoulderM = 1.0;
constexpr double kEvasionShoulderM = 4.5;
constexpr double kLatestReturnLengths = 4.0;
constexpr double kUTurnRadiusM = 15.0;
constexpr double kUTurnRoadWidthM = 9.0;
constexpr double kTurnedRoundCosine = 0.5;
constexpr double kGateRadiusM = 5.0;
/// Keeps the reported distance finite for a zone that has no entrance or no exit.
constexpr double kFarthestGateM = 1000.0;

std::array<Vec2, 4> wheels_of(const Scene& scene) {
  const Pose rear = scene.rear_axle();
  const double side_m = scene.shape.width_m / 2.0;
  const double front_m = scene.shape.wheelbase_m;
  return {rear.to_world(Vec2{0.0, side_m}), rear.to_world(Vec2{0.0, -side_m}),
          rear.to_world(Vec2{front_m, side_m}), rear.to_world(Vec2{front_m, -side_m})};
}

/// Roads are built wider in tight bends, by what a rear axle cuts inside the front one.
double bend_widening_m(const Scene& scene, const Lane& lane, double along_m) {
  double curvature_per_m = 0.0;
  for (const double offset_m : {-kNearBendM, 0.0, kNearBendM}) {
    curvature_per_m =
        std::max(curvature_per_m, std::abs(lane.centre.curvature_at(along_m + offset_m)));
  }
  return square(scene.shape.wheelbase_m) * curvature_per_m / 2.0;
}

/// How far a point is outside the paving; with `heading`, outside the lanes that run that way.
double outside_m(const Scene& scene, Vec2 point, std::optional<Vec2> heading) {
  const RoadMap& map = *scene.map;
  double least_m = LaneIndex::kReachM;
  for (const LaneMatch& match : map.lanes_near(point, LaneIndex::kReachM)) {
    const Lane& lane = map.lanes[match.lane];
    if (heading && dot(map.pose_at(match.position()).direction, *heading) <= 0.0) continue;
    const LaneEdge& edge =
        lane.section_at(match.at.along_m).edge(match.at.left_m > 0.0 ? Side::kLeft : Side::kRight);
    const double aside_m = std::abs(match.at.left_m) - edge.half_width_m -
                           bend_widening_m(scene, lane, match.at.along_m);
    least_m = std::min(least_m, std::max(aside_m, match.at.distance_m - kRunOutM));
    if (least_m <= 0.0) return 0.0;
  }
  if (map.intersection_at(point)) return 0.0;
  for (const Zone& zone : map.zones)
    least_m = std::min(least_m, signed_distance_m(zone.perimeter, point));
  return std::max(least_m, 0.0);
}

double wheels_outside_m(const Scene& scene, std::optional<Vec2> heading) {
  double worst_m = 0.0;
  for (const Vec2 wheel : wheels_of(scene))
    worst_m = std::max(worst_m, outside_m(scene, wheel, heading));
  return worst_m;
}

bool is_within_pass(const Scene& scene, const Roadside& thing) {
  return thing.near_m < kReasonAheadM &&
         thing.far_m > -(kLatestReturnLengths + 1.0) * scene.shape.length_m;
}

bool is_in_the_way(const Scene& scene, const Roadside& thing) {
  const double reach_m = scene.shape.width_m / 2.0 + kComfortableClearanceM;
  return (thing.is_standing() || thing.body.is_vulnerable()) && thing.overlaps(-reach_m, reach_m) &&
         is_within_pass(scene, thing);
}

/// A slower car may be overtaken across a broken line, away from junctions.
bool is_being_overtaken(const Scene& scene, const LaneLocation& where, const Roadside& thing) {
  const Side side = opposite(scene.map->drive_on);
  const Lane& lane = where.path().lane_at(where.front_axle_m());
  return thing.speed_mps > 0.0 && thing.speed_mps < scene.car.speed_mps && thing.blocks_lane() &&
         !where.is_in_safety_area() && leftward_sign(side) * where.left_m() > 0.0 &&
         (side == Side::kLeft ? lane.left_marking : lane.right_marking) == Marking::kBrokenWhite &&
         is_within_pass(scene, thing);
}

/// Getting round something there is D.9, a traffic jam, which asks only that it be done safely.
bool is_in_intersection(const Scene& scene, const Roadside& thing) {
  return scene.map->intersection_at(thing.body.centre()).has_value();
}

/// Oncoming, and too far over to be passed with even half of A.9's clearance from the middle of the
/// lane.
bool is_head_on(const Scene& scene, const Roadside& thing) {
  const double reach_m = scene.shape.width_m / 2.0 + criteria::kSeparationM / 2.0;
  return thing.speed_mps < -kAtRestMps && thing.overlaps(-reach_m, reach_m) && thing.far_m > 0.0 &&
         thing.near_m < kHeadOnAheadM &&
         thing.speed_mps < -kOncomingFraction * std::abs(thing.body.speed_mps);
}

bool is_near_listed_u_turn(const Scene& scene, const LaneLocation& where) {
  const Lane& lane = where.path().lane_at(where.front_axle_m());
  return std::any_of(lane.nodes.begin(), lane.nodes.end(), [&](NodeId id) {
    const Node& node = scene.map->nodes[id];
    return distance(node.pose.position, scene.car.centre()) < kUTurnRadiusM &&
           std::any_of(node.edges.begin(), node.edges.end(),
                       [](const Edge& edge) { return edge.legs.front().kind == LegKind::kUTurn; });
  });
}

/// How much a two-lane road lacks, on each side, of the width that a U-turn is allowed.
double u_turn_verge_m(const Scene& scene, const Pose& start) {
  const std::optional<LaneMatch> match = scene.map->lane_under(start, LaneIndex::kReachM);
  if (!match) return 0.0;
  const LaneSection& section = scene.map->lanes[match->lane].section_at(match->at.along_m);
  const Side kerb = scene.map->drive_on;
  const std::optional<Neighbour>& oncoming = section.edge(opposite(kerb)).neighbour;
  const double spacing_m = oncoming ? oncoming->spacing_m : 0.0;
  return std::max(0.0,
                  (kUTurnRoadWidthM - spacing_m - 2.0 * section.edge(kerb).half_width_m) / 2.0);
}

}  // namespace

void LaneJudge::begin(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet) {
  Excursion excursion;
  excursion.start = scene.car.footprint.centre;
  excursion.back_since = scene.tick;
  if (where.is_on_road())
    excursion.start.direction = where.path().pose_at(where.front_axle_m()).direction;
  std::optional<Roadside> blocker;
  for (const Roadside& thing : where.roadside()) {
    if (is_in_the_way(scene, thing) && thing.is_standing() && thing.blocks_lane() &&
        thing.far_m > 0.0 && (!blocker || thing.near_m < blocker->near_m)) {
      blocker = thing;
    }
  }
  excursion.may_turn_round = blocker || (where.is_on_road() && is_near_listed_u_turn(scene, where));
  for (const Roadside& thing : where.roadside()) {
    if (is_being_overtaken(scene, where, thing) && thing.far_m > 0.0 && !excursion.cause)
      excursion.cause = thing.body.id;
  }
  if (blocker) excursion.cause = blocker->body.id;
  excursion_ = excursion;
  if (!blocker || is_in_intersection(scene, *blocker)) return;
  const std::string_view name = name_of(blocker->body);
  if (blocker->near_m < scene.shape.length_m) {
    sheet.charge(Rule::kPullingOut, blocker->near_m, scene.shape.length_m,
                 fmt::format("pulled out {:.1f} m behind a {}", blocker->near_m, name));
  } else if (blocker->body.is_driven() && where.is_in_safety_area() && where.gate() &&
             where.gate()->stop) {
    const double to_line_m = where.gate()->hold_m - where.bumper_m();
    sheet.charge(Rule::kPullingOut, to_line_m, criteria::kSafetyAreaM,
                 fmt::format("pulled out of a queue {:.1f} m before a stop line", to_line_m));
  } else if (blocker->body.is_driven() && waited_behind_ != blocker->body.id) {
    sheet.charge(Rule::kPullingOut, scene.car.speed_mps, 0.0,
                 fmt::format("pulled out round a stalled car at {:.1f} m/s without stopping first",
                             scene.car.speed_mps));
  }
}

void LaneJudge::follow_pass(const Scene& scene, const LaneLocation& where, Excursion& excursion,
                            ChargeSheet& sheet) {
  std::optional<Roadside> last;
  for (const Roadside& thing : where.roadside()) {
    const bool is_passed =
        (thing.is_standing() ||
         (thing.body.id == excursion.cause && thing.far_m < -scene.shape.length_m)) &&
        thing.blocks_lane() && thing.near_m < 0.0 && !is_in_intersection(scene, thing);
    if (is_passed && (!last || thing.far_m > last->far_m)) last = thing;
    // What has driven off and is ahead again was not passed; the gap to it is B.3's business.
    if (thing.body.id == excursion.passing && !thing.is_standing() && thing.near_m > 0.0)
      excursion.passing.reset();
  }
  if (!last) return;
  excursion.passing = last->body.id;
  excursion.past_m = -last->far_m - scene.shape.length_m;
  const double latest_m = kLatestReturnLengths * scene.shape.length_m;
  const bool has_reason =
      std::any_of(where.roadside().begin(), where.roadside().end(),
                  [&](const Roadside& thing) { return is_in_the_way(scene, thing); });
  if (excursion.past_m > latest_m && !has_reason) {
    sheet.charge(
        Rule::kPullingIn, excursion.past_m, latest_m,
        fmt::format("still out of lane {:.1f} m past a {}", excursion.past_m, name_of(last->body)));
  }
}

void LaneJudge::judge_excursion(const Scene& scene, const LaneLocation& where, Excursion& excursion,
                                double out_m, ChargeSheet& sheet) {
  const std::vector<Roadside>& roadside = where.roadside();
  if (dot(excursion.start.direction, scene.car.footprint.centre.direction) < kTurnedRoundCosine &&
      excursion.may_turn_round && !excursion.passing) {
    excursion.is_turning_round = true;
  }
  if (std::any_of(roadside.begin(), roadside.end(),
                  [&](const Roadside& thing) { return is_head_on(scene, thing); }))
    excursion.is_evading = true;
  const double off_road_m = wheels_outside_m(scene, std::nullopt);
  const double from_start_m = distance(excursion.start.position, scene.car.centre());
  if (excursion.is_turning_round) {
    const double verge_m = u_turn_verge_m(scene, excursion.start) + kToleranceM;
    if (off_road_m > verge_m) {
      sheet.charge(Rule::kUTurn, off_road_m, verge_m,
                   fmt::format("a wheel was {:.2f} m off the road in a U-turn", off_road_m));
    } else if (from_start_m > kUTurnRadiusM) {
      sheet.charge(Rule::kUTurn, from_start_m, kUTurnRadiusM,
                   fmt::format("a U-turn strayed {:.1f} m from where it began", from_start_m));
    }
    return;
  }
  follow_pass(scene, where, excursion, sheet);
  const bool is_avoiding =
      std::any_of(roadside.begin(), roadside.end(), [&](const Roadside& thing) {
        return is_in_the_way(scene, thing) ||
               (thing.body.id == excursion.cause && is_within_pass(scene, thing));
      });
  const bool is_evading = excursion.is_evading && from_start_m < kHeadOnAheadM / 2.0;
  if (is_avoiding || is_evading || (excursion.may_turn_round && from_start_m < kUTurnRadiusM)) {
    const double shoulder_m = is_evading ? kEvasionShoulderM : kShoulderM;
    if (off_road_m > shoulder_m) {
      sheet.charge(Rule::kStayInLane, off_road_m, shoulder_m,
                   fmt::format("a wheel was {:.2f} m off the road", off_road_m));
    }
  } else if (zone_) {
    sheet.charge(Rule::kZone, out_m, kToleranceM,
                 fmt::format("a wheel was {:.2f} m outside the zone", out_m));
  } else if (!excursion.passing || from_start_m > 2.0 * kHeadOnAheadM) {
    sheet.charge(Rule::kStayInLane, out_m, kToleranceM,
                 fmt::format("a wheel was {:.2f} m out of the lane", out_m));
  }
}

void LaneJudge::judge_zone_gates(const Scene& scene, const LaneLocation& where,
                                 ChargeSheet& sheet) {
  const std::optional<ZoneId> before = std::exchange(zone_, where.zone());
  const std::optional<ZoneId> crossed = zone_ ? zone_ : before;
  if (before == zone_ || !crossed || !has_found_lane_) return;
  const Zone& zone = scene.map->zones[*crossed];
  double nearest_m = kInfinity;
  for (const NodeId gate : zone_ ? zone.entries : zone.exits) {
    nearest_m =
        std::min(nearest_m, distance(scene.map->nodes[gate].pose.position, scene.car.centre()));
  }
  // A road may run through a zone's outline without being part of it.
  const std::optional<LaneMatch> lane =
      scene.map->lane_under(scene.car.footprint.centre, scene.shape.width_m);
  if (nearest_m > kGateRadiusM && !(lane && lane->at.is_abreast())) {
    nearest_m = std::min(nearest_m, kFarthestGateM);
    sheet.charge(Rule::kZone, nearest_m, kGateRadiusM,
                 fmt::format("{} the zone {:.1f} m from any {}", zone_ ? "entered" : "left",
                             nearest_m, zone_ ? "entrance" : "exit"));
  }
}

void LaneJudge::judge(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet) {
  judge_zone_gates(scene, where, sheet);
  if (scene.is_at_rest() && where.lead()) waited_behind_ = where.lead()->body.id;
  const double out_m = wheels_outside_m(scene, scene.car.footprint.centre.direction);
  const bool is_out = out_m > kToleranceM;
  has_found_lane_ = has_found_lane_ || !is_out || scene.odometer_m > kFindLaneM;
  if (is_out && has_found_lane_ && !excursion_) begin(scene, where, sheet);
  if (!excursion_) return;
  if (is_out) {
    excursion_->back_since = scene.tick;
    judge_excursion(scene, where, *excursion_, out_m, sheet);
  } else if (excursion_->is_turning_round &&
             dot(excursion_->start.direction, scene.car.footprint.centre.direction) >
                 -kTurnedRoundCosine) {
    // Half-way round, the wheels can be all within one lane while the car lies across it.
    excursion_->back_since = scene.tick;
  } else if (scene.tick - excursion_->back_since >= kBackInLaneTicks) {
    if (excursion_->passing && !excursion_->is_turning_round &&
        excursion_->past_m < scene.shape.length_m) {
      sheet.charge(
          Rule::kPullingIn, excursion_->past_m, scene.shape.length_m,
          fmt::format("was back in lane only {:.1f} m past what it passed", excursion_->past_m));
    }
    excursion_.reset();
  }
}

}  // namespace fourway::sim
