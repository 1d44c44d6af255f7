#pragma once

#include <optional>
#include <vector>

#include "common/math/hash.h"

namespace fourway::autonomy::art2007 {

/// The paper's obstacle tracker: it follows the nearest thing in one direction along one lane, from
/// nothing but the distance to it in each sweep.
class LaneTracker {
 public:
  static constexpr std::size_t kFrames = 10;

  /// Call once a sweep, with no distance if the lane is empty.
  void update(std::optional<double> distance_m, Tick now);

  [[nodiscard]] std::optional<double> distance_m() const;
  /// How fast the distance grows; absent until a few frames agree.
  [[nodiscard]] std::optional<double> rate_mps() const { return rate_mps_; }
  [[nodiscard]] bool is_standing() const;
  /// Infinite for an empty lane or an opening gap, and zero while the rate is unknown.
  [[nodiscard]] double time_to_collision_s() const;

 private:
  struct Frame {
    Tick tick;
    double distance_m;
  };

  [[nodiscard]] bool is_plausible(double distance_m, Tick now) const;
  void estimate_rate();

  std::vector<Frame> frames_;
  std::optional<double> rate_mps_;
  int misses_ = 0;
};

}  // namespace fourway::autonomy::art2007
