#pragma once

#include "tools/search/finding.h"
#include "tools/search/space.h"

namespace fourway::tools {

/// One run of a search: what it was, and what came of it.
struct Trial {
  /// Its point is empty for the drive that situations are placed along.
  Candidate candidate;
  /// KEY=VALUE that, with the seed, make this run of the target's scenario.
  std::vector<std::string> settings;
  /// Of an invented situation.
  std::optional<Vec2> place{};

  Finding finding{};
  Margins margins{};
  /// The codes of the rules that were broken, each once.
  std::vector<std::string> rules{};
  /// What was watched. A branch begins at its snapshot.
  Tick first_tick = 0;
  Tick last_tick = 0;
  double distance_m = 0.0;
};

}  // namespace fourway::tools
