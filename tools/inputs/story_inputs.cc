#include "tools/inputs/story_inputs.h"

#include <fmt/core.h>

#include <filesystem>

#include "common/maps/map_file.h"
#include "common/text/json_writer.h"
#include "common/text/paths.h"
#include "common/text/words.h"
#include "sim/openscenario/staging.h"
#include "sim/scenario/scenario.h"

namespace fourway::tools {
namespace {

namespace fs = std::filesystem;
namespace osc = sim::openscenario;

constexpr std::size_t kMostFilesInFolder = 2000;

sim::ScenarioHeader header_of(const RunInputs& inputs) {
  return sim::read_scenario_header(JsonDocument(inputs.scenario).root());
}

osc::Choices choices_of(const RunInputs& inputs) {
  const sim::StoryHeader header = header_of(inputs).story.value_or(sim::StoryHeader{});
  osc::Choices choices{{}, header.keeps_constraints, header.ego};
  const sim::Parameters parameters(JsonDocument(inputs.scenario).root(), inputs.seed);
  for (const auto& [name, value] : parameters.values())
    choices.parameters[name] = sim::to_text(value);
  return choices;
}

/// A folder that is not there is an error only once one of its entries is asked for.
void read_catalogs(const fs::path& folder, osc::Files& files, Warnings& warnings) {
  std::set<fs::path> paths;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    if (std::error_code its_error; to_lower(entry->path().extension().string()) == ".xosc" &&
                                   entry->is_regular_file(its_error))
      paths.insert(entry->path());
    if (paths.size() > kMostFilesInFolder)
      throw InputError(located(
          folder.string(), 0, fmt::format("is over the limit of {} catalogs", kMostFilesInFolder)));
  }
  for (const fs::path& path : paths) {
    try {
      SourceFile file = read_source_file(path.string());
      if (osc::is_catalog(file)) files.catalogs.push_back(std::move(file));
    } catch (const InputError& unreadable) {
      warnings.push_back(fmt::format("{}; it is left out of the catalogs", unreadable.what()));
    }
  }
}

/// CARLA's scenarios give a town's name alone.
SourceFile find_map(const std::string& name, const std::string& story_path,
                    const RunRequest& request, const Library& library) {
  const std::string alone = resolve_path({}, name).filename().string();
  for (const std::string& one : {name, name + ".xodr", alone, alone + ".xodr"}) {
    if (const auto path = library.course_path(one, story_path, request.data_folder))
      return read_map_file(*path);
  }
  throw InputError(located(
      story_path, 0,
      fmt::format("cannot find its map, {}; give that with --map, or its folder with --data",
                  quote(name))));
}

}  // namespace

std::optional<SourceFile> read_if_openscenario(const std::string& path) {
  try {
    // A pipe can be read only once.
    std::error_code error;
    SourceFile file = fs::is_regular_file(path, error) ? read_source_file(path) : SourceFile{};
    return osc::is_openscenario(file.text) ? std::optional(std::move(file)) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

SourceFile scenario_for_story(const SourceFile& story) {
  JsonWriter json;
  json.begin_object().key("format_version").integer(sim::kScenarioFormatVersion);
  json.key("openscenario")
      .begin_object()
      .key("file")
      .text(fs::path(story.name).filename().string());
  json.end_object().key("vehicle").begin_object().key("extends").text("sedan").end_object();
  return {story.name, json.end_object().str()};
}

void gather_story(const RunRequest& request, const Library& library, RunInputs& inputs) {
  if (request.is_for_real_car)
    throw InputError(located(inputs.scenario.name, 0, "OpenSCENARIO is for the simulator alone"));
  const sim::StoryHeader header = header_of(inputs).story.value_or(sim::StoryHeader{});
  const fs::path folder = fs::path(inputs.scenario.name).parent_path();
  const auto files = std::make_shared<osc::Files>();
  inputs.story = files;
  const fs::path path = resolve_path(folder, header.file);
  files->scenario = read_source_file(path.string());
  const osc::Needs needs = osc::read_needs(files->scenario, choices_of(inputs));
  for (const std::string& name : header.catalogs)
    files->catalogs.push_back(read_source_file(resolve_path(folder, name).string()));
  for (const std::string& name : needs.catalog_folders) {
    if (header.catalogs.empty())
      read_catalogs(resolve_path(path.parent_path(), name), *files, inputs.warnings);
  }
  inputs.files.push_back(files->scenario.name);
  for (const SourceFile& catalog : files->catalogs) inputs.files.push_back(catalog.name);
  if (!inputs.map.text.empty()) return;
  Warnings given_later;
  inputs.map =
      needs.map.empty()
          ? SourceFile{"open ground", osc::road_under_ego(read_story_of(inputs, given_later))}
          : find_map(needs.map, path.string(), request, library);
}

bool is_on_open_ground(const RunInputs& inputs) {
  return inputs.story && header_of(inputs).map.empty() &&
         osc::read_needs(inputs.story->scenario, choices_of(inputs)).map.empty();
}

osc::Story read_story_of(const RunInputs& inputs, Warnings& warnings) {
  const bool has_map = !is_on_open_ground(inputs);
  if (has_map && map_format_of(inputs.map.text) != MapFormat::kOpenDrive)
    throw InputError(located(inputs.map.name, 0, "is not OpenDRIVE, which OpenSCENARIO needs"));
  osc::Story story =
      osc::read_story(*inputs.story, has_map ? &inputs.map : nullptr, choices_of(inputs), warnings);
  if (!header_of(inputs).story.value_or(sim::StoryHeader{}).keeps_stop_trigger) story.stop.clear();
  return story;
}

}  // namespace fourway::tools
