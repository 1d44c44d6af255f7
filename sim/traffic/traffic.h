#pragma once

#include <map>
#include <span>
#include <vector>

#include "common/math/scratch.h"
#include "sim/traffic/arrivals.h"
#include "sim/traffic/free_actor.h"
#include "sim/traffic/giving_way.h"
#include "sim/traffic/hand_car.h"
#include "sim/traffic/human.h"
#include "sim/traffic/occupancy.h"
#include "sim/traffic/pedestrian.h"
#include "sim/traffic/stranger.h"

namespace fourway::sim {

/// All the human drivers, riders and people. They know the truth about the world, and nothing of
/// the stack.
class Traffic {
 public:
  Traffic(const Roads& roads, std::uint64_t seed, std::span<const LightPlan> lights = {})
      : roads_(&roads), seed_(seed), lights_(roads.map(), lights) {}

  /// Puts a car on the road, moving if it has room to. Does nothing, and returns nothing, while its
  /// place is taken by or too near one of `bodies`. `plan` must outlive the traffic.
  std::optional<Body> try_add(BodyId id, const CarPlan& plan, std::span<const Body> bodies);
  void remove(NameId name);
  void add(const Pedestrian& person) { people_.push_back(person); }
  void give_order(NameId name, Order order);
  void make_careless(NameId name);
  /// `other` is whom an `Arrive` is to meet.
  void start(NameId name, const Manoeuvre& manoeuvre, BodyId other);
  /// Whether any of that name is still in a manoeuvre of this kind.
  [[nodiscard]] bool is_busy_with(NameId name, const Manoeuvre& manoeuvre) const;
  /// Returns the plan that the car had, or null if there is no such car.
  const CarPlan* remove(BodyId id);
  /// Takes a car from its driver, unless that has been done. Returns false if there is no such car.
  bool drive_by_hand(BodyId id, const HandControls& controls);
  /// Gives a car that is driven by hand back to a driver with this plan.
  void hand_back(BodyId id, const CarPlan& plan);
  /// Call whenever the obstacles change.
  void set_obstacles(std::span<const Body> obstacles);

  /// `bodies` is everything in the world, the robots first. `guests` are those of them that a story
  /// moves.
  void step(Tick now, std::span<const Body> bodies, std::span<const Body> guests = {});
  void append_bodies(std::vector<Body>& bodies) const;
  /// How many vehicles that are to be replaced have left the map since the last call.
  int take_vacancies() { return std::exchange(vacancies_, 0); }

  [[nodiscard]] const std::vector<Human>& humans() const { return humans_; }
  [[nodiscard]] const Lights& lights() const { return lights_; }
  Lights& lights() { return lights_; }
  /// Null unless the car is driven by hand.
  [[nodiscard]] const HandCar* hand_car(BodyId id) const;
  void hash_into(Hasher& hasher) const {
    hasher.add(humans_, free_actors_, people_);
    for (const HandCar& car : hand_cars_) hasher.add(car);
  }

 private:
  void watch_strangers(Tick now, std::span<const Body> bodies, std::span<const Body> guests);
  /// For a person or a thing that keeps to no lane.
  void add_off_lanes(Body body, Occupancy& occupancy) const;
  /// Returns those who stand at a gate and have yet to go.
  std::vector<const RoadUser*> fill_occupancy(const Outlook& outlook) const;
  void add_out_of_place(Occupancy& occupancy) const;
  void drive_humans(Arrivals arrivals, const Outlook& outlook);
  void step_free_actors(const Neighbours& neighbours);
  template <typename Visit>
  void for_each_off_lanes(Visit visit) const;
  void follow_levels();
  template <typename Visit>
  void for_each_named(NameId name, Visit visit) {
    for (Human& human : humans_) {
      if (human.plan->name == name) visit(human.directions);
    }
    for (FreeActor& actor : free_actors_) {
      if (actor.plan().name == name) visit(actor.directions());
    }
  }
  template <typename Visit>
  void for_each_user(Visit visit) const;

  const Roads* roads_;
  std::uint64_t seed_;
  Lights lights_;
  std::vector<Human> humans_;
  std::vector<FreeActor> free_actors_;
  std::vector<Pedestrian> people_;
  std::vector<HandCar> hand_cars_;
  std::vector<Stranger> strangers_;
  std::vector<Occupant> obstacles_;
  /// Of those who keep to no lane, on a map with bridges.
  std::map<BodyId, Level> levels_;
  int vacancies_ = 0;
  Scratch<Occupancy> occupancy_;
  Scratch<Occupancy> intentions_;
};

/// Seeded types, in the fractions of `mix`, and starting places for roaming vehicles: on the roads
/// that can be reached from `near`, or on all if the map has entrances. Throws InputError if that
/// many do not fit.
std::vector<CarPlan> plan_roaming_cars(const Roads& roads, int count, std::span<const double> mix,
                                       NodeId near, std::span<const Box> keep_clear,
                                       std::uint64_t seed);

}  // namespace fourway::sim
