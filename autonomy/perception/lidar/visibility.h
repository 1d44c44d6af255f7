#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>

#include "autonomy/perception/lidar/height_map.h"

namespace fourway::autonomy {

/// What one sweep could and could not have seen. Space is free only where it could have: lost
/// packets, shadows and the blind ring round the car are all unknown.
class Visibility {
 public:
  static constexpr std::size_t kBearings = 720;
  static constexpr double kFarthestM = 96.0;

  /// Sees nothing.
  Visibility() = default;
  Visibility(const hal::VelodyneGeometry& geometry, const Frame3& sensor,
             const hal::VelodyneSweep& sweep, std::span<const RaisedCell> raised);

  /// For a sweep from which nothing is missing.
  Visibility(double lowest_elevation_rad, const Frame3& sensor, std::span<const RaisedCell> raised);

  /// Ends the view where a crest would hide a car, or a hill would lift it above the highest beam.
  void follow(const Ground& ground, double highest_elevation_rad);

  /// Ends the view in each direction at the distance that is given for it.
  void limit_reach(const std::function<double(Vec2)>& reach_m);

  [[nodiscard]] bool is_on_level_ground() const { return is_on_level_ground_; }

  /// How far, in the direction of `point`, enough data arrived to be sure of finding a car.
  [[nodiscard]] double reach_m(Vec2 point) const;
  /// Whether a car at `point` would have shown, over whatever stands in front of it.
  [[nodiscard]] bool could_see_car_at(Vec2 point) const;
  /// Whether nothing that hides any of a car stands in front of `point`.
  [[nodiscard]] bool is_in_the_open(Vec2 point) const;
  /// Whether beams went on past `point`, so that nothing as tall as a road user was there.
  [[nodiscard]] bool saw_through(Vec2 point) const;
  /// The same for an adult or a rider, who would have shown over a rail.
  [[nodiscard]] bool saw_over_rails(Vec2 point) const;
  /// Whether something this tall at `point` would have shown.
  [[nodiscard]] bool could_see(Vec2 point, double top_m) const;

 private:
  struct Bearing {
    float reach_m = 0.0F;
    float first_raised_m = 0.0F;
    float first_tall_m = 0.0F;
    float first_over_rails_m = 0.0F;
    /// One bit for each step of range in which a car would be hidden.
    std::uint64_t shadows = 0;
  };

  void measure_coverage(const hal::VelodyneGeometry& geometry, const Frame3& sensor,
                        const hal::VelodyneSweep& sweep);
  void cast_shadow(const RaisedCell& cell);
  [[nodiscard]] bool is_clear_beyond(Vec2 point, float Bearing::*first_m) const;
  [[nodiscard]] const Bearing& towards(Vec2 point) const;

  Vec2 origin_;
  double height_m_ = 0.0;
  /// How much the lowest beam drops in a metre.
  double steepest_slope_ = 1.0;
  bool is_on_level_ground_ = true;
  std::array<Bearing, kBearings> bearings_{};
};

}  // namespace fourway::autonomy
