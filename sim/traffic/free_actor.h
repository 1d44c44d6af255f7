#pragma once

#include <memory>
#include <optional>

#include "common/math/car_body.h"
#include "sim/traffic/directions.h"

namespace fourway::sim {

/// A vehicle or a person that keeps to a line of the scenario's, wherever that runs. Unless it is
/// careless, it stops for whatever is on that line.
class FreeActor {
 public:
  FreeActor(BodyId id, const CarPlan& plan, std::uint64_t seed);
  /// Takes over a vehicle from the lanes. It must be given a path before its next step.
  FreeActor(const Body& body, const CarBody& shape, const CarPlan& plan,
            const Directions& directions);

  /// One that is going the other way stops first.
  void follow(const manoeuvre::FollowPath& path);
  void arrive(const manoeuvre::Arrive& meeting, BodyId other);
  void step(const Neighbours& neighbours);

  Directions& directions() { return directions_; }
  [[nodiscard]] const Directions& directions() const { return directions_; }
  [[nodiscard]] const CarPlan& plan() const { return *plan_; }
  [[nodiscard]] const CarBody& shape() const { return body_; }
  [[nodiscard]] const Pose& pose() const { return pose_; }
  [[nodiscard]] RouteEnd then() const { return then_; }
  [[nodiscard]] bool is_at_end() const;
  [[nodiscard]] Body as_body() const;

  void hash_into(Hasher& hasher) const { hasher.add(pose_, speed_mps_); }

 private:
  void start(const manoeuvre::FollowPath& path);
  [[nodiscard]] bool is_way_clear(const Neighbours& neighbours) const;
  [[nodiscard]] double choose_acceleration_mps2(const Neighbours& neighbours) const;
  [[nodiscard]] double own_acceleration_mps2() const;
  /// How far its body reaches beyond the axle that leads.
  [[nodiscard]] double leading_overhang_m() const {
    return is_reversing_ ? body_.rear_overhang_m() : body_.front_overhang_m();
  }

  BodyId id_;
  const CarPlan* plan_;
  CarBody body_;
  Directions directions_;
  double wanted_mps_ = 0.0;
  /// The axle that leads keeps to it: the front one, or in reverse the rear one.
  std::shared_ptr<const Curve> line_;
  std::optional<manoeuvre::FollowPath> next_path_;
  RouteEnd then_ = RouteEnd::kLeave;
  bool is_reversing_ = false;
  double along_m_ = 0.0;
  Pose pose_;
  /// Along the line, so never negative.
  double speed_mps_ = 0.0;
  double acceleration_mps2_ = 0.0;
  double curvature_per_m_ = 0.0;
};

}  // namespace fourway::sim
