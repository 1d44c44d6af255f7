#pragma once

#include <string>
#include <vector>

namespace fourway::test {

// The traffic's drivers and people, measured as the recordings and the manual measure real ones.
// Lists of measurements come in rising order.

double percentile(const std::vector<double>& sorted, double percent);

struct Spreads {
  std::vector<double> recorded;
  std::vector<double> simulated;
};

/// Our drivers follow the leaders of the NGSIM episodes, from each episode's first row. The first
/// 10 s are left out of both lists, so that the start does not count as agreement.
Spreads time_gaps_s();

/// Each person's median speed while above 0.3 m/s: ETH's and SinD's together, and our adults'.
Spreads walking_speeds_mps();

struct Movement {
  std::string name;
  /// By the Highway Capacity Manual.
  double critical_s;
  std::string from;
  std::string to;
  /// The start of the lane that it gives way to.
  std::string main_road;
};

const std::vector<Movement>& movements();

/// The fraction of 40 drivers who go between two cars that pass this long apart, at 25 mph.
double fraction_accepting(const Movement& movement, double headway_s);

}  // namespace fourway::test
