#pragma once

#include <array>
#include <optional>
#include <vector>

#include "common/math/hash.h"

namespace fourway::autonomy {

/// How far a line of the map was found from where the map has it.
struct LineOffset {
  /// On the map.
  Vec2 place;
  /// Square to the line. The offset is measured along it.
  Vec2 normal;
  double offset_m = 0.0;
  double sigma_m = 0.0;
  /// What the offset gains from a metre of gutter, and from a radian of the camera's yaw and pitch.
  double per_gutter = 0.0;
  double per_yaw_m = 0.0;
  double per_pitch_m = 0.0;
};

/// The lane Kalman filter: how the map has to be shifted to lie on the road as the sensors see it.
///
/// In: offsets of lines. Out: the shift at any place, in the map frame.
/// The shift is g + c(p). The GPS's offset g is the same everywhere, and wanders with time. The
/// map's error c is a Gaussian process over places: it is kept at knots, which are laid where lines
/// are seen, and between them is k(p)' K^-1 c. So it fades to nothing where nothing has been seen,
/// and the map stands as drawn. The knots follow "Sparse On-Line Gaussian Processes" (Csató
/// and Opper). It also learns the width of the gutters, and how the camera is aimed.
class LaneFilter {
 public:
  LaneFilter();

  void pass_time(double step_s);
  /// For a change that is known without seeing the road.
  void move_gps_offset(Vec2 by_m);
  /// Says where the next lines are seen from. A car that stands sees the same errors again and
  /// again, which would add up. So it only follows the GPS's drift across the lines.
  void look_from(Vec2 place);
  /// Returns false, and changes no estimate, for an offset that is too far from the one expected.
  bool correct(const LineOffset& line);
  /// The lines that are seen belie the estimate, so it is held less firmly.
  void doubt();

  [[nodiscard]] Vec2 shift_m(Vec2 place) const;
  [[nodiscard]] Vec2 gps_offset_m() const { return {mean_[kGpsEast], mean_[kGpsNorth]}; }
  [[nodiscard]] double camera_yaw_rad() const { return mean_[kCameraYaw]; }
  /// The offset, less the one expected.
  [[nodiscard]] double surprise_m(const LineOffset& line) const;
  /// The covariance of the shift, by columns.
  [[nodiscard]] std::array<Vec2, 2> spread_m2(Vec2 place) const;
  /// Of the shift at a pose, the way that it points. A straight road leaves this large.
  [[nodiscard]] double sigma_along_m(const Pose& pose) const;

  void hash_into(Hasher& hasher) const { hasher.add(mean_); }

 private:
  /// The knots' shifts follow, east and north for each.
  enum State : std::uint8_t { kGpsEast, kGpsNorth, kGutter, kCameraYaw, kCameraPitch, kFirstKnot };
  using Vector = std::vector<double>;

  /// How the map's error at a place follows from the knots, and the variance that they leave open.
  struct Blend {
    Vector weights;
    double open_m2 = 0.0;
  };

  [[nodiscard]] Blend blend_at(Vec2 place) const;
  /// What the map's error along `normal` gains from each state.
  [[nodiscard]] Vector row_for(const Blend& blend, Vec2 normal) const;
  [[nodiscard]] Vector times_covariance(const Vector& row) const;
  [[nodiscard]] static Vector gps_part_across(const Vector& shared, Vec2 normal);
  void add_knot(Vec2 place);
  void drop_knot(std::size_t knot);
  void invert_kernel();
  void find_amplitudes();

  std::vector<Vec2> knots_;
  Vector mean_;
  std::vector<Vector> covariance_;
  /// K^-1, and K^-1 c.
  std::vector<Vector> inverse_kernel_;
  std::vector<Vec2> amplitudes_;
  std::optional<Vec2> viewed_from_;
  bool is_new_view_ = true;
};

}  // namespace fourway::autonomy
