#pragma once

#include <optional>
#include <vector>

namespace fourway::test {

/// What one of the paper's lane trackers made of the other car in one sweep, beside the truth.
struct TrackerSample {
  double time_s = 0.0;
  double true_distance_m = 0.0;
  double true_rate_mps = 0.0;
  std::optional<double> distance_m;
  std::optional<double> rate_mps;
};

/// The paper's Figure 9: our car stands, and one comes by in the next lane at 9 m/s.
std::vector<TrackerSample> track_oncoming_car();

struct PassSamples {
  std::vector<TrackerSample> forward;
  std::vector<TrackerSample> backward;
};

/// The paper's Figure 10: our car drives up to a stalled one and passes it.
PassSamples track_pass();

}  // namespace fourway::test
