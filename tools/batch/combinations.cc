#include "tools/batch/combinations.h"

#include <fmt/core.h>

#include <filesystem>

#include "common/text/json_writer.h"
#include "common/text/paths.h"
#include "common/text/words.h"
#include "tools/inputs/story_inputs.h"

namespace fourway::tools {
namespace {

namespace osc = sim::openscenario;

/// A shuffle of the numbers under a size that is made as it is drawn from, as Fisher and Yates's.
class Shuffle {
 public:
  Shuffle(std::uint64_t size, std::uint64_t seed)
      : left_(size), rng_(Rng::derive(seed, Stream::kParameters)) {}

  std::uint64_t draw() {
    const std::uint64_t place = rng_.next() % left_;
    const std::uint64_t drawn = at(place);
    moved_[place] = at(--left_);
    return drawn;
  }

 private:
  [[nodiscard]] std::uint64_t at(std::uint64_t place) const {
    const auto found = moved_.find(place);
    return found == moved_.end() ? place : found->second;
  }

  std::uint64_t left_;
  Rng rng_;
  std::map<std::uint64_t, std::uint64_t> moved_;
};

/// Returns the complaint if they break a constraint. Any other defect is an error.
std::optional<std::string> try_out(RunRequest request, const std::vector<std::string>& settings,
                                   const Library& library) {
  request.settings.insert(request.settings.end(), settings.begin(), settings.end());
  try {
    Warnings given_later;
    read_story_of(gather_inputs(request, library), given_later);
    return std::nullopt;
  } catch (const osc::BrokenConstraint& broken) {
    return broken.what();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} (with {})", error.what(), join(settings, " ")));
  }
}

}  // namespace

/// Text goes in quotes where a setting would take it for a list or the like.
std::vector<std::string> settings_for(const osc::Assignments& values) {
  std::vector<std::string> settings;
  for (const auto& [name, value] : values) {
    const bool is_plain = !value.empty() && value != "null" && value.find_first_of("[{\"") != 0;
    settings.push_back(fmt::format("parameters.{}={}", name,
                                   is_plain ? value : trim(JsonWriter().text(value).str())));
  }
  return settings;
}

std::optional<DistributionFile> read_distribution(const RunRequest& request,
                                                  const Library& library) {
  if (!request.scenario) return std::nullopt;
  const std::string path = library.scenario_path(*request.scenario);
  const std::optional<SourceFile> file = read_if_openscenario(path);
  if (!file || !osc::is_distribution(*file)) return std::nullopt;
  const osc::Distribution all(*file, request.seed.value_or(1));
  return DistributionFile{
      *file, all,
      resolve_path(std::filesystem::path(path).parent_path(), all.scenario_path())
          .lexically_normal()};
}

std::optional<Combinations> read_combinations(const RunRequest& request,
                                              std::optional<std::uint64_t> sample,
                                              const Library& library, Warnings& warnings) {
  const std::optional<DistributionFile> file = read_distribution(request, library);
  if (!file) return std::nullopt;
  const std::string& path = file->source.name;
  const osc::Distribution& all = file->all;
  if (!sample && all.size() > kMostCombinations)
    throw InputError(located(path, 0,
                             fmt::format("has {} combinations, and {} is the limit; use --sample",
                                         all.size(), kMostCombinations)));
  Combinations result{file->scenario_path, {}};
  RunRequest one = request;
  one.scenario = result.scenario_path;
  Shuffle shuffle(all.size(), request.seed.value_or(1));
  std::set<std::vector<std::string>> seen;
  std::uint64_t dropped = 0;
  std::string complaint;
  for (std::uint64_t i = 0;
       i < all.size() && result.kept.size() != sample && i - result.kept.size() < kMostCombinations;
       ++i) {
    const std::uint64_t number = sample ? shuffle.draw() : i;
    std::vector<std::string> settings = settings_for(all[number]);
    if (!seen.insert(settings).second) continue;
    if (const std::optional<std::string> broken = try_out(one, settings, library)) {
      if (dropped++ == 0) complaint = *broken;
    } else {
      result.kept.push_back({number, std::move(settings)});
    }
  }
  if (result.kept.empty())
    throw InputError(
        located(path, 0, "has no combination that keeps its constraints: " + complaint));
  if (dropped > 0)
    warnings.push_back(
        located(path, 0,
                fmt::format("{} of {} combinations break a constraint and are dropped", dropped,
                            dropped + result.kept.size())));
  std::sort(result.kept.begin(), result.kept.end(),
            [](const Combination& a, const Combination& b) { return a.number < b.number; });
  return result;
}

}  // namespace fourway::tools
