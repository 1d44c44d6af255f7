#include "tools/search/search_plan.h"

#include <fmt/core.h>

#include <filesystem>
#include <set>

#include "common/maps/map_file.h"
#include "tools/batch/combinations.h"
#include "tools/inputs/prepare.h"
#include "tools/search/climber.h"
#include "tools/search/situation.h"

namespace fourway::tools {
namespace {

/// Long enough to climb to a failure more than once, and short enough to share among cores.
constexpr std::uint64_t kRunsInHunt = 100;
/// The most random points that are tried, to find one that can be staged.
constexpr int kTriesForValid = 200;

bool is_map(const std::string& path) {
  std::error_code error;
  return std::filesystem::is_regular_file(path, error) && !path.ends_with(".json") &&
         !path.ends_with(".xosc") && map_format_of(read_map_file(path).text);
}

/// A distribution's scenario need not run with its own values, so it is read with some that do.
RunInputs gather_valid(const Target& target, const Library& library, Warnings& warnings) {
  Climber climber(target.ranges.dimensions(), Rng());
  for (int tries = 1;; ++tries) {
    RunRequest request = target.base.request;
    for (const std::string& setting : target.ranges.settings_at(climber.at_random().point))
      request.presets.push_back(setting);
    try {
      RunInputs inputs = gather_inputs(request, library);
      Warnings its_own;
      prepare(inputs, its_own);
      for (const std::string& warning : its_own) {
        if (std::count(warnings.begin(), warnings.end(), warning) == 0) warnings.push_back(warning);
      }
      inputs.answers.reset();
      return inputs;
    } catch (const sim::openscenario::BrokenConstraint&) {
      if (tries == kTriesForValid) throw;
    }
  }
}

/// A hunt passes over values that cannot be staged, which must not be all of them.
void check_ranges(const Target& target) {
  Climber climber(target.ranges.dimensions(), Rng());
  for (int tries = 1;; ++tries) {
    const Candidate candidate = climber.at_random();
    try {
      prepare_quietly(target.inputs_for({candidate, target.ranges.settings_at(candidate.point)}));
      return;
    } catch (const InputError&) {
      if (tries == kTriesForValid) throw;
    }
  }
}

Target read_target(RunRequest request, bool invents, const Library& library, Warnings& warnings) {
  Target target;
  target.invents = invents || !request.scenario;
  const std::optional<DistributionFile> file = read_distribution(request, library);
  if (file) {
    request.scenario = file->scenario_path;
    target.ranges.add_distribution(file->all);
  }
  target.base.request = request;
  RunInputs& inputs = target.base.inputs = gather_valid(target, library, warnings);
  target.ranges.add_scenario(JsonDocument(inputs.scenario).root());
  if (file) {
    inputs.files.push_back(file->source.name);
    inputs.scenario_name = std::filesystem::path(file->source.name).stem();
  }
  check_ranges(target);
  target.name = inputs.scenario_name;
  if (target.invents) target.name += request.scenario ? ", invented" : ", map";
  if (request.conditions) target.name += ", " + *request.conditions;
  target.base.fingerprint =
      fmt::format("{:016x}", hash_of(fingerprint_of(target.base), inputs.seed, target.name,
                                     file ? file->source.text : ""));
  return target;
}

std::vector<std::pair<RunRequest, bool>> requests_of(const SearchRequest& search) {
  std::vector<std::pair<RunRequest, bool>> requests;
  for (const auto& [names, invents] :
       {std::pair{&search.scenarios, false}, {&search.invented, true}}) {
    for (const std::string& name : *names) {
      RunRequest& request = requests.emplace_back(search.common, invents).first;
      std::optional<std::string>& place = is_map(name) ? request.map : request.scenario;
      if (place) throw InputError("--map: name every map as an argument, or else only this one");
      place = name;
    }
  }
  if (requests.empty()) requests.emplace_back(search.common, true);
  return requests;
}

}  // namespace

const std::vector<Dimension>& Target::dimensions() const {
  return invents ? situation_dimensions() : ranges.dimensions();
}

RunRequest Target::request_for(const Trial& trial) const {
  RunRequest request = base.request;
  request.settings.insert(request.settings.end(), trial.settings.begin(), trial.settings.end());
  return request;
}

RunInputs Target::inputs_for(const Trial& trial) const {
  // The parameters of a story may choose its map and its catalogs.
  RunInputs inputs = base.inputs.story ? gather_inputs(request_for(trial), Library::find())
                                       : with_settings(base.inputs, trial.settings);
  inputs.scenario_name = base.inputs.scenario_name;
  inputs.seed = trial.candidate.seed;
  inputs.answers = answers_for(base.request);
  return inputs;
}

std::string Target::command_for(const Trial& trial) const {
  const Case one{request_for(trial), {}, {}, {}, {}};
  return PlannedRun{&one, trial.candidate.seed}.command();
}

SearchPlan::SearchPlan(const SearchRequest& request, const Library& library, Warnings& warnings)
    : seed_(request.common.seed.value_or(1)), runs_(request.runs) {
  const auto field_runs =
      static_cast<std::uint64_t>(std::llround(request.field_fraction * static_cast<double>(runs_)));
  const std::vector<std::pair<RunRequest, bool>> requests = requests_of(request);
  std::vector<std::uint64_t> shares;
  for (const bool is_field : {false, true}) {
    const std::uint64_t share = is_field ? field_runs : runs_ - field_runs;
    if (share == 0) continue;
    shares.push_back(share);
    for (auto [one, invents] : requests) {
      one.seed = seed_;
      if (is_field) one.conditions = "field";
      targets_.push_back(read_target(one, invents, library, warnings));
    }
  }
  std::set<std::string> names;
  for (const Target& target : targets_) {
    if (!names.insert(target.name).second)
      throw InputError(quote(target.name) + " is asked for twice; files need different names");
  }
  for (std::size_t i = 0; i < shares.size(); ++i)
    share_out(std::span(targets_).subspan(i * requests.size(), requests.size()), shares[i]);
  std::stable_sort(hunts_.begin(), hunts_.end(),
                   [](const Hunt& a, const Hunt& b) { return a.number < b.number; });
  if (*std::min_element(shares.begin(), shares.end()) < requests.size())
    warnings.emplace_back("--runs is too few for every scenario to get one");
}

void SearchPlan::share_out(std::span<const Target> targets, std::uint64_t runs) {
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const std::uint64_t its_runs = runs / targets.size() + (i < runs % targets.size() ? 1 : 0);
    for (std::uint64_t number = 0; number * kRunsInHunt < its_runs; ++number)
      hunts_.push_back({&targets[i], number, std::min(kRunsInHunt, its_runs - number * kRunsInHunt),
                        hash_of(seed_, targets[i].name, number)});
  }
}

}  // namespace fourway::tools
