#include "autonomy/art2007/precedence_bins.h"

#include <set>

namespace fourway::autonomy::art2007 {
namespace {

constexpr int kGatheringSweeps = 4;
/// A waiting car is within this distance of its line, and has gone when the range grows by as much.
constexpr double kAtLineM = 2.0;
constexpr int kSweepsToBeGone = 3;

/// Bin 0 looks to the right and bin 179 to the left.
const std::optional<Vec2>& point_in(const FusedScan& scan, std::size_t bin) {
  return scan.nearest[(bin + FusedScan::kBeams - PrecedenceBins::kBins / 2) % FusedScan::kBeams];
}

}  // namespace

void PrecedenceBins::update(const FusedScan& scan, const RoadMap& map,
                            std::span<const NodeId> stops) {
  const bool is_gathering = sweeps_++ < kGatheringSweeps;
  for (std::size_t i = 0; i < kBins; ++i) {
    Bin& bin = bins_[i];
    const std::optional<Vec2>& point = point_in(scan, i);
    const double range_m = point ? distance(*point, scan.origin.position) : kInfinity;
    if (!is_gathering) {
      // A car that passes in front shortens the range, and so hides nobody.
      bin.sweeps_gone = range_m - bin.range_m >= kAtLineM ? bin.sweeps_gone + 1 : 0;
      if (bin.sweeps_gone >= kSweepsToBeGone) bin.range_m = 0.0;
      continue;
    }
    for (std::size_t stop = 0; point && stop < stops.size(); ++stop) {
      if (distance(*point, map.nodes[stops[stop]].pose.position) < kAtLineM &&
          (bin.range_m == 0.0 || range_m < bin.range_m)) {
        bin = {range_m, stop, 0};
      }
    }
  }
}

int PrecedenceBins::cars_ahead() const {
  std::set<std::size_t> stops;
  for (const Bin& bin : bins_) {
    if (bin.range_m > 0.0) stops.insert(bin.stop);
  }
  return static_cast<int>(stops.size());
}

bool PrecedenceBins::is_clear() const { return sweeps_ >= kGatheringSweeps && cars_ahead() == 0; }

}  // namespace fourway::autonomy::art2007
