#pragma once

#include <array>
#include <span>
#include <vector>
#include "autonomy/perception/lidar/visibility.h"
#include "autonomy/perception/tracking/motion_filter.h"
#include "autonomy/perception/tracking/object_class.h"
#include "common/math/hash.h"

namespace fourway::autonomy {

/// What one sweep shows of one object.
struct Sighting {
  std::vector<Vec2> points;
  /// The cells of those that are obstacles, as against roofs.
  std::vector<CellKey> keys{};
  double top_m = 0.0;
  /// Whether nearly all of it lies where something has long been.
  bool is_on_old_ground = false;
  /// Whether it may be scenery, and nothing proves that it moves.
  bool is_scenery = false;
  bool is_part_of_rail = false;

  void add(const RaisedCell& cell) {
    constexpr std::size_t kUsualCells = 32;
    if (points.empty()) {
      points.reserve(kUsualCells);
      keys.reserve(kUsualCells);
    }
    points.push_back(cell.point);
    if (cell.is_obstacle) keys.push_back(cell.key);
    top_m = std::max(top_m, cell.top_m);
  }
};

/// One object, as a rectangle on the map that is followed from sweep to sweep.
///
/// A lidar sees only the near faces. So the rectangle is laid against those, and is as large as the
/// most that has shown of the object, or as is usual for its class if that is more. Its centre
/// feeds a constant-velocity Kalman filter. A change of size or direction moves the centre without
/// counting as motion.
class Track {
 public:
  /// Starts from a first sight, whose points lie along or across `direction`.
  Track(TrackId id, const Sighting& first, Vec2 direction, Vec2 sensor, Tick now);

  /// Of something that has been seen to drive.
  static Track under_way(TrackId id, const Sighting& latest, Vec2 velocity_mps, Vec2 sensor,
                         Tick now);

  void predict(double step_s);
  void correct(const Sighting& sighting, Vec2 sensor, const Visibility& seen, Tick now);

  [[nodiscard]] TrackId id() const { return id_; }
  [[nodiscard]] ObjectClass object_class() const { return class_; }
  [[nodiscard]] bool is_low() const { return class_ == ObjectClass::kLow; }
  [[nodiscard]] bool is_road_user() const { return class_ > ObjectClass::kStructure; }
  [[nodiscard]] bool is_scenery() const { return is_scenery_; }
  /// Whether it is fast enough to count as moving, if that is borne out.
  [[nodiscard]] bool seems_to_move() const;
  /// A few of its points from when it last seemed to stand.
  [[nodiscard]] std::span<const Vec2> old_points() const { return old_points_; }
  [[nodiscard]] bool is_moving() const { return is_moving_; }
  [[nodiscard]] bool has_moved() const { return has_moved_; }
  /// A moving object's box points the way it goes; a standing one's may point either way.
  [[nodiscard]] Box box() const { return {{filter_.position(), direction_}, half_m_.x, half_m_.y}; }
  [[nodiscard]] double top_m() const { return top_m_; }
  [[nodiscard]] Vec2 velocity_mps() const { return filter_.velocity_mps(); }
  [[nodiscard]] double speed_mps() const { return norm(velocity_mps()); }
  /// Of the speed, smoothed.
  [[nodiscard]] double acceleration_mps2() const { return acceleration_mps2_; }
  /// Whether it has been seen often enough for its velocity to mean something.
  [[nodiscard]] bool is_settled() const;
  /// Whether it has just been seen. Otherwise it is only a guess, which goes straight on where the
  /// object may have turned.
  [[nodiscard]] bool is_fresh(Tick now) const {
    constexpr Tick kFreshTicks = to_ticks(0.3);
    return now - last_seen_ <= kFreshTicks;
  }
  [[nodiscard]] Tick last_seen() const { return last_seen_; }

  void hash_into(Hasher& hasher) const {
    hasher.add(id_, class_, is_moving_, box().centre, velocity_mps());
  }

 private:
  [[nodiscard]] ObjectClass classify() const;
  void reshape(Vec2 direction, std::span<const Vec2> points, Vec2 sensor);
  void take_for_corner(std::span<const Vec2> points, Vec2 sensor);
  void follow_direction(std::span<const Vec2> points, Vec2 sensor, const Visibility& seen);
  void measure_position(std::span<const Vec2> points, Vec2 sensor, const Visibility& seen,
                        Tick now);
  void note_points(std::span<const Vec2> points);
  void judge_scenery(bool is_unproved);
  void judge_motion(bool is_on_old_ground);

  TrackId id_;
  ObjectClass class_ = ObjectClass::kLow;
  Vec2 direction_;
  /// Half the length and width: that have shown, and that are assumed.
  Vec2 shown_half_m_;
  Vec2 half_m_;
  double top_m_;
  MotionFilter filter_{{}};
  double acceleration_mps2_ = 0.0;
  /// Where it was first seen or last came to rest.
  Vec2 rest_position_;
  bool is_moving_ = false;
  bool has_moved_ = false;
  /// It is then a road user however low it is.
  bool was_found_driving_ = false;
  bool is_scenery_;
  bool is_part_of_rail_ = false;
  std::array<Vec2, 8> old_points_{};
  int sightings_ = 1;
  int brisk_sightings_ = 0;
  int unproved_sightings_ = 0;
  Tick last_seen_;
  /// When one of its ends was last seen.
  Tick last_firm_;
  /// Where it first showed, and the way that things are likely to lie there.
  Pose first_;
};

}  // namespace fourway::autonomy
