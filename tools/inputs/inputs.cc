#include "tools/inputs/inputs.h"

#include <fmt/core.h>

#include <filesystem>

#include <charconv>
#include "common/maps/map_file.h"
#include "common/text/errors.h"
#include "common/text/json_reader.h"
#include "common/text/json_writer.h"
#include "common/text/paths.h"
#include "common/text/words.h"
#include "sim/scenario/scenario.h"
#include "tools/driver/outside_driver.h"
#include "tools/inputs/file_start.h"
#include "tools/inputs/log_signature.h"
#include "tools/inputs/story_inputs.h"
#include "tools/process/child.h"

namespace fourway::tools {
namespace {

constexpr int kLongestExtendsChain = 8;

constexpr double kDriverTimeoutS = 10.0;
constexpr const char* kNameOne =
    "name either a scenario or a map with --map; 'fourway list' shows the scenarios";

/// Reads driver profiles, and notes each file that it reads.
class ProfileLoader {
 public:
  ProfileLoader(const Library& library, std::vector<std::string>& files)
      : library_(&library), files_(&files) {}

  JsonDocument load(const std::string& name_or_path, int depth = 0) {
    const std::string path = library_->driver_path(name_or_path);
    files_->push_back(path);
    return with_bases(JsonDocument(read_profile(path)), path, depth);
  }

  /// `path` is of the file that holds the profile.
  JsonDocument with_bases(JsonDocument document, const std::string& path, int depth = 0) {
    const std::optional<std::string> base = document.take_text("extends");
    if (depth == kLongestExtendsChain && base)
      throw InputError(located(path, 0, "extends: the profiles extend each other in a circle"));
    if (!base && path == library_->driver_path(kDefaultDriver)) return document;
    std::string name = base.value_or(kDefaultDriver);
    const auto beside = resolve_path(std::filesystem::path(path).parent_path(), name);
    if (std::error_code error; base && std::filesystem::is_regular_file(beside, error))
      name = beside.string();
    document.inherit(load(name, depth + 1));
    return document;
  }

 private:
  static SourceFile read_profile(const std::string& path) {
    const bool is_program = path.ends_with(".py") || path.ends_with(".sh") || is_executable(path);
    if (is_program && !path.ends_with(".json"))
      throw InputError(
          located(path, 0,
                  fmt::format("is a program, not a driver profile; give it as --driver-cmd {}",
                              shell_word(path.ends_with(".py") ? "python3 " + path : path))));
    return read_source_file(path);
  }

  static bool is_executable(const std::string& path) {
    const std::string start = start_of_file(path, 4);
    return start.starts_with("#!") || start.ends_with("ELF");
  }

  const Library* library_;
  std::vector<std::string>* files_;
};

/// Says what a file is instead, where that can be told.
SourceFile read_scenario_file(const std::string& path) {
  if (looks_like_log(path))
    throw InputError(located(
        path, 0, "this is a log, not a scenario; give it to 'fourway replay' or 'fourway play'"));
  SourceFile source = read_map_file(path);
  if (trim(source.text).starts_with('{')) return read_source_file(path);
  if (sim::openscenario::is_openscenario(source.text)) return scenario_for_story(source);
  if (map_format_of(source.text))
    throw InputError(located(path, 0, "this is a map, not a scenario; give it with --map"));
  if (to_lower(source.text).find("end_checkpoints") != std::string::npos)
    throw InputError(located(
        path, 0, "this is a mission, not a scenario; give it with --mdf, and its map with --map"));
  return source;
}

/// The scenario that `--map` stands for: a map, and nothing else.
SourceFile bare_scenario(const SourceFile& map) {
  JsonWriter json;
  json.begin_object()
      .key("format_version")
      .integer(sim::kScenarioFormatVersion)
      .key(map_format_of(map.text) == MapFormat::kRndf ? "rndf" : "map")
      .text(std::filesystem::path(map.name).filename().string())
      .end_object();
  return {"command line", json.str()};
}

struct Documents {
  JsonDocument scenario;
  JsonDocument driver;
  JsonDocument vehicle;

  void store_in(RunInputs& inputs) {
    if (const std::optional<JsonDocument> seed = scenario.take("seed"))
      inputs.seed = read_seed(seed->root());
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
  if (request.is_for_real_car) {
    // They would give it a map that is wrong on purpose.
    documents.scenario.take("conditions");
    return;
  }
  if (driver && !request.driver) {
    const std::string base = driver->root().peek_object().text_or("extends", kDefaultDriver);
    driver->set("extends", JsonWriter().text(base).str());
    inputs.driver_name = name_of_driver(base);
    documents.driver = ProfileLoader(library, inputs.files).with_bases(*std::move(driver), path);
  }
  if (vehicle) {
    static_cast<void>(vehicle->root().peek_object());
    if (const std::optional<JsonDocument> base = vehicle->take("extends");
        base && !request.vehicle_profile) {
      std::string name = base->root().text();
      if (name.ends_with(".json"))
        name = resolve_path(std::filesystem::path(path).parent_path(), name).string();
      inputs.files.push_back(library.vehicle_path(name));
      documents.vehicle = JsonDocument(read_source_file(inputs.files.back()));
    }
    vehicle->inherit(documents.vehicle);
    documents.vehicle = *std::move(vehicle);
  }
}

/// Turns what is only a name into an object with that as `inner`, so that another key can be set.
void spell_out(JsonDocument& scenario, std::string_view key, std::string_view inner) {
  const std::optional<JsonValue> name = scenario.root().peek_object().optional(key);
  if (!name || !name->is_text()) return;
  scenario.set(key, JsonWriter().begin_object().key(inner).text(name->text()).end_object().str());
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
  if (key.starts_with("conditions.")) spell_out(documents.scenario, "conditions", "extends");
  if (key.starts_with("openscenario.")) spell_out(documents.scenario, "openscenario", "file");
  target->set(key, setting.substr(equals + 1));
}

/// The options that stand for a key of the scenario, as settings.
std::vector<std::pair<std::string_view, std::string>> options_as_settings(
    const RunRequest& request) {
  std::vector<std::pair<std::string_view, std::string>> options;
  if (request.start)
    options.emplace_back("--start", fmt::format(R"(start={{"at":{}}})",
                                                trim(JsonWriter().text(*request.start).str())));
  if (!request.destinations.empty()) {
    std::vector<std::string> places;
    places.reserve(request.destinations.size());
    for (const std::string& place : request.destinations)
      places.emplace_back(trim(JsonWriter().text(place).str()));
    options.emplace_back("--to", fmt::format("mission.checkpoints=[{}]", join(places, ",")));
  }
  if (request.traffic)
    options.emplace_back("--traffic", fmt::format("traffic={}", *request.traffic));
  if (request.duration_s)
    options.emplace_back("--duration", fmt::format("duration_s={}", *request.duration_s));
  if (request.conditions) options.emplace_back("--conditions", "conditions=" + *request.conditions);
  if (request.drive_on) options.emplace_back("--drive-on", "drive_on=" + *request.drive_on);
  if (request.ego)
    options.emplace_back(
        "--ego", fmt::format("openscenario.ego={}", trim(JsonWriter().text(*request.ego).str())));
  if (request.is_scripted) options.emplace_back("--scripted", "openscenario.scripted=true");
  return options;
}

void apply_request(const RunRequest& request, Documents& documents, RunInputs& inputs) {
  const auto warn_if_set = [&](std::string_view option, const std::string& key) {
    for (const std::string& setting : request.settings) {
      if (key_of_setting(setting) == key)
        inputs.warnings.push_back(
            fmt::format("{} is ignored, because of --set {}", option, setting));
    }
  };
  for (const auto& [option, setting] : options_as_settings(request)) {
    warn_if_set(option, key_of_setting(setting));
    inputs.settings.push_back(setting);
  }
  if (request.seed) warn_if_set("--seed", "seed");
  inputs.settings.insert(inputs.settings.end(), request.settings.begin(), request.settings.end());
  for (const std::string& setting : request.presets) apply_setting(setting, documents);
  for (const std::string& setting : inputs.settings) apply_setting(setting, documents);
}

SourceFile read_course(const std::string& name, const std::string& scenario_path,
                       const RunRequest& request, const Library& library) {
  if (const auto path = library.course_path(name, scenario_path, request.data_folder))
    return read_map_file(*path);
  throw InputError(located(
      scenario_path, 0,
      request.data_folder
          ? fmt::format("cannot find {} beside it or under {}", quote(name), *request.data_folder)
          : fmt::format("cannot find {} beside it; give the folder that holds it with --data "
                        "(docs/courses.md says where to get DARPA's files)",
                        quote(name))));
}

/// Refuses the options that go only with an OpenSCENARIO file, and notes a map that replaces its
/// own.
void check_story_options(const RunRequest& request, JsonDocument& scenario) {
  if (scenario.root().peek_object().optional("openscenario")) {
    if (request.map)
      scenario.set(
          "map", JsonWriter().text(std::filesystem::path(*request.map).filename().string()).str());
  } else if (request.scenario && request.map) {
    throw InputError(kNameOne);
  } else if (request.ego || request.is_scripted) {
    throw InputError("--ego and --scripted are for an OpenSCENARIO file");
  }
}

}  // namespace

std::string key_of_setting(std::string_view setting) {
  return to_lower(trim(setting.substr(0, setting.find('='))));
}

std::vector<std::string> files_named_in(const std::string& command) {
  std::vector<std::string> files;
  for (const char quote_mark : {'\'', '"', ' '}) {
    for (const std::string_view word : split(command, quote_mark)) {
      if (std::error_code error; std::filesystem::is_regular_file(word, error))
        files.emplace_back(word);
    }
  }
  return files;
}

std::shared_ptr<Answers> answers_for(const RunRequest& request) {
  if (!request.driver_command) return nullptr;
  if (trim(*request.driver_command).empty()) throw InputError("--driver-cmd: the command is empty");
  return std::make_shared<Answers>(
      outside_driver(*request.driver_command, request.driver_timeout_s.value_or(kDriverTimeoutS),
                     request.observed));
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
  std::vector<std::string> files;
  return ProfileLoader(library, files).load(name_or_path).to_source();
}

RunInputs with_driver(RunInputs inputs, const std::string& name_or_path, const Library& library) {
  inputs.driver = ProfileLoader(library, inputs.files).load(name_or_path).to_source();
  inputs.driver_name = name_of_driver(name_or_path);
  inputs.answers.reset();
  return inputs;
}

RunInputs with_settings(RunInputs inputs, const std::vector<std::string>& settings) {
  Documents documents{JsonDocument(inputs.scenario), JsonDocument(inputs.driver),
                      JsonDocument(inputs.vehicle)};
  for (const std::string& setting : settings) apply_setting(setting, documents);
  documents.store_in(inputs);
  inputs.settings.insert(inputs.settings.end(), settings.begin(), settings.end());
  return inputs;
}

RunInputs gather_inputs(const RunRequest& request, const Library& library) {
  if (!request.scenario && !request.map) throw InputError(kNameOne);
  const std::string name = request.scenario.value_or(request.map.value_or(""));
  RunInputs inputs;
  if (!request.scenario) inputs.map = read_map_file(name);
  const SourceFile source = request.scenario ? read_scenario_file(library.scenario_path(name))
                                             : bare_scenario(inputs.map);
  Documents documents{
      JsonDocument(source),
      ProfileLoader(library, inputs.files).load(request.driver.value_or(kDefaultDriver)),
      JsonDocument(read_source_file(library.vehicle_path(request.vehicle_profile)))};
  check_story_options(request, documents.scenario);
  if (request.scenario && request.map) inputs.map = read_map_file(*request.map);
  apply_own_choices(request, source.name, library, documents, inputs);
  apply_request(request, documents, inputs);

  const bool is_shipped = request.scenario && source.name != name;
  inputs.scenario_name = is_shipped ? name : std::filesystem::path(name).stem().string();
  if (request.driver_command) inputs.driver_name = *request.driver_command;
  inputs.answers = answers_for(request);
  inputs.cut_in = CutIn::for_observing(request.observed, request.least_depth);
  documents.store_in(inputs);
  const sim::ScenarioHeader header = sim::read_scenario_header(documents.scenario.root());
  if (!request.map && !(header.story && header.map.empty()))
    inputs.map = read_course(header.map, source.name, request, library);
  if (header.story) gather_story(request, library, inputs);
  if (request.mdf) {
    std::error_code error;
    const bool is_path = !request.data_folder || std::filesystem::exists(*request.mdf, error);
    inputs.mdf = is_path ? read_source_file(*request.mdf)
                         : read_course(*request.mdf, source.name, request, library);
  } else if (header.mdf) {
    inputs.mdf = read_course(*header.mdf, source.name, request, library);
  }
  inputs.files.insert(inputs.files.end(),
                      {inputs.scenario.name, inputs.map.name, inputs.vehicle.name});
  if (inputs.mdf) inputs.files.push_back(inputs.mdf->name);
  if (inputs.mdf && !request.destinations.empty())
    throw InputError(fmt::format("--to and {} both give a mission; keep one", inputs.mdf->name));
  for (const std::string& file : files_named_in(request.driver_command.value_or("")))
    inputs.files.push_back(file);
  return inputs;
}

}  // namespace fourway::tools
