#pragma once

#include <algorithm>
#include <cmath>

namespace fourway {

/// The height of the road under something. It is known only near a place where one road passes over
/// another, and what has none is on the same level as everything.
class Level {
 public:
  static constexpr double kHeadroomM = 3.0;
  /// What is seen at a lesser slope than this may be on the same road.
  static constexpr double kSteepestGrade = 0.09;

  Level() = default;
  explicit Level(double height_m) : height_m_(static_cast<float>(height_m)), is_known_(true) {}

  [[nodiscard]] bool is_known() const { return is_known_; }
  /// 0 unless it is known.
  [[nodiscard]] double height_m() const { return height_m_; }
  /// Whether two things, `distance_m` apart on the map, neither see nor meet each other.
  [[nodiscard]] bool is_apart_from(Level other, double distance_m = 0.0) const {
    return is_known_ && other.is_known_ &&
           std::abs(height_m() - other.height_m()) >
               std::max(kHeadroomM, kSteepestGrade * distance_m);
  }

 private:
  float height_m_ = 0.0F;
  bool is_known_ = false;
};

}  // namespace fourway
