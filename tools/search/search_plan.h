#pragma once

#include "tools/batch/plan.h"
#include "tools/search/ranges.h"
#include "tools/search/trial.h"

namespace fourway::tools {

struct SearchRequest {
  /// What all runs share. Its seed is the search's.
  RunRequest common;
  /// To have their ranges searched. A map among them counts as one of `invented`.
  std::vector<std::string> scenarios;
  /// Scenarios and maps to invent situations in.
  std::vector<std::string> invented;
  std::uint64_t runs = 0;
  /// Of the runs, to be made under `field`.
  double field_fraction = 0.0;
};

/// One scenario or map, in one condition, searched in one way.
struct Target {
  Case base;
  /// For people to read; unique within the search.
  std::string name;
  Ranges ranges;
  bool invents = false;

  [[nodiscard]] const std::vector<Dimension>& dimensions() const;
  [[nodiscard]] RunRequest request_for(const Trial& trial) const;
  /// With a fresh start for an outside driver. Throws InputError if the settings do not fit.
  [[nodiscard]] RunInputs inputs_for(const Trial& trial) const;
  /// The command that makes that run alone.
  [[nodiscard]] std::string command_for(const Trial& trial) const;
};

/// Runs of one target, each chosen from those before it. Hunts need nothing of each other, so the
/// result does not depend on how many are made at once.
struct Hunt {
  const Target* target = nullptr;
  /// Among those of its target.
  std::uint64_t number = 0;
  /// More runs would only add to the end.
  std::uint64_t runs = 0;
  std::uint64_t seed = 0;
};

/// How a search's runs are shared out.
class SearchPlan {
 public:
  /// Reads and checks all inputs. Throws InputError.
  SearchPlan(const SearchRequest& request, const Library& library, Warnings& warnings);

  [[nodiscard]] const std::vector<Target>& targets() const { return targets_; }
  /// Runs are counted in this order: the first hunt of each target, then the second, and so on.
  [[nodiscard]] const std::vector<Hunt>& hunts() const { return hunts_; }
  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  [[nodiscard]] std::uint64_t runs() const { return runs_; }

 private:
  void share_out(std::span<const Target> targets, std::uint64_t runs);

  std::uint64_t seed_;
  std::uint64_t runs_;
  std::vector<Target> targets_;
  std::vector<Hunt> hunts_;
};

}  // namespace fourway::tools
