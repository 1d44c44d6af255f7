#pragma once

#include "sim/openscenario/distribution.h"
#include "tools/inputs/inputs.h"

namespace fourway::tools {

struct DistributionFile {
  SourceFile source;
  sim::openscenario::Distribution all;
  std::string scenario_path;
};

/// Nothing if `request.scenario` is no OpenSCENARIO parameter distribution. Throws InputError.
std::optional<DistributionFile> read_distribution(const RunRequest& request,
                                                  const Library& library);

/// KEY=VALUE for each parameter.
std::vector<std::string> settings_for(const sim::openscenario::Assignments& values);

/// One set of values from an OpenSCENARIO parameter distribution.
struct Combination {
  /// Its place in the distribution.
  std::uint64_t number = 0;
  /// KEY=VALUE for each parameter.
  std::vector<std::string> settings;
};

struct Combinations {
  std::string scenario_path;
  /// In the distribution's order.
  std::vector<Combination> kept;
};

/// Nothing if `request.scenario` is no distribution. Otherwise those of its combinations that keep
/// their constraints: all, or `sample` of them as `request.seed` chooses. Throws InputError.
std::optional<Combinations> read_combinations(const RunRequest& request,
                                              std::optional<std::uint64_t> sample,
                                              const Library& library, Warnings& warnings);

/// The most runs of one distribution, with one seed and one driver.
inline constexpr std::uint64_t kMostCombinations = 100'000;

}  // namespace fourway::tools
