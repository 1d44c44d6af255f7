#include <algorithm>

#include "sim/world/world.h"

namespace fourway::sim {
namespace {

/// A car that is dropped or let go joins a lane that is this near.
constexpr double kDropReachM = 6.0;
constexpr double kRejoinReachM = 1.5;
/// From the middle of an ordinary car to its front axle.
constexpr double kCentreToAxleM = 1.4;

/// A car that roams on from the road lane nearest to its front axle.
std::optional<CarPlan> roam_from(const RoadMap& map, const Pose& front_axle, double reach_m,
                                 bool may_turn_round) {
  std::optional<LaneMatch> nearest;
  for (const LaneMatch& match : map.lanes_near(front_axle.position, reach_m)) {
    const bool is_our_way =
        dot(map.pose_at(match.position()).direction, front_axle.direction) > 0.0;
    if (map.lanes[match.lane].kind == LaneKind::kRoad && (is_our_way || may_turn_round) &&
        (!nearest || match.at.distance_m < nearest->at.distance_m)) {
      nearest = match;
    }
  }
  if (!nearest) return std::nullopt;
  CarPlan plan;
  plan.start = nearest->position();
  return plan;
}

std::optional<CarPlan> car_dropped_at(const RoadMap& map, const Pose& centre) {
  std::optional<CarPlan> plan = roam_from(map, centre, kDropReachM, true);
  if (plan) {
    plan->start.along_m = std::min(plan->start.along_m + kCentreToAxleM,
                                   map.lanes[plan->start.lane].centre.length_m());
  }
  return plan;
}

}  // namespace

bool World::intervene(const Intervention& intervention) {
  const bool was_done =
      std::visit([this](const auto& what) { return carry_out(what); }, intervention);
  admit_waiting();
  list_bodies();
  return was_done;
}

const Body* World::find_body(BodyId id) const {
  const auto found =
      std::find_if(bodies_.begin(), bodies_.end(), [&](const Body& body) { return body.id == id; });
  return found == bodies_.end() ? nullptr : &*found;
}

bool World::is_under_a_car(const Body& obstacle) const {
  return std::any_of(bodies_.begin(), bodies_.end(), [&](const Body& body) {
    return body.is_driven() && !obstacle.is_above(body.top_m) &&
           axis_gap_m(body.footprint, obstacle.footprint) < 0.0;
  });
}

bool World::carry_out(const intervention::SetSwitch& set) {
  if (run_switch_ == hal::RunSwitch::kDisable) return false;
  run_switch_ = set.position;
  return true;
}

bool World::carry_out(const intervention::SetFault& set) {
  const FaultId id = hand_fault_id(set.fault);
  ours().faults.stop(id);
  if (set.is_on) ours().faults.start(id, set.fault);
  return true;
}

bool World::carry_out(const intervention::Drop& drop) {
  if (drop.kind == BodyKind::kHuman) {
    const std::optional<CarPlan> plan = car_dropped_at(*stage_->map, drop.centre);
    if (plan) waiting_cars_.push_back(&car_edits_.add(tick_, *plan));
    return plan.has_value();
  }
  ObstaclePlan plan;
  plan.body = usual_obstacle(drop.kind, drop.centre);
  if (drop.length_m) plan.body.footprint.half_length_m = *drop.length_m / 2.0;
  if (is_under_a_car(plan.body)) return false;
  waiting_obstacles_.push_back(&obstacle_edits_.add(tick_, plan));
  return true;
}

/// What is moved comes back under a new id, so that traces and tracks never see a body jump.
bool World::carry_out(const intervention::Move& move) {
  const Body* body = find_body(move.body);
  if (body == nullptr || body->kind == BodyKind::kRobot || body->kind == BodyKind::kPedestrian)
    return false;
  if (body->kind == BodyKind::kHuman) {
    std::optional<CarPlan> plan = car_dropped_at(*stage_->map, move.centre);
    if (!plan) return false;
    plan->type = body->type;
    if (!carry_out(intervention::Remove{move.body})) return false;
    waiting_cars_.push_back(&car_edits_.add(tick_, *plan));
    return true;
  }
  ObstaclePlan plan{{}, false, *body};
  plan.body.footprint.centre = move.centre;
  if (is_under_a_car(plan.body) || !carry_out(intervention::Remove{move.body})) return false;
  waiting_obstacles_.push_back(&obstacle_edits_.add(tick_, plan));
  return true;
}

bool World::carry_out(const intervention::Remove& remove) {
  if (const CarPlan* plan = traffic_.remove(remove.body)) {
    car_edits_.removed.push_back({tick_, plan});
    return true;
  }
  for (std::size_t i = 0; i < obstacles_.size(); ++i) {
    if (obstacles_[i].id != remove.body) continue;
    obstacle_edits_.removed.push_back({tick_, obstacle_plans_[i]});
    erase_obstacle(i);
    traffic_.set_obstacles(obstacles_);
    return true;
  }
  return false;
}

bool World::carry_out(const intervention::Drive& drive) {
  if (drive.body != ours().id) return traffic_.drive_by_hand(drive.body, drive.controls);
  ours().hand = drive.controls;
  return true;
}

bool World::carry_out(const intervention::LetGo& let_go) {
  if (let_go.body == ours().id) return std::exchange(ours().hand, std::nullopt).has_value();
  const HandCar* car = traffic_.hand_car(let_go.body);
  if (car == nullptr) return false;
  // Off the road, its driver has nowhere to go, and the car rolls to a halt.
  std::optional<CarPlan> plan = roam_from(*stage_->map, car->front_axle(), kRejoinReachM, false);
  if (!plan) return traffic_.drive_by_hand(let_go.body, {});
  plan->type = car->plan().type;
  plan->length_m = car->plan().length_m;
  plan->width_m = car->plan().width_m;
  plan->height_m = car->plan().height_m;
  plan->character = car->plan().character.value_or(index_of(let_go.body));
  car_edits_.removed.push_back({tick_, &car->plan()});
  traffic_.hand_back(let_go.body, car_edits_.add(tick_, *std::move(plan)));
  return true;
}

}  // namespace fourway::sim
