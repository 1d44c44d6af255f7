#pragma once

#include <optional>

#include "sim/scenario/storyboard.h"
#include "sim/traffic/neighbours.h"

namespace fourway::sim {

/// What the storyboard has told one actor about its speed and its care.
class Directions {
 public:
  explicit Directions(const CarPlan& plan) : order_(plan.order), is_careless_(plan.is_careless) {}

  void give(Order order);
  void make_careless() { is_careless_ = true; }
  void set_speed(const manoeuvre::SetSpeed& change);
  /// `station_m` is where on its own path the actor's nose should be when `other` arrives.
  void arrive(const manoeuvre::Arrive& meeting, BodyId other, double station_m);
  /// Call when the actor's stations lose their meaning.
  void forget_meeting() { meeting_.reset(); }

  /// Call once a tick, before `acceleration_mps2`.
  void keep_meeting(double nose_m, double speed_mps, double own_mps2, const Neighbours& neighbours);
  /// What it is told to do in place of driving at its own speed, if anything.
  [[nodiscard]] std::optional<double> acceleration_mps2(double speed_mps, double own_mps2,
                                                        double own_braking_mps2) const;

  [[nodiscard]] std::optional<Order> order() const { return order_; }
  [[nodiscard]] bool is_careless() const { return is_careless_; }
  [[nodiscard]] bool is_told_to_stand() const {
    return has_broken_down() || order_ == Order::kWait;
  }
  [[nodiscard]] bool has_broken_down() const {
    return order_ == Order::kStall || order_ == Order::kBrakeHard;
  }
  /// Whether it drives as it sees fit, and so may change lanes and overtake.
  [[nodiscard]] bool is_free() const {
    return order_.value_or(Order::kGo) == Order::kGo && !change_ && !meeting_ && !is_careless_;
  }
  [[nodiscard]] bool is_changing_speed(double speed_mps) const;

 private:
  struct Meeting {
    BodyId other{};
    Vec2 their_place;
    double station_m = 0.0;
    std::optional<double> speed_mps;
    double hold_s = 0.0;
  };

  std::optional<Order> order_;
  bool is_careless_;
  std::optional<manoeuvre::SetSpeed> change_;
  std::optional<Meeting> meeting_;
};

}  // namespace fourway::sim
