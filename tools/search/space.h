#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace fourway::tools {

/// One thing that a search can vary. Whatever it stands for, its values run from 0 to 1.
struct Dimension {
  /// Empty for one that means nothing by itself, and is not reported.
  std::string name;
  /// How many values it has, each with an equal part of the range; 0 if it is continuous.
  std::size_t levels = 0;
  /// Whether neighbouring levels are alike.
  bool is_ordered = true;
  /// One for each level, or for an ordered one its two ends.
  std::vector<std::string> labels{};
};

using Point = std::vector<double>;

/// All that decides one run.
struct Candidate {
  Point point;
  std::uint64_t seed = 1;

  friend bool operator==(const Candidate&, const Candidate&) = default;
};

inline std::size_t level_of(double value, std::size_t levels) {
  return std::min(static_cast<std::size_t>(value * static_cast<double>(levels)), levels - 1);
}

/// Clamps to 0..1 and rounds to the four decimals that a journal keeps, so that a hunt that is
/// resumed sees the same numbers as one that ran through.
inline double rounded_fraction(double value) {
  constexpr double kSteps = 10'000.0;
  return std::round(std::clamp(value, 0.0, 1.0) * kSteps) / kSteps;
}

/// How far a run stayed from each way of failing, from 0 for a failure to 1.
struct Margins {
  double contact = 1.0;
  double wait = 1.0;
};

}  // namespace fourway::tools
