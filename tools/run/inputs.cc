#include "tools/run/inputs.h"

#include <fmt/core.h>

#include <filesystem>

#include <charconv>
#include "common/text/errors.h"
#include "common/text/json_reader.h"
#include "common/text/json_writer.h"
#include "common/text/words.h"
#include "sim/scenario/scenario.h"
#include "tools/run/outside_driver.h"

namespace fourway::tools {
namespace {

constexpr int kLongestExtendsChain = 8;

constexpr double kDriverTimeoutS = 10.0;

JsonDocument load_driver(const std::string& name_or_path, const Library& library, int depth);

/// `path` is of the file that holds the profile.
JsonDocument with_bases(JsonDocument document, const std::string& path, const Library& library,
                        int depth) {
  if (const std::optional<std::string> base = document.take_text("extends")) {
    if (depth == kLongestExtendsChain)
      throw InputError(located(path, 0, "extends: the profiles extend each other in a circle"));
    const std::filesystem::path beside = std::filesystem::path(path).parent_path() / *base;
    std::error_code error;
    document.inherit(
        load_driver(std::filesystem::is_regular_file(beside, error) ? beside.string() : *base,
                    library, depth + 1));
  }
  return document;
}

JsonDocument load_driver(const std::string& name_or_path, const Library& library, int depth) {
  const std::string path = library.driver_path(name_or_path);
  return with_bases(JsonDocument(read_source_file(path)), path, library, depth);
}

/// The scenario that `--rndf` stands for: a map, and nothing else.
SourceFile bare_scenario(const std::string& rndf) {
  JsonWriter json;
  json.begin_object()
      .key("format_version")
      .integer(1)
      .key("rndf")
      .text(std::filesystem::path(rndf).filename().string())
      .end_object();
  return {"command line", json.str()};
}

struct Documents {
  JsonDocument scenario;
  JsonDocument driver;
  JsonDocument vehicle;

  void store_in(RunInputs& inputs) const {
    inputs.scenario = scenario.to_source();
    inputs.driver = driver.to_source();
    inputs.vehicle = vehicle.to_source();
  }
};

std::string name_of_driver(const std::string& name_or_path) {
  return std::filesystem::path(name_or_path).stem().string();
}

/// Takes out the keys that say how the scenario is to be run, and applies those that the request
/// leaves open.
void apply_own_choices(const RunRequest& request, const std::string& path, const Library& library,
                       Documents& documents, RunInputs& inputs) {
  documents.scenario.take("$schema");
  const std::optional<JsonDocument> seed = documents.scenario.take("seed");
  inputs.seed = request.seed.value_or(seed ? read_seed(seed->root()) : 1);
  inputs.driver_name = name_of_driver(request.driver.value_or(kDefaultDriver));
  std::optional<JsonDocument> driver = documents.scenario.take("driver");
  std::optional<JsonDocument> vehicle = documents.scenario.take("vehicle");
  if (request.is_for_real_car) return;
  if (driver && !request.driver) {
    const std::string base = driver->root().peek_object().text_or("extends", kDefaultDriver);
    driver->set("extends", JsonWriter().text(base).str());
    inputs.driver_name = name_of_driver(base);
    documents.driver = with_bases(*std::move(driver), path, library, 0);
  }
  if (vehicle) {
    static_cast<void>(vehicle->root().peek_object());
    vehicle->inherit(documents.vehicle);
    documents.vehicle = *std::move(vehicle);
  }
}

void apply_setting(std::string_view setting, Documents& documents) {
  const std::size_t equals = setting.find('=');
  std::string_view key = trim(setting.substr(0, equals));
  if (equals == std::string_view::npos || key.empty())
    throw InputError("--set " + quote(setting) + ": expected KEY=VALUE");
  JsonDocument* target = &documents.scenario;
  for (const auto& [prefix, document] :
       {std::pair{std::string_view("driver."), &documents.driver},
        std::pair{std::string_view("vehicle."), &documents.vehicle}}) {
    if (key.starts_with(prefix)) {
      target = document;
      key.remove_prefix(prefix.size());
      break;
    }
  }
  target->set(key, setting.substr(equals + 1));
}

void apply_request(const RunRequest& request, Documents& documents) {
  if (request.start)
    documents.scenario.set(
        "start", JsonWriter().begin_object().key("at").text(*request.start).end_object().str());
  if (request.traffic) documents.scenario.set("traffic", std::to_string(*request.traffic));
  if (request.duration_s)
    documents.scenario.set("duration_s", fmt::format("{}", *request.duration_s));
  for (const std::string& setting : request.settings) apply_setting(setting, documents);
}

SourceFile read_course(const std::string& name, const std::string& scenario_path,
                       const RunRequest& request, const Library& library) {
  if (const auto path = library.course_path(name, scenario_path, request.data_folder))
    return read_source_file(*path);
  throw InputError(located(
      scenario_path, 0,
      request.data_folder
          ? fmt::format("cannot find {} beside it or under {}", quote(name), *request.data_folder)
          : fmt::format("cannot find {} beside it; give the folder that holds it with --data "
                        "(docs/courses.md says where to get DARPA's files)",
                        quote(name))));
}

}  // namespace

std::shared_ptr<Answers> answers_for(const RunRequest& request) {
  if (!request.driver_command) return nullptr;
  if (trim(*request.driver_command).empty()) throw InputError("--driver-cmd: the command is empty");
  return std::make_shared<Answers>(
      outside_driver(*request.driver_command, request.driver_timeout_s.value_or(kDriverTimeoutS)));
}

std::uint64_t read_seed(const JsonValue& value) {
  const std::string text =
      value.is_text() ? value.text() : std::to_string(value.integer({0.0, kLargestPlainSeed}));
  std::uint64_t seed = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), seed);
  if (error != std::errc{} || stop != text.data() + text.size()) value.fail("is not a seed");
  return seed;
}

SourceFile read_driver(const std::string& name_or_path, const Library& library) {
  return load_driver(name_or_path, library, 0).to_source();
}

RunInputs with_driver(RunInputs inputs, const std::string& name_or_path, const Library& library) {
  inputs.driver = read_driver(name_or_path, library);
  inputs.driver_name = name_of_driver(name_or_path);
  inputs.answers.reset();
  return inputs;
}

RunInputs with_settings(RunInputs inputs, const std::vector<std::string>& settings) {
  Documents documents{JsonDocument(inputs.scenario), JsonDocument(inputs.driver),
                      JsonDocument(inputs.vehicle)};
  for (const std::string& setting : settings) apply_setting(setting, documents);
  documents.store_in(inputs);
  return inputs;
}

RunInputs gather_inputs(const RunRequest& request, const Library& library) {
  if (request.scenario.has_value() == request.rndf.has_value()) {
    throw InputError(
        "name either a scenario or a map with --rndf; 'fourway list' shows the scenarios");
  }
  const std::string name = request.scenario.value_or(request.rndf.value_or(""));
  const SourceFile source =
      request.scenario ? read_source_file(library.scenario_path(name)) : bare_scenario(name);
  if (to_lower(source.text).find("num_segments") != std::string::npos &&
      !trim(source.text).starts_with('{')) {
    throw InputError(located(source.name, 0, "this is a map, not a scenario; give it with --rndf"));
  }
  Documents documents{
      JsonDocument(source), load_driver(request.driver.value_or(kDefaultDriver), library, 0),
      JsonDocument(read_source_file(request.vehicle_profile.value_or(library.vehicle_path())))};
  RunInputs inputs;
  apply_own_choices(request, source.name, library, documents, inputs);
  apply_request(request, documents);

  const bool is_shipped = request.scenario && source.name != name;
  inputs.scenario_name = is_shipped ? name : std::filesystem::path(name).stem().string();
  if (request.driver_command) inputs.driver_name = *request.driver_command;
  inputs.answers = answers_for(request);
  documents.store_in(inputs);
  const sim::ScenarioHeader header = sim::read_scenario_header(documents.scenario.root());
  inputs.rndf = request.rndf ? read_source_file(*request.rndf)
                             : read_course(header.rndf, source.name, request, library);
  if (request.mdf) {
    std::error_code error;
    const bool is_path = !request.data_folder || std::filesystem::exists(*request.mdf, error);
    inputs.mdf = is_path ? read_source_file(*request.mdf)
                         : read_course(*request.mdf, source.name, request, library);
  } else if (header.mdf) {
    inputs.mdf = read_course(*header.mdf, source.name, request, library);
  }
  return inputs;
}

}  // namespace fourway::tools
