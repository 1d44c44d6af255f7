#pragma once

#include <array>
#include <span>

#include "autonomy/perception/lidar/fused_scan.h"
#include "common/road/road_map.h"

namespace fourway::autonomy::art2007 {

/// The paper's model of an intersection: for each degree ahead, the range to whatever was waiting
/// at another stop line when we arrived. It is our turn when all of those have gone.
class PrecedenceBins {
 public:
  static constexpr std::size_t kBins = 180;

  /// Call once a sweep, from the moment that the car stops.
  void update(const FusedScan& scan, const RoadMap& map, std::span<const NodeId> stops);

  /// Not until the first sweeps have been gathered.
  [[nodiscard]] bool is_clear() const;
  /// How many of the stop lines still have a car with precedence.
  [[nodiscard]] int cars_ahead() const;

 private:
  struct Bin {
    /// Zero when nothing with precedence is, or is any longer, in this direction.
    double range_m = 0.0;
    std::size_t stop = 0;
    int sweeps_gone = 0;
  };

  std::array<Bin, kBins> bins_{};
  int sweeps_ = 0;
};

}  // namespace fourway::autonomy::art2007
