#pragma once

#include <map>

#include "tools/search/search_folder.h"

namespace fourway::tools {

/// Runs that have something in common, and one of them.
struct Group {
  std::uint64_t count = 0;
  /// Counted from 1.
  std::uint64_t first_run = 0;
  const Target* target = nullptr;
  Trial example;
};

/// What was tried of one target.
struct Coverage {
  struct Bin {
    std::uint64_t runs = 0;
    std::uint64_t finds = 0;
  };

  std::uint64_t runs = 0;
  std::uint64_t finds = 0;
  std::uint64_t set_aside = 0;
  double time_s = 0.0;
  double distance_m = 0.0;
  /// For each dimension: its levels, or if it is ordered up to ten equal parts.
  std::vector<std::vector<Bin>> bins{};
  /// Of the first few thousand situations.
  std::vector<Vec2> places{};
};

/// All the journals of a search, summed up.
struct Survey {
  Survey(const SearchPlan& plan, const SearchFolder& folder);

  const SearchPlan* plan;
  Coverage total;
  /// In the order of the plan's targets.
  std::vector<Coverage> targets;
  /// In the order in which they were first found.
  std::vector<Group> kinds;
  std::vector<Group> set_aside;
  /// The runs that broke each rule, by its code.
  std::map<std::string, Group> rules;
  /// The number of each run that was a find.
  std::vector<std::uint64_t> find_runs;
  /// Simulated time that branching from snapshots has saved.
  double saved_s = 0.0;

 private:
  void add(const Target& target, const Trial& trial);
};

}  // namespace fourway::tools
