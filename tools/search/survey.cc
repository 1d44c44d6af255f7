#include "tools/search/survey.h"

#include "tools/process/interrupt.h"

namespace fourway::tools {
namespace {

constexpr std::size_t kMostBins = 10;
constexpr std::size_t kMostPlaces = 3000;

std::size_t bins_of(const Dimension& dimension) {
  if (!dimension.is_ordered) return dimension.levels;
  return dimension.levels == 0 ? kMostBins : std::min(dimension.levels, kMostBins);
}

void count(const Trial& trial, Coverage& coverage) {
  const std::uint64_t finds = trial.finding.is_find() ? 1 : 0;
  ++coverage.runs;
  coverage.finds += finds;
  coverage.set_aside += trial.finding.is_set_aside() ? 1U : 0U;
  coverage.time_s += to_seconds(trial.last_tick - trial.first_tick);
  coverage.distance_m += trial.distance_m;
  if (trial.place && coverage.places.size() < kMostPlaces) coverage.places.push_back(*trial.place);
  for (std::size_t i = 0; i < std::min(coverage.bins.size(), trial.candidate.point.size()); ++i) {
    Coverage::Bin& bin =
        coverage.bins[i][level_of(trial.candidate.point[i], coverage.bins[i].size())];
    ++bin.runs;
    bin.finds += finds;
  }
}

Group& group_for(const Finding& finding, std::vector<Group>& groups) {
  const auto found = std::find_if(groups.begin(), groups.end(), [&](const Group& group) {
    return group.example.finding.category == finding.category &&
           group.example.finding.kind == finding.kind;
  });
  return found == groups.end() ? groups.emplace_back() : *found;
}

}  // namespace

Survey::Survey(const SearchPlan& search_plan, const SearchFolder& folder) : plan(&search_plan) {
  for (const Target& target : plan->targets()) {
    Coverage& coverage = targets.emplace_back();
    for (const Dimension& dimension : target.dimensions())
      coverage.bins.emplace_back(bins_of(dimension));
  }
  for (const Hunt& hunt : plan->hunts()) {
    InterruptWatch::throw_if_interrupted();
    for (const Trial& trial : folder.trials_of(hunt)) add(*hunt.target, trial);
  }
}

void Survey::add(const Target& target, const Trial& trial) {
  count(trial, total);
  count(trial, targets[static_cast<std::size_t>(&target - plan->targets().data())]);
  if (!target.base.request.driver_command) saved_s += to_seconds(trial.first_tick);
  const auto join = [&](Group& group) {
    if (group.count++ == 0) group = {1, total.runs, &target, trial};
  };
  if (trial.finding.is_find()) {
    find_runs.push_back(total.runs);
    join(group_for(trial.finding, kinds));
  } else if (trial.finding.is_set_aside()) {
    join(group_for(trial.finding, set_aside));
  } else {
    for (const std::string& rule : trial.rules) join(rules[rule]);
  }
}

}  // namespace fourway::tools
