#pragma once

#include <span>

#include "sim/scenario/scenario.h"

namespace fourway::sim {

/// A human-driven car where there are no lanes. It keeps to the line that the scenario gives it,
/// stops for whatever is on that line, and leaves at its end.
class LotCar {
 public:
  LotCar(BodyId id, const CarPlan& plan, std::uint64_t seed);

  /// `others` may include the car itself.
  void step(std::span<const Body> others);
  void give_order(Order order) { order_ = order; }

  [[nodiscard]] const CarPlan& plan() const { return *plan_; }
  [[nodiscard]] const CarBody& shape() const { return body_; }
  [[nodiscard]] bool has_left() const { return along_m_ >= plan_->line.length_m(); }
  [[nodiscard]] Body as_body() const {
    return {id_, BodyKind::kHuman, body_.footprint(pose_), 0.0, body_.height_m, speed_mps_};
  }
  void hash_into(Hasher& hasher) const { hasher.add(pose_, speed_mps_); }

 private:
  [[nodiscard]] bool is_way_clear(std::span<const Body> others) const;

  BodyId id_;
  const CarPlan* plan_;
  CarBody body_;
  double wanted_mps_ = 0.0;
  std::optional<Order> order_;
  /// Of the front axle.
  double along_m_ = 0.0;
  Pose pose_;
  double speed_mps_ = 0.0;
};

}  // namespace fourway::sim
