#pragma once

#include <cstdint>
#include <span>

#include "autonomy/perception/lidar/visibility.h"
#include "autonomy/perception/tracking/motion_filter.h"
#include "common/math/hash.h"

namespace fourway::autonomy {

enum class TrackId : std::uint32_t {};
enum class ObjectKind : std::uint8_t { kCone, kStandingCar, kMovingCar };

/// One object on the road, as a rectangle followed from sweep to sweep.
class Track {
 public:
  /// Starts from a first sight of `points`, which lie along or across `direction`.
  Track(TrackId id, ObjectKind kind, std::span<const Vec2> points, Vec2 direction, Vec2 sensor,
        Tick now);

  void predict(double step_s) { filter_.predict(step_s); }
  void correct(std::span<const Vec2> points, Vec2 sensor, const Visibility& seen, Tick now);

  [[nodiscard]] TrackId id() const { return id_; }
  [[nodiscard]] ObjectKind kind() const { return kind_; }
  [[nodiscard]] bool is_car() const { return kind_ != ObjectKind::kCone; }
  [[nodiscard]] bool is_moving() const { return kind_ == ObjectKind::kMovingCar; }
  /// A moving car's box points the way it goes; a standing one's may point either way.
  [[nodiscard]] Box box() const {
    return {{filter_.position(), direction_}, half_length_m_, half_width_m_};
  }
  [[nodiscard]] Vec2 velocity_mps() const { return filter_.velocity_mps(); }
  [[nodiscard]] double speed_mps() const { return norm(velocity_mps()); }
  /// Whether it has been seen often enough for its velocity to mean something.
  [[nodiscard]] bool is_settled() const;
  /// A track that is not, is only a guess: it goes straight on where the car may have turned.
  [[nodiscard]] bool is_fresh(Tick now) const { return now - last_seen_ <= to_ticks(0.3); }
  [[nodiscard]] Tick last_seen() const { return last_seen_; }

  void hash_into(Hasher& hasher) const { hasher.add(id_, kind_, box().centre, velocity_mps()); }

 private:
  void turn_to(Vec2 direction, std::span<const Vec2> points, Vec2 sensor);
  void follow_direction(std::span<const Vec2> points, Vec2 sensor);
  void classify();

  TrackId id_;
  ObjectKind kind_;
  Vec2 direction_;
  double half_length_m_;
  double half_width_m_;
  MotionFilter filter_;
  /// Where it was first seen or last came to rest.
  Vec2 rest_position_;
  int sightings_ = 1;
  Tick last_seen_;
  /// When one of its ends was last seen.
  Tick last_firm_;
};

}  // namespace fourway::autonomy
