#include "sim/traffic/traffic.h"

#include <tuple>

#include "sim/traffic/detours.h"
#include "sim/traffic/following.h"
#include "sim/traffic/giving_way.h"
#include "sim/traffic/lane_changing.h"
#include "sim/traffic/prefetching.h"

namespace fourway::sim {
namespace {

/// A car appears only with this much room all round, and this much time for moving cars to react.
constexpr double kAppearGapM = 0.5;
constexpr double kAppearHeadwayS = 2.0;
constexpr double kAppearBrakingMps2 = 1.2;
/// Drivers give way to where a scripted person will be within this time.
constexpr double kScriptedPersonAheadS = 2.0;
/// At the end of its path, a vehicle joins a lane that is this near, over this time.
constexpr double kRejoinReachM = 4.0;
constexpr double kRejoinS = 2.0;

/// One that comes in over the map's edge has kept a driver's distance on its way there.
constexpr double kComingInGapM = 15.0;

bool has_room_to_appear(const Body& body, std::span<const Body> bodies) {
  return std::all_of(bodies.begin(), bodies.end(), [&](const Body& other) {
    return other.is_above(body.top_m) || other.is_apart_from(body) ||
           axis_gap_m(body.footprint, other.swept_for(kAppearHeadwayS)) >
               (other.is_driven() ? kAppearGapM : 0.0);
  });
}

/// As fast as it wants to go, if it could stop gently before the next gate and whatever is ahead.
double starting_speed_mps(const Human& human, const Roads& roads, std::span<const Body> bodies) {
  if (human.plan->start_mps) return *human.plan->start_mps;
  if (human.directions.is_told_to_stand()) return 0.0;
  constexpr double kInLineM = 3.0;
  double room_m = human.gate ? human.gate->gate.hold_m - human.bumper_m() : kInfinity;
  for (const Body& other : bodies) {
    const Vec2 local = human.pose.to_local(other.centre());
    if (!other.is_above(human.body.height_m) && local.x > 0.0 && std::abs(local.y) < kInLineM) {
      room_m = std::min(
          room_m, local.x - human.body.front_bumper_m - other.footprint.radius_m() - kInLineM);
    }
  }
  return std::min(human.wanted_speed_mps(roads),
                  std::sqrt(2.0 * kAppearBrakingMps2 * std::max(room_m - 1.0, 0.0)));
}

std::vector<std::pair<IntersectionId, Arrival>> waiting_at_stops(
    const RoadMap& map, std::span<const RoadUser* const> at_gates) {
  std::vector<std::pair<IntersectionId, Arrival>> waiting;
  for (const RoadUser* user : at_gates) {
    const std::optional<HoldProgress>& at = user->gate;
    if (!at || !at->gate.stop || !at->arrived || at->is_held_up) continue;
    if (const auto where = map.nodes[*at->gate.stop].intersection)
      waiting.push_back({*where, {user->id, *at->gate.stop, *at->arrived}});
  }
  std::sort(waiting.begin(), waiting.end(), [](const auto& a, const auto& b) {
    return std::tie(a.first, a.second.body) < std::tie(b.first, b.second.body);
  });
  return waiting;
}

}  // namespace

std::optional<Body> Traffic::try_add(BodyId id, const CarPlan& plan, std::span<const Body> bodies) {
  if (plan.is_off_lanes()) {
    const FreeActor car(id, plan, seed_);
    if (!has_room_to_appear(car.as_body(), bodies)) return std::nullopt;
    return free_actors_.emplace_back(car).as_body();
  }
  Human human(id, plan, *roads_, seed_);
  Body room = human.as_body();
  if (plan.is_newcomer) room.footprint.half_length_m += kComingInGapM;
  if (!has_room_to_appear(room, bodies)) return std::nullopt;
  human.speed_mps = starting_speed_mps(human, *roads_, bodies);
  return humans_.emplace_back(std::move(human)).as_body();
}

void Traffic::remove(NameId name) {
  std::erase_if(humans_, [&](const Human& human) { return human.plan->name == name; });
  std::erase_if(free_actors_, [&](const FreeActor& car) { return car.plan().name == name; });
  std::erase_if(hand_cars_, [&](const HandCar& car) { return car.plan().name == name; });
}

const CarPlan* Traffic::remove(BodyId id) {
  const CarPlan* plan = nullptr;
  const auto is_it = [&](BodyId other, const CarPlan& its_plan) {
    if (other == id) plan = &its_plan;
    return other == id;
  };
  std::erase_if(humans_, [&](const Human& human) { return is_it(human.id, *human.plan); });
  std::erase_if(free_actors_,
                [&](const FreeActor& car) { return is_it(car.as_body().id, car.plan()); });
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
  for (const FreeActor& car : free_actors_) {
    if (car.as_body().id == id && car.as_body().is_driven())
      taken.emplace(car.as_body(), car.shape(), car.plan());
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

template <typename Visit>
void Traffic::for_each_off_lanes(Visit visit) const {
  for (const FreeActor& car : free_actors_) visit(car.as_body());
  for (const HandCar& car : hand_cars_) visit(car.as_body());
  for (const Pedestrian& person : people_) visit(person.as_body());
}

void Traffic::follow_levels() {
  if (!roads_->map().has_levels) return;
  std::map<BodyId, Level> before = std::exchange(levels_, {});
  for_each_off_lanes([&](const Body& body) {
    levels_[body.id] = roads_->map().level_under(body.footprint.centre, before[body.id]);
  });
}

void Traffic::append_bodies(std::vector<Body>& bodies) const {
  for (const Human& human : humans_) bodies.push_back(human.as_body());
  for_each_off_lanes([&](Body body) {
    if (const auto known = levels_.find(body.id); known != levels_.end())
      body.level = known->second;
    bodies.push_back(body);
  });
}

void Traffic::set_obstacles(std::span<const Body> obstacles) {
  obstacles_.clear();
  for (const Body& obstacle : obstacles) {
    const std::vector<Occupant> found = occupants_for(roads_->map(), obstacle);
    obstacles_.insert(obstacles_.end(), found.begin(), found.end());
  }
}

void Traffic::watch_strangers(Tick now, std::span<const Body> bodies,
                              std::span<const Body> guests) {
  std::vector<Stranger> before = std::exchange(strangers_, {});
  const auto watch = [&](const Body& body) {
    const auto known = std::find_if(before.begin(), before.end(),
                                    [&](const Stranger& one) { return one.id == body.id; });
    strangers_.push_back(known == before.end() ? Stranger(body.id, roads_->map())
                                               : std::move(*known));
    strangers_.back().watch(body, lights_, now);
  };
  for (std::size_t i = 0; i < bodies.size() && bodies[i].kind == BodyKind::kRobot; ++i)
    watch(bodies[i]);
  for (const Body& guest : guests) {
    if (guest.is_driven() && !(humans_.empty() && people_.empty())) watch(guest);
  }
  for (const HandCar& car : hand_cars_) watch(car.as_body());
  for (const FreeActor& actor : free_actors_) {
    if (!is_on_foot(actor.plan().type)) watch(actor.as_body());
  }
}

void Traffic::add_off_lanes(Body body, Occupancy& occupancy) const {
  body.footprint = body.swept_for(kScriptedPersonAheadS);
  for (const Occupant& occupant : occupants_for(roads_->map(), body)) occupancy.add(occupant);
}

template <typename Visit>
void Traffic::for_each_user(Visit visit) const {
  for (const Stranger& stranger : strangers_) visit(stranger);
  for (std::size_t i = 0; i < humans_.size(); ++i) {
    if (humans_.size() > kLargeFleet) prefetch_places(std::span(humans_).subspan(i));
    visit(humans_[i]);
  }
}

std::vector<const RoadUser*> Traffic::fill_occupancy(const Outlook& outlook) const {
  Occupancy& occupancy = outlook.occupancy;
  outlook.intentions.clear(roads_->map().lanes.size());
  occupancy.clear(roads_->map().lanes.size());
  for (const Occupant& obstacle : obstacles_) occupancy.add(obstacle);
  std::vector<const RoadUser*> at_gates;
  for_each_user([&]<typename User>(const User& user) {
    if (user.is_on_path) add_along_path(user, occupancy);
    add_claims(user, outlook.now, occupancy);
    if constexpr (std::is_same_v<User, Human>) add_reservations(user, outlook);
    if (user.gate && user.gate->arrived && !user.gate->is_committed) at_gates.push_back(&user);
  });
  for (const Pedestrian& person : people_) person.add_to(outlook);
  for (const FreeActor& actor : free_actors_) {
    if (is_on_foot(actor.plan().type)) add_off_lanes(actor.as_body(), occupancy);
  }
  add_out_of_place(occupancy);
  return at_gates;
}

/// Lanes and claims keep orderly traffic apart. Where they have not, drivers go by what they see.
void Traffic::add_out_of_place(Occupancy& occupancy) const {
  std::vector<const RoadUser*> out_of_place;
  for_each_user([&](const RoadUser& user) {
    if (user.strays || shares_a_crossing(user, occupancy)) out_of_place.push_back(&user);
  });
  for (const RoadUser* user : out_of_place) {
    for (const Occupant& occupant : occupants_for(roads_->map(), user->outline()))
      occupancy.add(occupant);
  }
}

/// Each decides and moves in one go, which reads a large fleet from memory only once.
void Traffic::drive_humans(Arrivals arrivals, const Outlook& outlook) {
  bool has_any_left = false;
  for (std::size_t i = 0; i < humans_.size(); ++i) {
    if (humans_.size() > kLargeFleet) prefetch_roads_ahead(std::span(humans_).subspan(i), outlook);
    Human& human = humans_[i];
    consider_detour(human, outlook);
    give_way(human, arrivals, outlook);
    consider_lane_change(human, *roads_, outlook.occupancy, outlook.now);
    human.move(choose_acceleration_mps2(human, outlook), outlook.now);
    human.plan_ahead(*roads_, outlook.now);
    has_any_left = has_any_left || human.has_left();
    if (human.has_left() && human.plan->is_replaced) ++vacancies_;
  }
  if (has_any_left) std::erase_if(humans_, std::mem_fn(&Human::has_left));
}

void Traffic::step_free_actors(const Neighbours& neighbours) {
  for (FreeActor& actor : free_actors_) actor.step(neighbours);
  std::erase_if(free_actors_, [&](const FreeActor& actor) {
    if (!actor.is_at_end() || actor.then() == RouteEnd::kStall) return false;
    const Pose axle = actor.pose().advanced(actor.shape().wheelbase_m);
    const std::optional<LaneMatch> lane = roads_->map().lane_under(axle, kRejoinReachM);
    if (actor.then() == RouteEnd::kRoam && lane) {
      Human& human = humans_.emplace_back(actor.as_body().id, actor.plan(), *roads_, seed_);
      human.pose = actor.pose();
      human.speed_mps = std::max(actor.as_body().speed_mps, 0.0);
      human.directions.give(Order::kGo);
      human.join(lane->position(), kRejoinS, false, *roads_);
    }
    return true;
  });
}

void Traffic::step(Tick now, std::span<const Body> bodies, std::span<const Body> guests) {
  const Neighbours neighbours(bodies);
  lights_.step();
  follow_levels();
  for (HandCar& car : hand_cars_) car.step(bodies);
  watch_strangers(now, bodies, guests);
  if (humans_.empty() && people_.empty()) return step_free_actors(neighbours);

  const Outlook outlook{*roads_, now, *occupancy_, *intentions_, neighbours, lights_};
  const std::vector<const RoadUser*> at_gates = fill_occupancy(outlook);
  for (const Body& guest : guests) {
    if (!guest.is_driven()) add_off_lanes(guest, *occupancy_);
  }
  for (Stranger& stranger : strangers_) {
    if (stranger.gate && stranger.gate->arrived)
      stranger.gate->is_held_up = looks_held_up(stranger, stranger.gate->gate, *occupancy_);
  }
  const auto arrivals = waiting_at_stops(roads_->map(), at_gates);
  for (Pedestrian& person : people_) person.step(outlook);
  drive_humans(arrivals, outlook);
  step_free_actors(neighbours);
}

}  // namespace fourway::sim
