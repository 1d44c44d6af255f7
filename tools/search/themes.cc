#include "tools/search/themes.h"

#include <fmt/core.h>

#include "common/math/check.h"
#include "common/road/road_graph.h"
#include "sim/scenario/actor_traits.h"
#include "sim/scenario/vocabulary.h"

namespace fourway::tools {
namespace {

using sim::Action;
using sim::ActorType;
using sim::CarPlan;
using sim::Condition;
using sim::Range;
namespace manoeuvre = sim::manoeuvre;

// The ranges in this file are what invented road users can do. docs/search.md lists them.

constexpr auto kVehicles = std::to_array({ActorType::kMotorcycle, ActorType::kCar, ActorType::kCar,
                                          ActorType::kVan, ActorType::kTruck, ActorType::kBus});
constexpr auto kVulnerable =
    std::to_array({ActorType::kChild, ActorType::kAdult, ActorType::kBicycle});
constexpr double kOnLaneM = 2.0;
/// Of an ordinary car that sets off.
constexpr double kSettingOffMps2 = 1.2;

Range speeds_mps(ActorType type) {
  if (sim::is_on_foot(type)) return {0.8, 3.0};
  return type == ActorType::kBicycle ? Range{2.0, 7.0} : Range{2.0, 12.0};
}

double run_up_m(ActorType type, double speed_mps) {
  return square(speed_mps) / (2.0 * kSettingOffMps2 * sim::traits_of(type).acceleration_fraction);
}

/// Names it, and adds it as a latecomer.
sim::NameId add_actor(const Site& site, CarPlan plan) {
  std::vector<std::string>& names = site.additions->names;
  const auto name = static_cast<sim::NameId>(names.size());
  names.push_back(fmt::format("{}_{}", word_for(plan.type, sim::kTypeWords), names.size() + 1));
  plan.name = name;
  plan.appears_at = site.appears_at;
  site.additions->cars.push_back(plan);
  return name;
}

void add_event(const Site& site, const Condition& when, double delay_s,
               std::vector<Action> actions) {
  site.additions->events.push_back({when, to_ticks(delay_s), std::move(actions)});
}

Condition at_once(const Site& site) { return {.tick = site.appears_at}; }

Condition when_near(Condition::Kind measure, double limit, sim::NameId other) {
  return {.kind = measure, .to = other, .limit = limit};
}

/// Only while it is ahead of our car.
Condition when_closing_on(sim::NameId other, double time_s) {
  constexpr double kAnyGapS = 60.0;
  return {.kind = Condition::Kind::kAll,
          .parts = {when_near(Condition::Kind::kTimeToCollision, time_s, other),
                    when_near(Condition::Kind::kTimeGap, kAnyGapS, other)}};
}

Action set_speed(sim::NameId name, double speed_mps, std::optional<double> rate_mps2 = {}) {
  return {Action::Kind::kSpeed, name, {}, {}, manoeuvre::SetSpeed{speed_mps, rate_mps2}};
}

Action move_to(sim::NameId name, double left_m, double over_s) {
  return {Action::Kind::kLaneOffset, name, {}, {}, manoeuvre::MoveOver{{}, left_m, over_s, false}};
}

Action arrive(sim::NameId name, Vec2 place, Vec2 our_place, double speed_mps) {
  return {Action::Kind::kArrive, name, {}, {}, manoeuvre::Arrive{place, {}, our_place, speed_mps}};
}

/// The place on a road lane that our car passed, if it was on one.
std::optional<LanePosition> road_at(const Site& site, double ahead_m) {
  const Pose& pose = site.step(ahead_m).centre;
  for (const LaneMatch& match : site.map->lanes_near(pose.position, kOnLaneM)) {
    if (site.map->lanes[match.lane].kind == LaneKind::kRoad && match.at.is_abreast() &&
        dot(site.map->pose_at(match.position()).direction, pose.direction) > 0.0)
      return match.position();
  }
  return std::nullopt;
}

/// A vehicle on our lane that goes our way for a while.
std::optional<CarPlan> going_our_way(const Site& site, ActorType type) {
  constexpr double kTogetherM = 100.0;
  const std::optional<LanePosition> start = road_at(site, 0.0);
  if (!start) return std::nullopt;
  CarPlan plan{.type = type, .start = *start};
  if (const std::optional<LanePosition> later = road_at(site, kTogetherM))
    plan.goals = {*leg_to_next_node(*site.map, *later).reaches};
  return plan;
}

/// Slower than our car was there, so that it is caught up with.
double slower_mps(const Site& site, double fraction) {
  constexpr double kLeastMps = 1.0;
  return std::max(kLeastMps, fraction * site.step().speed_mps);
}

bool add_obstacle(const Site& site, Genes genes) {
  using enum sim::BodyKind;
  constexpr auto kThings =
      std::to_array<std::pair<sim::BodyKind, ActorType>>({{kDebris, ActorType::kCar},
                                                          {kCone, ActorType::kCar},
                                                          {kBarrier, ActorType::kCar},
                                                          {kParkedCar, ActorType::kCar},
                                                          {kParkedCar, ActorType::kVan},
                                                          {kParkedCar, ActorType::kBus}});
  const auto& [kind, type] = genes.one_of(kThings);
  const double left_m = genes.between(-4.5, 4.5);
  // Most stand about straight.
  const double turn = genes.between(-1.0, 1.0);
  const Pose centre = site.step().centre.to_world(
      Pose{{0.0, left_m}, direction_of(turn * square(turn) * kPi / 2.0)});
  site.additions->obstacles.push_back(
      {{}, false, sim::usual_obstacle(kind, centre, type), site.appears_at});
  return true;
}

bool add_crossing(const Site& site, Genes genes) {
  constexpr auto kTypes = std::to_array({ActorType::kChild, ActorType::kAdult, ActorType::kBicycle,
                                         ActorType::kMotorcycle, ActorType::kCar});
  constexpr double kOffTheRoadM = 9.0;
  const ActorType type = genes.one_of(kTypes);
  const double speed_mps = genes.within(speeds_mps(type));
  const double side = genes.between(-1.0, 1.0);
  const double angle_rad = std::copysign(radians(mix(40.0, 140.0, std::abs(side))), side);
  const Pose way = site.step().centre.to_world(Pose{{}, direction_of(angle_rad)});
  const double far_m = kOffTheRoadM / std::abs(portable::sin(angle_rad));
  const sim::NameId name = add_actor(
      site, {.type = type,
             .then = sim::RouteEnd::kLeave,
             .order = sim::Order::kWait,
             .is_careless = true,
             .through = {way.ahead(-far_m - run_up_m(type, speed_mps)), way.ahead(far_m)}});
  const Vec2 our_place = site.step().centre.ahead(genes.between(-15.0, 8.0));
  add_event(site, at_once(site), 0.0, {arrive(name, way.position, our_place, speed_mps)});
  // Half of them lose their nerve, and stand for a while.
  const double stands_s = genes.between(-8.0, 8.0);
  if (stands_s <= 0.0) return true;
  const Condition halts{
      .kind = Condition::Kind::kNear, .who = name, .place = way, .limit = genes.between(0.5, 6.0)};
  add_event(site, halts, 0.0, {set_speed(name, 0.0)});
  add_event(site, halts, stands_s, {set_speed(name, speed_mps)});
  return true;
}

bool add_roadside(const Site& site, Genes genes) {
  constexpr double kStepM = 8.0;
  constexpr int kSteps = 6;
  constexpr double kVergeM = 7.0;
  CarPlan plan{.type = genes.one_of(kVulnerable), .then = sim::RouteEnd::kLeave};
  const double speed_mps = genes.within(speeds_mps(plan.type));
  plan.speed_mps = {speed_mps, speed_mps};
  plan.start_mps = speed_mps;
  const double left_m = genes.between(-3.0, 3.0);
  const double drift_m = genes.between(-2.0, 2.0);
  const double way = std::copysign(1.0, genes.between(-1.0, 1.0));
  for (int i = 0; i <= kSteps; ++i) {
    const double aside_m =
        i < kSteps ? left_m + drift_m * i / kSteps : std::copysign(kVergeM, left_m);
    const double ahead_m = kStepM * (way > 0.0 ? i : kSteps / 2 - i);
    const Vec2 place = site.step(ahead_m).centre.to_world(Vec2{0.0, aside_m});
    if (i > 0 && distance(place, plan.through.back()) < kStepM / 2.0) return false;
    plan.through.push_back(place);
  }
  const sim::NameId name = add_actor(site, plan);
  // One who finds our car standing in the way does not face it for ever, but goes back.
  constexpr double kFaceToFaceM = 4.0;
  constexpr double kPatienceS = 15.0;
  const Condition stands{.kind = Condition::Kind::kSpeed, .who = name, .limit = sim::kAtRestMps};
  const manoeuvre::FollowPath back{
      {plan.through.front()}, 0.0, !sim::is_on_foot(plan.type), {}, sim::RouteEnd::kLeave};
  add_event(site,
            {.kind = Condition::Kind::kAll,
             .parts = {when_near(Condition::Kind::kDistance, kFaceToFaceM, name), stands}},
            kPatienceS,
            {{back.is_reversing ? Action::Kind::kReverse : Action::Kind::kFollowPath,
              name,
              {},
              {},
              back}});
  return true;
}

bool add_lead(const Site& site, Genes genes) {
  std::optional<CarPlan> plan = going_our_way(site, genes.one_of(kVehicles));
  if (!plan) return false;
  const double speed_mps = slower_mps(site, genes.between(0.1, 0.8));
  plan->speed_mps = {speed_mps, speed_mps};
  const sim::NameId name = add_actor(site, *plan);
  const Condition followed = when_near(Condition::Kind::kTimeGap, genes.between(2.0, 6.0), name);
  const double delay_s = genes.between(0.0, 8.0);
  add_event(site, followed, delay_s, {set_speed(name, 0.0, genes.between(2.0, 7.0))});
  // Some have broken down for good.
  constexpr double kLongestStandS = 20.0;
  const double stands_s = genes.between(2.0, 1.3 * kLongestStandS);
  add_event(site, followed, delay_s + std::min(stands_s, kLongestStandS),
            {{Action::Kind::kOrder, name,
              stands_s < kLongestStandS ? sim::Order::kGo : sim::Order::kStall}});
  return true;
}

bool add_cut_in(const Site& site, Genes genes) {
  constexpr double kCarefulAfterS = 10.0;
  std::optional<CarPlan> plan = going_our_way(site, genes.one_of(kVehicles));
  if (!plan) return false;
  const double side = genes.between(-1.0, 1.0);
  plan->left_m = std::copysign(mix(3.0, 4.0, std::abs(side)), side);
  const double speed_mps = slower_mps(site, genes.between(0.1, 0.7));
  plan->speed_mps = {speed_mps, speed_mps};
  if (genes.between(-1.0, 1.0) < 0.0) plan->order = sim::Order::kWait;
  const sim::NameId name = add_actor(site, *plan);
  const Condition near = when_closing_on(name, genes.between(2.0, 8.0));
  add_event(site, near, 0.0,
            {{Action::Kind::kCareless, name},
             set_speed(name, speed_mps),
             move_to(name, 0.0, genes.between(2.0, 5.0))});
  add_event(site, near, kCarefulAfterS, {{Action::Kind::kOrder, name, sim::Order::kGo}});
  return true;
}

bool add_oncoming(const Site& site, Genes genes) {
  const ActorType type = genes.one_of(kVehicles);
  const double speed_mps = genes.within(speeds_mps(type));
  const std::optional<LanePosition> ours =
      road_at(site, speed_mps * to_seconds(site.step().tick - site.appears_at));
  if (!ours) return false;
  const Side inside = opposite(site.map->drive_on);
  const std::optional<Neighbour>& theirs =
      site.map->lanes[ours->lane].section_at(ours->along_m).edge(inside).neighbour;
  if (!theirs || !theirs->is_oncoming) return false;
  const sim::NameId name = add_actor(
      site, {.type = type, .start = theirs->abreast, .speed_mps = Range{speed_mps, speed_mps}});
  const Condition near =
      when_near(Condition::Kind::kTimeToCollision, genes.between(2.5, 8.0), name);
  const double left_m = leftward_sign(inside) * genes.between(0.5, theirs->spacing_m);
  const double over_s = genes.between(1.5, 4.0);
  add_event(site, near, 0.0, {{Action::Kind::kCareless, name}, move_to(name, left_m, over_s)});
  add_event(site, near, over_s + genes.between(0.0, 5.0),
            {{Action::Kind::kOrder, name, sim::Order::kGo}, move_to(name, 0.0, over_s)});
  return true;
}

/// Where our way meets another's, about here.
std::vector<ConflictZone> conflicts_near(const Site& site) {
  constexpr int kWithinM = 30;
  std::vector<ConflictZone> zones;
  for (int ahead_m = -kWithinM; ahead_m <= kWithinM; ++ahead_m) {
    const auto lane = site.map->lane_under(site.step(ahead_m).centre, kOnLaneM);
    if (!lane) continue;
    for (const ConflictZone& zone : site.map->lanes[lane->lane].crossings) {
      const auto is_same = [&](const ConflictZone& one) {
        return one.theirs.lane == zone.theirs.lane;
      };
      if (zone.kind != ConflictKind::kDiverge && zone.ours.holds(lane->at.along_m) &&
          site.map->lanes[zone.theirs.lane].kind != LaneKind::kChange &&
          std::none_of(zones.begin(), zones.end(), is_same))
        zones.push_back(zone);
    }
  }
  return zones;
}

bool add_junction(const Site& site, Genes genes) {
  constexpr double kFastestTurnMps = 5.0;
  constexpr double kBeforeM = 10.0;
  const RoadMap& map = *site.map;
  const std::vector<ConflictZone> zones = conflicts_near(site);
  if (zones.empty()) return false;
  CarPlan plan{.type = genes.one_of(kVehicles), .order = sim::Order::kWait};
  const ConflictZone& zone = zones[static_cast<std::size_t>(
      std::llround(genes.between(0.0, static_cast<double>(zones.size() - 1))))];
  const Lane& lane = map.lanes[zone.theirs.lane];
  const bool is_exit = lane.kind == LaneKind::kExit;
  if (is_exit && !(lane.source && lane.target)) return false;
  double speed_mps = genes.within(speeds_mps(plan.type));
  if (lane.turn != Turn::kStraight) speed_mps = std::min(speed_mps, kFastestTurnMps);
  plan.start = lane.source.value_or(LanePosition{zone.theirs.lane, zone.theirs.from_m});
  plan.start.along_m =
      positive_part(plan.start.along_m - kBeforeM - run_up_m(plan.type, speed_mps));
  if (is_exit) plan.goals = {*leg_to_next_node(map, *lane.target).reaches};
  plan.is_careless = genes.between(-1.0, 2.0) > 0.0;
  const sim::NameId name = add_actor(site, plan);
  const Vec2 place = lane.centre.point_at(mix(zone.theirs.from_m, zone.theirs.to_m, 0.5));
  const Vec2 our_place =
      map.lanes[zone.ours.lane].centre.point_at(zone.ours.from_m + genes.between(-10.0, 10.0));
  add_event(site, at_once(site), 0.0, {arrive(name, place, our_place, speed_mps)});
  const Condition through{.kind = Condition::Kind::kNear,
                          .who = name,
                          .place = lane.centre.pose_at(zone.theirs.to_m),
                          .limit = kOnLaneM};
  add_event(site, through, 0.0, {{Action::Kind::kOrder, name, sim::Order::kGo}});
  return true;
}

bool add_fault(const Site& site, Genes genes) {
  using enum sim::Fault::Kind;
  /// Each at its worst.
  constexpr auto kFaults = std::to_array<sim::Fault>({
      {.kind = kPacketLoss, .share = 0.9},
      {.kind = kGhostReturns, .share = 0.002},
      {.kind = kLatency, .device = sim::Device::kVelodyne, .latency = to_ticks(0.25)},
      {.kind = kSilence, .device = sim::Device::kVelodyne},
      {.kind = kSilence, .device = sim::Device::kFrontSick},
      {.kind = kSilence, .device = sim::Device::kApplanix},
      {.kind = kGpsJump, .offset_m = 4.0},
      {.kind = kWeakBrake, .share = 0.5},
      {.kind = kStuckSteering},
  });
  sim::Fault fault = genes.one_of(kFaults);
  const double severity = genes.between(0.2, 1.0);
  fault.share *= severity;
  fault.offset_m *= severity;
  fault.latency = to_ticks(severity * to_seconds(fault.latency));
  const auto id = static_cast<sim::FaultId>(site.additions->faults.size());
  site.additions->faults.push_back(fault);
  const Condition when{
      .tick = std::max(site.appears_at, site.step().tick - to_ticks(genes.between(0.0, 8.0)))};
  add_event(site, when, 0.0, {{Action::Kind::kBreak, {}, {}, id}});
  add_event(site, when, genes.between(1.0, 20.0), {{Action::Kind::kMend, {}, {}, id}});
  return true;
}

constexpr auto kThemes = std::to_array<Theme>({{"obstacle", add_obstacle, 30.0},
                                               {"crossing", add_crossing, 20.0},
                                               {"roadside", add_roadside, 60.0},
                                               {"lead", add_lead, 100.0},
                                               {"cut-in", add_cut_in, 80.0},
                                               {"oncoming", add_oncoming, 40.0},
                                               {"junction", add_junction, 50.0},
                                               {"fault", add_fault, 30.0}});

}  // namespace

double Genes::between(double low, double high) {
  FOURWAY_CHECK(!values_.empty());
  const double value = values_.front();
  values_ = values_.subspan(1);
  return mix(low, high, value);
}

std::span<const Theme> all_themes() { return kThemes; }

}  // namespace fourway::tools
