#pragma once

#include <functional>
#include "tools/batch/baseline.h"
#include "tools/batch/store.h"
#include "tools/batch/tally.h"

namespace fourway::tools {

/// The finished runs of a batch: their totals, and a way to go through them without holding them.
class Digest {
 public:
  using Visit = std::function<void(const PlannedRun&, const Store::Kept&)>;

  /// `baseline` may be null.
  Digest(const Plan& plan, const Store& store, const Baseline* baseline);

  [[nodiscard]] const Plan& plan() const { return *plan_; }
  [[nodiscard]] const Baseline* baseline() const { return baseline_; }
  [[nodiscard]] std::uint64_t unfinished() const { return plan_->size() - total_.runs; }
  [[nodiscard]] const Tally& total() const { return total_; }
  [[nodiscard]] const Tally& of(const Case& one) const {
    return tallies_[static_cast<std::size_t>(&one - plan_->cases().data())];
  }
  [[nodiscard]] Tally of(Cases cases) const;
  [[nodiscard]] std::uint64_t count(Baseline::Change change) const {
    return changes_[static_cast<std::size_t>(change)];
  }

  /// In the plan's order.
  void for_each_run(const Visit& visit) const;
  /// In order of seed.
  void for_each_run(const Case& one, const Visit& visit) const;

 private:
  void visit_run(const PlannedRun& run, const Visit& visit) const;

  const Plan* plan_;
  const Store* store_;
  const Baseline* baseline_;
  Tally total_;
  std::vector<Tally> tallies_;
  std::array<std::uint64_t, 4> changes_{};
};

/// The command, from the batch's folder, that opens a bad run where it went wrong.
std::string command_to_open(const PlannedRun& run, const Result& result);

/// "12:34".
std::string format_minutes(std::int64_t seconds);

}  // namespace fourway::tools
