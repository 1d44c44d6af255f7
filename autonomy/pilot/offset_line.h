#pragma once

#include <vector>

#include "common/math/hash.h"

namespace fourway::autonomy {

/// How far to the left of the path the front axle should be, at each station from a little behind
/// the car to well ahead.
class OffsetLine {
 public:
  static constexpr double kStepM = 1.5;

  /// The same offset everywhere.
  explicit OffsetLine(double left_m = 0.0) : rows_m_{left_m}, smooth_m_{left_m} {}
  OffsetLine(double start_m, std::vector<double> rows_m);

  /// What the car steers by. The rows come in steps, which are smoothed away.
  [[nodiscard]] double at(double station_m) const { return interpolate(smooth_m_, station_m); }
  [[nodiscard]] double row_at(double station_m) const { return interpolate(rows_m_, station_m); }
  /// The offset between two stations that is furthest from the path.
  [[nodiscard]] double widest_m(double from_m, double to_m) const;
  [[nodiscard]] double last_m() const { return rows_m_.back(); }

  void hash_into(Hasher& hasher) const { hasher.add(rows_m_); }

 private:
  [[nodiscard]] double interpolate(const std::vector<double>& values_m, double station_m) const;

  double start_m_ = 0.0;
  std::vector<double> rows_m_;
  std::vector<double> smooth_m_;
};

}  // namespace fourway::autonomy
