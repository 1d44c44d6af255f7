#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "common/math/pose.h"

namespace fourway::opendrive {

struct Cubic {
  double a = 0.0;
  double b = 0.0;
  double c = 0.0;
  double d = 0.0;

  [[nodiscard]] double at(double x) const { return a + x * (b + x * (c + x * d)); }
  [[nodiscard]] double slope_at(double x) const { return b + x * (2.0 * c + x * 3.0 * d); }
};

/// What holds along a road from `s_m` until the next record.
template <typename Value>
struct Record {
  double s_m = 0.0;
  Value value{};
};

template <typename Value>
using Records = std::vector<Record<Value>>;

/// Null before the first. They must be in order.
template <typename Value>
const Record<Value>* record_at(const Records<Value>& records, double s_m) {
  const auto next = std::partition_point(records.begin(), records.end(),
                                         [&](const Record<Value>& one) { return one.s_m <= s_m; });
  return next == records.begin() ? nullptr : &*(next - 1);
}

/// One piece of a road's reference line, by the distance along it.
class Geometry {
 public:
  Geometry() = default;
  /// The curvature changes evenly. A line and an arc are spirals too.
  static Geometry spiral(const Pose& start, double length_m, double first_per_m, double last_per_m);
  /// (u(p), v(p)) in the frame of `start`. It ends at `last_p`, whatever its true length is by
  /// then. Without that, p is never more than the distance.
  static Geometry cubic(const Pose& start, double length_m, Cubic u, Cubic v,
                        std::optional<double> last_p);

  /// Past its end it goes straight on.
  [[nodiscard]] Pose pose_at(double along_m) const;
  [[nodiscard]] double length_m() const { return length_m_; }

 private:
  [[nodiscard]] Vec2 spiral_direction(double along_m) const;
  [[nodiscard]] Vec2 spiral_chord(double from_m, double to_m) const;
  [[nodiscard]] Pose on_spiral(double along_m) const;
  [[nodiscard]] double arc_length_m(double from_p, double to_p) const;
  [[nodiscard]] Pose on_cubic(double along_m) const;

  Pose start_;
  double length_m_ = 0.0;
  double curvature_per_m_ = 0.0;
  double sharpness_per_m2_ = 0.0;
  Cubic u_;
  Cubic v_;
  /// A cubic's true length over its stated one.
  double stretch_ = 1.0;
  /// Neither curve has a closed form. So a spiral keeps its places at even steps of distance, and a
  /// cubic its distances at even steps of p, and only the rest of a step is integrated each time.
  double step_ = 0.0;
  std::vector<Vec2> places_;
  std::vector<double> distances_m_;
};

}  // namespace fourway::opendrive
