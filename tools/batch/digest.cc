#include "tools/batch/digest.h"

#include <fmt/core.h>
#include "tools/process/interrupt.h"

namespace fourway::tools {

Digest::Digest(const Plan& plan, const Store& store, const Baseline* baseline)
    : plan_(&plan), store_(&store), baseline_(baseline), tallies_(plan.cases().size()) {
  for_each_run([&](const PlannedRun& run, const Store::Kept& kept) {
    total_.add(kept.result);
    tallies_[static_cast<std::size_t>(run.of - plan.cases().data())].add(kept.result);
    if (baseline != nullptr)
      ++changes_[static_cast<std::size_t>(baseline->compare(run, kept.result).change)];
  });
}

Tally Digest::of(Cases cases) const {
  if (cases.size() == 1) return of(cases.front());
  Tally tally;
  for (const Case& one : cases)
    for_each_run(
        one, [&](const PlannedRun& /*run*/, const Store::Kept& kept) { tally.add(kept.result); });
  return tally;
}

void Digest::visit_run(const PlannedRun& run, const Visit& visit) const {
  InterruptWatch::throw_if_interrupted();
  if (const std::optional<Store::Kept> kept = store_->find(run)) visit(run, *kept);
}

void Digest::for_each_run(const Visit& visit) const {
  for (std::uint64_t index = 0; index < plan_->size(); ++index) visit_run((*plan_)[index], visit);
}

void Digest::for_each_run(const Case& one, const Visit& visit) const {
  for (std::uint64_t index = 0; index < plan_->seeds().size(); ++index)
    visit_run({&one, plan_->seeds()[index]}, visit);
}

std::string command_to_open(const PlannedRun& run, const Result& result) {
  if (result.grade == Result::Grade::kBroken) return run.command();
  return fmt::format("fourway play {} --at {}", Store::published_log(run), result.moment_s());
}

std::string format_minutes(std::int64_t seconds) {
  return fmt::format("{}:{:02}", seconds / 60, seconds % 60);
}

}  // namespace fourway::tools
