#pragma once

#include <functional>

#include "common/math/rng.h"
#include "sim/openscenario/element.h"

namespace fourway::sim::openscenario {

bool is_distribution(const SourceFile& file);

/// A <ParameterValueDistribution>: the combinations of values that a scenario is to be run with.
class Distribution {
 public:
  /// `seed` is for a stochastic one that has none of its own. Throws InputError.
  Distribution(const SourceFile& file, std::uint64_t seed);

  /// As the file spells it.
  [[nodiscard]] const std::string& scenario_path() const { return scenario_path_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] Assignments operator[](std::uint64_t index) const;
  /// What can be varied apart, and the values of each. Those of a stochastic one are `draws` of it.
  [[nodiscard]] std::vector<std::vector<Assignments>> axes(std::uint64_t draws) const;

 private:
  using Draw = std::function<std::string(Rng&)>;

  void read_deterministic(const Element& all);
  void read_stochastic(const Element& all);

  std::string scenario_path_;
  std::uint64_t size_ = 1;
  std::uint64_t seed_;
  /// A combination takes one entry of each. The last changes fastest.
  std::vector<std::vector<Assignments>> axes_;
  std::vector<std::pair<std::string, Draw>> draws_;
};

}  // namespace fourway::sim::openscenario
