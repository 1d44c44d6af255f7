#include "sim/traffic/traffic.h"

#include <tuple>

#include "sim/traffic/following.h"
#include "sim/traffic/giving_way.h"
#include "sim/traffic/lane_changing.h"

namespace fourway::sim {
namespace {

/// A robot that has pulled into a lane counts as cutting in for this long, and then as a leader.
constexpr Tick kCuttingInTicks = to_ticks(4.0);
/// A robot that stands in an intersection for this long is driven round, where there is room.
constexpr Tick kStalledTicks = to_ticks(10.0);
constexpr double kMovingMps = 0.1;
/// A car appears only with this much room all round, and this much time for moving cars to react.
constexpr double kAppearGapM = 0.5;
constexpr double kAppearHeadwayS = 2.0;
constexpr double kAppearBrakingMps2 = 1.2;

bool has_room_to_appear(const Box& footprint, std::span<const Body> bodies) {
  return std::all_of(bodies.begin(), bodies.end(), [&](const Body& other) {
    Box swept = other.footprint;
    const double reach_m = kAppearHeadwayS * other.speed_mps;
    swept.centre = swept.centre.advanced(reach_m / 2.0);
    swept.half_length_m += std::abs(reach_m) / 2.0;
    return axis_gap_m(footprint, swept) > (other.is_driven() ? kAppearGapM : 0.0);
  });
}

/// As fast as it wants to go, if it could stop gently before the next gate and whatever is ahead.
double starting_speed_mps(const Human& human, const Roads& roads, std::span<const Body> bodies) {
  if (human.order == Order::kStall) return 0.0;
  constexpr double kInLineM = 3.0;
  double room_m = human.gate ? human.gate->gate.hold_m - human.bumper_m() : kInfinity;
  for (const Body& other : bodies) {
    const Vec2 local = human.pose.to_local(other.centre());
    if (local.x > 0.0 && std::abs(local.y) < kInLineM) {
      room_m = std::min(room_m, local.x - 2.0 * human.body.length_m);
    }
  }
  return std::min(human.wanted_speed_mps(roads),
                  std::sqrt(2.0 * kAppearBrakingMps2 * std::max(room_m - 1.0, 0.0)));
}

}  // namespace

std::optional<Body> Traffic::try_add(BodyId id, const CarPlan& plan, std::span<const Body> bodies) {
  if (plan.is_in_lot()) {
    const LotCar car(id, plan, seed_);
    if (!has_room_to_appear(car.as_body().footprint, bodies)) return std::nullopt;
    return lot_cars_.emplace_back(car).as_body();
  }
  Human human(id, plan, *roads_, seed_);
  if (!has_room_to_appear(human.as_body().footprint, bodies)) return std::nullopt;
  human.speed_mps = starting_speed_mps(human, *roads_, bodies);
  return humans_.emplace_back(std::move(human)).as_body();
}

void Traffic::remove(NameId name) {
  std::erase_if(humans_, [&](const Human& human) { return human.plan->name == name; });
  std::erase_if(lot_cars_, [&](const LotCar& car) { return car.plan().name == name; });
  std::erase_if(hand_cars_, [&](const HandCar& car) { return car.plan().name == name; });
}

const CarPlan* Traffic::remove(BodyId id) {
  const CarPlan* plan = nullptr;
  const auto is_it = [&](BodyId other, const CarPlan& its_plan) {
    if (other == id) plan = &its_plan;
    return other == id;
  };
  std::erase_if(humans_, [&](const Human& human) { return is_it(human.id, *human.plan); });
  std::erase_if(lot_cars_, [&](const LotCar& car) { return is_it(car.as_body().id, car.plan()); });
  std::erase_if(hand_cars_,
                [&](const HandCar& car) { return is_it(car.as_body().id, car.plan()); });
  return plan;
}

bool Traffic::drive_by_hand(BodyId id, const HandControls& controls) {
  std::optional<HandCar> taken;
  if (const HandCar* car = hand_car(id)) taken = *car;
  for (const Human& human : humans_) {
    if (human.id == id) taken.emplace(human.as_body(), human.body, *human.plan);
  }
  for (const LotCar& car : lot_cars_) {
    if (car.as_body().id == id) taken.emplace(car.as_body(), car.shape(), car.plan());
  }
  if (!taken) return false;
  remove(id);
  hand_cars_.emplace_back(*taken).set_controls(controls);
  return true;
}

void Traffic::hand_back(BodyId id, const CarPlan& plan) {
  const double speed_mps = std::max(hand_car(id)->as_body().speed_mps, 0.0);
  remove(id);
  humans_.emplace_back(id, plan, *roads_, seed_).speed_mps = speed_mps;
}

const HandCar* Traffic::hand_car(BodyId id) const {
  const auto found = std::find_if(hand_cars_.begin(), hand_cars_.end(),
                                  [&](const HandCar& car) { return car.as_body().id == id; });
  return found == hand_cars_.end() ? nullptr : &*found;
}

void Traffic::give_order(NameId name, Order order) {
  for (Human& human : humans_) {
    if (human.plan->name == name) human.order = order;
  }
  for (LotCar& car : lot_cars_) {
    if (car.plan().name == name) car.give_order(order);
  }
}

void Traffic::append_bodies(std::vector<Body>& bodies) const {
  for (const Human& human : humans_) bodies.push_back(human.as_body());
  for (const LotCar& car : lot_cars_) bodies.push_back(car.as_body());
  for (const HandCar& car : hand_cars_) bodies.push_back(car.as_body());
}

void Traffic::set_obstacles(std::span<const Body> obstacles) {
  obstacles_.clear();
  for (const Body& obstacle : obstacles) {
    const std::vector<Occupant> found = occupants_for(roads_->map(), obstacle);
    obstacles_.insert(obstacles_.end(), found.begin(), found.end());
  }
}

void Traffic::add_robot(const Body& robot, Watched& watched, Tick now) {
  watch_for_arrival(roads_->map(), robot, now, watched.arrival);
  if (std::abs(robot.speed_mps) > kMovingMps) watched.last_moved = now;
  for (Occupant occupant : occupants_for(roads_->map(), robot)) {
    const bool is_across = occupant.kind == Occupant::Kind::kIntruder;
    auto presence = std::find_if(watched.lanes.begin(), watched.lanes.end(),
                                 [&](const Presence& on) { return on.lane == occupant.span.lane; });
    if (presence == watched.lanes.end()) {
      presence = watched.lanes.insert(
          presence, {occupant.span.lane, now, is_across ? std::optional(now) : std::nullopt});
    }
    presence->last_seen = now;
    if (is_across && presence->last_across) presence->last_across = now;
    const bool is_cutting_in =
        presence->last_across && now - *presence->last_across < kCuttingInTicks;
    occupant.kind = is_cutting_in ? Occupant::Kind::kIntruder : Occupant::Kind::kLeader;
    occupancy_->add(occupant);
  }
  std::erase_if(watched.lanes, [&](const Presence& on) { return on.last_seen != now; });
}

void Traffic::add_human(const Human& human) {
  if (human.is_wrong_way()) {
    for (const Occupant& occupant : occupants_for(roads_->map(), human.as_body()))
      occupancy_->add(occupant);
    return;
  }
  for (const LanePath::Piece& piece : human.path.pieces()) {
    if (piece.start_m > human.bumper_m()) break;
    if (piece.end_m() < human.tail_m()) continue;
    // The tail is given in full even where it lies on the piece before, so that gaps come out true.
    const LaneSpan span{piece.span.lane, piece.along_m(human.tail_m()),
                        std::min(piece.span.to_m, piece.along_m(human.bumper_m()))};
    occupancy_->add({span, Occupant::Kind::kLeader, human.id, human.speed_mps, &human});
  }
  add_claims(human, *occupancy_);
}

std::vector<std::pair<IntersectionId, Arrival>> Traffic::waiting_at_stops() const {
  std::vector<std::pair<IntersectionId, Arrival>> waiting;
  const auto add = [&](const Arrival& arrival) {
    if (const auto at = roads_->map().nodes[arrival.stop].intersection)
      waiting.emplace_back(*at, arrival);
  };
  for (const Watched& robot : robots_) {
    if (robot.arrival) add(*robot.arrival);
  }
  for (const Human& human : humans_) {
    const std::optional<GateProgress>& at = human.gate;
    if (at && at->gate.stop && at->arrived && !at->is_committed && !at->is_held_up) {
      add({human.id, *at->gate.stop, *at->arrived});
    }
  }
  std::sort(waiting.begin(), waiting.end(), [](const auto& a, const auto& b) {
    return std::tie(a.first, a.second.body) < std::tie(b.first, b.second.body);
  });
  return waiting;
}

void Traffic::step(Tick now, std::span<const Body> bodies) {
  for (LotCar& car : lot_cars_) car.step(bodies);
  std::erase_if(lot_cars_, [](const LotCar& car) { return car.has_left(); });

  const auto is_robot = [](const Body& body) { return body.kind == BodyKind::kRobot; };
  const std::span<const Body> robots(bodies.begin(),
                                     std::find_if_not(bodies.begin(), bodies.end(), is_robot));
  occupancy_->clear(roads_->map().lanes.size());
  for (const Occupant& obstacle : obstacles_) occupancy_->add(obstacle);
  for (HandCar& car : hand_cars_) {
    car.step(bodies);
    for (const Occupant& occupant : occupants_for(roads_->map(), car.as_body()))
      occupancy_->add(occupant);
  }
  if (!robots.empty()) robots_.resize(std::max(robots_.size(), index_of(robots.back().id) + 1));
  for (Watched& watched : robots_) {
    // A robot that has been taken off the course has no turn.
    if (watched.arrival && std::none_of(robots.begin(), robots.end(), [&](const Body& robot) {
          return robot.id == watched.arrival->body;
        }))
      watched.arrival.reset();
  }
  std::vector<IntersectionId> taken;
  for (const Body& robot : robots) {
    Watched& watched = robots_[index_of(robot.id)];
    add_robot(robot, watched, now);
    if (watched.arrival || now - watched.last_moved > kStalledTicks) continue;
    for (const Vec2 point : {robot.footprint.front(), robot.centre()}) {
      if (const auto inside = roads_->map().intersection_at(point)) taken.push_back(*inside);
    }
  }
  for (const Human& human : humans_) add_human(human);

  const auto waiting = waiting_at_stops();
  const Junctions junctions{roads_, now, waiting, taken};
  for (Human& human : humans_) give_way(human, junctions, *occupancy_);
  for (Human& human : humans_) consider_lane_change(human, *roads_, *occupancy_, now);
  for (Human& human : humans_) {
    human.move(choose_acceleration_mps2(human, *roads_, *occupancy_, robots));
    human.plan_ahead(*roads_, now);
  }
  std::erase_if(humans_, [](const Human& human) { return human.has_left(); });
}

}  // namespace fourway::sim
