#include "tools/batch/plan.h"

#include <fmt/core.h>
#include <algorithm>
#include <filesystem>
#include <fstream>
#include <set>

#include "common/math/hash.h"
#include "common/text/words.h"
#include "sim/openscenario/files.h"
#include "tools/batch/combinations.h"
#include "tools/inputs/prepare.h"
#include "tools/options/options.h"
#include "tools/process/child.h"
#include "tools/session/setup.h"

namespace fourway::tools {
namespace {

constexpr std::uint64_t kMostSeeds = 10'000'000;
constexpr std::size_t kMostCases = 2000;
constexpr std::size_t kLongestStemBytes = 120;
constexpr std::uintmax_t kLargestHashedBytes = 1U << 30U;

/// Splits at the commas that are in no brackets or quotes, so that a value can be any JSON.
std::vector<std::string> split_values(std::string_view text) {
  std::vector<std::string> values(1);
  int depth = 0;
  bool is_quoted = false;
  for (const char letter : text) {
    if (letter == '"' && !values.back().ends_with('\\')) is_quoted = !is_quoted;
    if (!is_quoted && (letter == '[' || letter == '{')) ++depth;
    if (!is_quoted && (letter == ']' || letter == '}')) --depth;
    if (letter == ',' && depth == 0 && !is_quoted) {
      values.emplace_back();
    } else {
      values.back() += letter;
    }
  }
  return values;
}

void limit_cases(std::size_t count) {
  if (count > kMostCases)
    throw InputError(
        fmt::format("scenarios, drivers and --vary make over {} combinations", kMostCases));
}

std::vector<std::vector<std::string>> variations_of(const std::vector<std::string>& varied) {
  std::vector<std::vector<std::string>> variations(1);
  std::set<std::string> keys;
  for (const std::string& option : varied) {
    const std::size_t equals = option.find('=');
    if (equals == std::string::npos)
      throw InputError("--vary " + quote(option) + ": expected KEY=A,B,C");
    const std::string key(trim(option.substr(0, equals)));
    if (!keys.insert(key).second) throw InputError("--vary: " + quote(key) + " is given twice");
    const std::vector<std::string> values = split_values(option.substr(equals + 1));
    limit_cases(variations.size() * values.size());
    for (const std::vector<std::string>& before : std::exchange(variations, {})) {
      for (const std::string& value : values)
        variations.emplace_back(before).push_back(fmt::format("{}={}", key, trim(value)));
    }
  }
  return variations;
}

/// The common request, once with each driver.
std::vector<RunRequest> with_each_driver(const BatchRequest& batch) {
  std::vector<RunRequest> requests;
  for (const std::string& list : batch.drivers) {
    std::error_code error;
    for (const std::string& name :
         std::filesystem::exists(list, error) ? std::vector{list} : split_values(list))
      requests.emplace_back(batch.common).driver = name;
  }
  for (const std::string& command : batch.driver_commands)
    requests.emplace_back(batch.common).driver_command = command;
  if (requests.empty()) requests.push_back(batch.common);
  return requests;
}

std::uint64_t hash_of_file(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error) ||
      std::filesystem::file_size(path, error) > kLargestHashedBytes)
    return 0;
  std::ifstream file(path, std::ios::binary);
  std::string block(1U << 16U, '\0');
  Hasher hasher;
  while (file.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0)
    hasher.add(std::string_view(block).substr(0, static_cast<std::size_t>(file.gcount())));
  return hasher.value();
}

/// With its folder, if another of the batch's files has the same name.
std::string name_of_distribution(const std::filesystem::path& path, const BatchRequest& batch) {
  const auto namesakes = std::count_if(
      batch.scenarios.begin(), batch.scenarios.end(),
      [&](const std::filesystem::path& other) { return other.stem() == path.stem(); });
  return namesakes > 1 ? path.parent_path().filename() / path.stem() : path.stem();
}

std::uint64_t hash_of_story(const RunInputs& inputs) {
  if (!inputs.story) return 0;
  Hasher hasher;
  hasher.add(inputs.story->scenario.text);
  for (const SourceFile& catalog : inputs.story->catalogs) hasher.add(catalog.text);
  return hasher.value();
}

bool has_same_files(const Case& a, const Case& b) {
  return a.inputs.map.text == b.inputs.map.text &&
         hash_of_story(a.inputs) == hash_of_story(b.inputs);
}

std::string stem_of(const Case& one, std::set<std::string>& taken) {
  std::string plain =
      (one.inputs.scenario_name + "-" + label_of({&one, 1})).substr(0, kLongestStemBytes);
  if (one.combination) plain += fmt::format("-{}", *one.combination);
  std::replace_if(
      plain.begin(), plain.end(),
      [](unsigned char letter) {
        return std::isalnum(letter) == 0 && letter != '-' && letter != '.';
      },
      '_');
  std::string stem = plain;
  for (int number = 2; !taken.insert(to_lower(stem)).second; ++number)
    stem = fmt::format("{}.{}", plain, number);
  return stem;
}

}  // namespace

std::string fingerprint_of(const Case& one) {
  static const std::uint64_t kBuild = hash_of_file("/proc/self/exe");
  const RunInputs& inputs = one.inputs;
  Hasher hasher;
  hasher.add(kBuild, inputs.scenario_name, inputs.driver_name, one.variation, inputs.settings,
             inputs.scenario.text, inputs.map.text, inputs.mdf ? inputs.mdf->text : "",
             inputs.driver.text, inputs.vehicle.text, hash_of_story(inputs), one.request.observed);
  if (one.request.driver_timeout_s) hasher.add(*one.request.driver_timeout_s);
  // Of an outside driver, the files that its command names are all that can be known.
  for (const std::string& file : files_named_in(one.request.driver_command.value_or("")))
    hasher.add(hash_of_file(file));
  return fmt::format("{:016x}", hasher.value());
}

Seeds::Seeds(std::string_view text) {
  for (const std::string_view part : split(text, ',')) {
    const std::size_t dash = part.find('-', 1);
    const std::size_t dots = std::min(part.find(".."), dash);
    const auto read = [](std::string_view word) {
      return Options::read_number<std::uint64_t>("--seeds", trim(word), 0, UINT64_MAX);
    };
    const std::uint64_t first = read(part.substr(0, dots));
    const std::uint64_t last =
        dots == std::string_view::npos ? first : read(part.substr(dots + (dots == dash ? 1 : 2)));
    if (last < first) throw InputError("--seeds: " + quote(part) + " runs backwards");
    if (last - first >= kMostSeeds - size_)
      throw InputError(fmt::format("--seeds: over the limit of {}", kMostSeeds));
    size_ += last - first + 1;
    ranges_.emplace_back(first, last);
  }
  std::sort(ranges_.begin(), ranges_.end());
  for (std::size_t i = 1; i < ranges_.size(); ++i) {
    if (ranges_[i].first <= ranges_[i - 1].second)
      throw InputError(fmt::format("--seeds: {} is given twice", ranges_[i].first));
  }
}

std::uint64_t Seeds::operator[](std::uint64_t index) const {
  auto range = ranges_.begin();
  for (; index > range->second - range->first; ++range) index -= range->second - range->first + 1;
  return range->first + index;
}

std::string Case::label() const {
  return variation.empty() ? inputs.driver_name : inputs.driver_name + " " + join(variation, " ");
}

std::vector<std::string> Case::fixed_settings() const {
  return {inputs.settings.begin(), inputs.settings.end() - std::ssize(variation)};
}

std::vector<std::string> shared_options(const RunRequest& request) {
  std::vector<std::string> words;
  const auto add = [&](const char* name, const auto& value) {
    if (value) words.insert(words.end(), {name, fmt::format("{}", *value)});
  };
  add("--map", request.map);
  add("--drive-on", request.drive_on);
  add("--mdf", request.mdf);
  add("--data", request.data_folder);
  add("--start", request.start);
  for (const std::string& place : request.destinations) add("--to", &place);
  add("--traffic", request.traffic);
  add("--conditions", request.conditions);
  add("--ego", request.ego);
  if (request.is_scripted) words.emplace_back("--scripted");
  add("--vehicle-profile", request.vehicle_profile);
  add("--duration", request.duration_s);
  if (!request.observed.empty())
    words.insert(words.end(), {"--observe", join(request.observed, ",")});
  add("--driver-timeout", request.driver_timeout_s);
  for (const std::string& setting : request.settings) add("--set", &setting);
  return words;
}

std::string PlannedRun::command() const {
  const RunRequest& request = of->request;
  std::string line = "fourway run";
  if (request.scenario) line += " " + shell_word(*request.scenario);
  line += fmt::format(" --seed {}", seed);
  if (request.driver) line += " --driver " + shell_word(*request.driver);
  if (request.driver_command) line += " --driver-cmd " + shell_word(*request.driver_command);
  for (const std::string& word : shared_options(request)) line += " " + shell_word(word);
  return line;
}

void Plan::add_case(Case one, const Library& library, Warnings* warnings) {
  one.request.settings.insert(one.request.settings.end(), one.variation.begin(),
                              one.variation.end());
  for (const std::string& setting : one.request.settings) {
    if (key_of_setting(setting) == "seed")
      throw InputError(quote(setting) + ": a batch takes its seeds from --seeds");
  }
  const std::string name = one.inputs.scenario_name;
  one.inputs = gather_inputs(one.request, library);
  if (one.combination) one.inputs.scenario_name = name;
  // A combination has been read already, and to stage thousands would take minutes.
  const bool is_like_last =
      one.combination && warnings == nullptr && has_same_files(one, cases_.back());
  if (is_like_last) {
    one.inputs.story = cases_.back().inputs.story;
  } else if (warnings != nullptr) {
    prepare(one.inputs, *warnings);
  } else {
    prepare_quietly(one.inputs);
  }
  cases_.push_back(std::move(one));
}

void Plan::add_scenario(const BatchRequest& request, const std::optional<std::string>& scenario,
                        const Library& library, Warnings& warnings) {
  RunRequest common = request.common;
  common.scenario = scenario;
  common.seed = seeds_[0];
  const std::optional<Combinations> drawn =
      read_combinations(common, request.sample, library, warnings);
  if (request.sample && !drawn)
    throw InputError("--sample is for OpenSCENARIO parameter distributions alone");
  const std::size_t first = cases_.size();
  for (const RunRequest& driven : with_each_driver(request)) {
    for (const std::vector<std::string>& variation : variations_of(request.varied)) {
      for (const Combination& combination : drawn ? drawn->kept : std::vector<Combination>(1)) {
        Case one{driven, {}, combination.settings, {}, {}};
        one.variation.insert(one.variation.end(), variation.begin(), variation.end());
        one.request.scenario = drawn ? drawn->scenario_path : scenario;
        one.request.seed = common.seed;
        one.inputs.scenario_name = name_of_distribution(scenario.value_or(""), request);
        if (drawn) one.combination = combination.number;
        add_case(std::move(one), library, cases_.size() == first ? &warnings : nullptr);
      }
    }
  }
}

Plan::Plan(const BatchRequest& request, const Library& library, Warnings& warnings)
    : seeds_(request.seeds.value_or("1")) {
  std::vector<std::optional<std::string>> scenarios(request.scenarios.begin(),
                                                    request.scenarios.end());
  if (scenarios.empty()) scenarios.emplace_back();
  limit_cases(scenarios.size() * with_each_driver(request).size() *
              variations_of(request.varied).size());
  for (const std::optional<std::string>& scenario : scenarios)
    add_scenario(request, scenario, library, warnings);
  std::stable_sort(cases_.begin(), cases_.end(), [](const Case& a, const Case& b) {
    return std::tie(a.inputs.scenario_name, a.inputs.driver_name) <
           std::tie(b.inputs.scenario_name, b.inputs.driver_name);
  });
  std::set<std::string> names;
  std::set<std::string> stems;
  for (std::size_t i = 0; i < cases_.size(); ++i) {
    Case& one = cases_[i];
    if (!request.seeds && !one.inputs.story) throw InputError("--seeds is required");
    if (!names.insert(one.inputs.scenario_name + "\n" + one.label()).second)
      throw InputError(fmt::format("{} with {} is asked for twice; files need different names",
                                   quote(one.inputs.scenario_name), quote(one.label())));
    one.fingerprint = fingerprint_of(one);
    one.stem = stem_of(one, stems);
    if (i == 0 || one.inputs.scenario_name != cases_[i - 1].inputs.scenario_name)
      scenario_starts_.push_back(i);
  }
  scenario_starts_.push_back(cases_.size());
}

PlannedRun Plan::operator[](std::uint64_t index) const {
  const auto next =
      std::upper_bound(scenario_starts_.begin(), scenario_starts_.end(), index / seeds_.size());
  const std::size_t first = *(next - 1);
  const std::uint64_t within = index - first * seeds_.size();
  return {&cases_[first + within % (*next - first)], seeds_[within / (*next - first)]};
}

std::vector<Cases> rows_of(Cases cases) {
  std::vector<Cases> rows;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const Case& one = cases[i];
    const bool joins = i > 0 && one.combination && cases[i - 1].combination &&
                       one.inputs.scenario_name == cases[i - 1].inputs.scenario_name &&
                       one.inputs.driver_name == cases[i - 1].inputs.driver_name;
    if (!joins) rows.push_back(cases.subspan(i, 0));
    rows.back() = {rows.back().data(), rows.back().size() + 1};
  }
  return rows;
}

}  // namespace fourway::tools
