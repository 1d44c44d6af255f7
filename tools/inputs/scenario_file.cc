#include "tools/inputs/scenario_file.h"

#include <fmt/core.h>

#include <filesystem>

#include "common/io/output_file.h"
#include "common/maps/map_file.h"
#include "common/text/json_reader.h"
#include "common/text/json_writer.h"
#include "sim/scenario/scenario_writer.h"
#include "tools/inputs/story_inputs.h"

namespace fourway::tools {
namespace {

namespace fs = std::filesystem;

bool holds(const std::string& path, const std::string& text) {
  try {
    return read_map_file(path).text == text;
  } catch (const InputError&) {
    return false;
  }
}

/// The name by which the scenario at `path` finds a course file.
std::string provide(const SourceFile& course, const std::string& known_as, std::string_view ending,
                    const std::string& path, const Library& library) {
  if (const auto found =
          known_as.empty() ? std::nullopt : library.course_path(known_as, path, std::nullopt);
      found && holds(*found, course.text)) {
    return known_as;
  }
  const std::string stem = fs::path(path).stem().string();
  std::string name = fmt::format("{}.{}", stem, ending);
  const auto beside = [&] { return (fs::path(path).parent_path() / name).string(); };
  std::error_code error;
  for (int number = 2; fs::exists(beside(), error) && !holds(beside(), course.text); ++number)
    name = fmt::format("{}-{}.{}", stem, number, ending);
  if (!fs::exists(beside(), error)) write_whole_file(beside(), course.text);
  return name;
}

void set_text(JsonDocument& document, std::string_view key, std::string_view text) {
  document.set(key, JsonWriter().text(text).str());
}

/// Copies all its files, since the folders that they name are seldom beside `path`.
void add_story(const sim::openscenario::Files& files, const std::string& path,
               const Library& library, JsonDocument& document) {
  const std::string file = provide(files.scenario, "", "xosc", path, library);
  if (document.root().peek_object().required("openscenario").is_text())
    document.take("openscenario");
  set_text(document, "openscenario.file", file);
  JsonWriter catalogs;
  catalogs.begin_array();
  for (const SourceFile& catalog : files.catalogs)
    catalogs.text(
        provide(catalog, "", sim::openscenario::stem_of(catalog.name) + ".xosc", path, library));
  document.set("openscenario.catalogs", catalogs.end_array().str());
}

void add_profiles(const RunInputs& inputs, const Library& library, JsonDocument& document) {
  const std::vector<std::string> shipped = library.driver_names();
  const std::string base = std::count(shipped.begin(), shipped.end(), inputs.driver_name) > 0
                               ? inputs.driver_name
                               : kDefaultDriver;
  JsonDocument driver(inputs.driver);
  if (driver.disinherit(JsonDocument(read_driver(base, library))) || base != kDefaultDriver) {
    set_text(driver, "extends", base);
    document.set("driver", driver.to_source().text);
  }
  JsonDocument vehicle(inputs.vehicle);
  if (vehicle.disinherit(JsonDocument(read_source_file(library.vehicle_path()))))
    document.set("vehicle", vehicle.to_source().text);
}

}  // namespace

void save_scenario(const std::string& path, const std::string& description, const RunInputs& inputs,
                   const Library& library) {
  OutputFile file(path);
  JsonDocument document(inputs.scenario);
  const sim::ScenarioHeader header = sim::read_scenario_header(document.root());
  set_text(document, "description", description);
  if (inputs.story) add_story(*inputs.story, path, library, document);
  if (!is_on_open_ground(inputs))
    set_text(document, header.map_key,
             provide(inputs.map, header.map, usual_ending(inputs.map.text), path, library));
  if (inputs.mdf)
    set_text(document, "mdf", provide(*inputs.mdf, header.mdf.value_or(""), "mdf", path, library));
  document.set("seed", static_cast<double>(inputs.seed) > kLargestPlainSeed
                           ? fmt::format(R"("{}")", inputs.seed)
                           : std::to_string(inputs.seed));
  add_profiles(inputs, library, document);
  file.write(document.to_source().text + "\n");
  file.commit();
}

RunInputs with_scenario(RunInputs inputs, const sim::Scenario& scenario, const Setup& setup) {
  sim::ScenarioHeader header = sim::read_scenario_header(JsonDocument(inputs.scenario).root());
  if (inputs.mdf && !header.mdf) header.mdf = fs::path(inputs.mdf->name).filename().string();
  const sim::Stage& stage = *setup.stage;
  inputs.scenario.text = sim::write_scenario(header, *stage.map, {scenario, stage.mission},
                                             stage.vehicle.profile.body);
  return inputs;
}

}  // namespace fourway::tools
