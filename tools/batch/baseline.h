#pragma once

#include <map>
#include <set>
#include "tools/batch/plan.h"
#include "tools/batch/result.h"

namespace fourway::tools {

/// An earlier batch, to compare runs with.
class Baseline {
 public:
  /// Reads the `summary.json` in a folder, or that file itself. Throws InputError if it cannot, or
  /// if it has no run in common with the plan.
  Baseline(const std::string& path, const Plan& plan);

  enum class Change : std::uint8_t { kNew, kSame, kBetter, kWorse };
  struct Comparison {
    Change change = Change::kNew;
    /// How the run went before.
    std::string before;
  };
  [[nodiscard]] Comparison compare(const PlannedRun& run, const Result& result) const;

 private:
  /// A greater one is better.
  using Merit = std::tuple<Result::Grade, int, std::int64_t>;
  struct Earlier {
    Merit merit;
    std::string summary;
  };
  /// The scenario, the variation and the seed.
  using Key = std::tuple<std::string, std::string, std::uint64_t>;

  static Merit merit_of(const Result& result);
  [[nodiscard]] const Earlier* find(const PlannedRun& run) const;

  std::map<std::string, std::map<Key, Earlier>> by_driver_;
  /// When each batch has one driver, they are compared whatever they are called.
  bool has_one_driver_ = false;
};

}  // namespace fourway::tools
