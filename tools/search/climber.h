#pragma once

#include <span>

#include "common/math/rng.h"
#include "tools/search/space.h"

namespace fourway::tools {

/// Chooses each run from how near the earlier ones came to failing, and knows nothing of driving.
///
/// It begins at random. Then it mutates the nearest misses, and takes the mutant that a `Surrogate`
/// likes best. When that gets no nearer, it starts over.
class Climber {
 public:
  /// `dimensions` must outlive it.
  Climber(std::span<const Dimension> dimensions, Rng rng) : dimensions_(dimensions), rng_(rng) {}

  Candidate propose();
  Candidate at_random();
  void note(const Candidate& candidate, const Margins& margins);
  /// For a candidate that could not be run.
  void note_invalid(const Candidate& candidate);
  /// After a find, more runs nearby would only find it again.
  void start_over();

 private:
  struct Sample {
    Candidate candidate;
    Margins margins;
  };

  double Margins::*choose_aim();
  Candidate mutate(Candidate parent);
  [[nodiscard]] double snapped(double value, std::size_t dimension) const;

  std::span<const Dimension> dimensions_;
  Rng rng_;
  std::vector<Sample> samples_;
  /// How many of them were run.
  std::size_t runs_ = 0;
  Margins least_;
  std::size_t runs_without_gain_ = 0;
};

}  // namespace fourway::tools
