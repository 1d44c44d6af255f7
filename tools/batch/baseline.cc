#include "tools/batch/baseline.h"

#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include "common/text/words.h"
#include "tools/batch/store.h"

namespace fourway::tools {

Baseline::Merit Baseline::merit_of(const Result& result) {
  return {result.grade, result.has_passed() ? 0 : result.checkpoints_reached,
          -std::ssize(result.charges)};
}

Baseline::Baseline(const std::string& path, const Plan& plan) {
  using Json = nlohmann::ordered_json;
  std::error_code error;
  const std::string name = std::filesystem::is_directory(path, error)
                               ? (std::filesystem::path(path) / kSummaryJson).string()
                               : path;
  std::ifstream file(name);
  if (!file || !std::filesystem::is_regular_file(name, error))
    throw InputError(
        located(name, 0, "cannot read; --baseline needs the folder of a finished batch"));
  // Each run is dropped once it is read, since a summary can be larger than memory.
  const auto take = [&](int depth, Json::parse_event_t event, const Json& run) {
    constexpr int kRunDepth = 2;
    constexpr int kDeepest = 16;
    if (depth > kDeepest)
      throw InputError(located(name, 0, "is nested too deeply to be a batch's summary"));
    if (depth != kRunDepth || event != Json::parse_event_t::object_end) return true;
    const Result result = read_result({run, name, "runs"});
    const Key key{run.at("scenario").get<std::string>(),
                  join(run.value("vary", std::vector<std::string>()), " "),
                  run.at("seed").get<std::uint64_t>()};
    by_driver_[run.at("driver").get<std::string>()][key] = {merit_of(result), result.summary()};
    return false;
  };
  try {
    const Json rest = Json::parse(file, take);
    JsonValue(rest, name, "").peek_object().required("runs");
  } catch (const Json::exception&) {
    throw InputError(located(name, 0, "is cut short, or is not a batch's summary"));
  }
  has_one_driver_ = by_driver_.size() == 1 &&
                    std::all_of(plan.cases().begin(), plan.cases().end(), [&](const Case& one) {
                      return one.inputs.driver_name == plan.cases().front().inputs.driver_name;
                    });
  for (std::uint64_t index = 0; index < plan.size(); ++index) {
    if (find(plan[index]) != nullptr) return;
  }
  throw InputError(located(name, 0, "has no scenario, seed and driver in common with this batch"));
}

const Baseline::Earlier* Baseline::find(const PlannedRun& run) const {
  const auto driver =
      has_one_driver_ ? by_driver_.begin() : by_driver_.find(run.of->inputs.driver_name);
  if (driver == by_driver_.end()) return nullptr;
  const auto found =
      driver->second.find({run.of->inputs.scenario_name, join(run.of->variation, " "), run.seed});
  return found == driver->second.end() ? nullptr : &found->second;
}

Baseline::Comparison Baseline::compare(const PlannedRun& run, const Result& result) const {
  const Earlier* const earlier = find(run);
  if (earlier == nullptr) return {};
  if (earlier->merit == merit_of(result)) return {Change::kSame, earlier->summary};
  return {earlier->merit < merit_of(result) ? Change::kBetter : Change::kWorse, earlier->summary};
}

}  // namespace fourway::tools
