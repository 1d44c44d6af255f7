#include "tools/run/scenario_file.h"

#include <fmt/core.h>

#include <filesystem>

#include "common/text/json_reader.h"
#include "common/text/output_file.h"
#include "sim/scenario/scenario_writer.h"

namespace fourway::tools {
namespace {

namespace fs = std::filesystem;

bool holds(const std::string& path, const std::string& text) {
  try {
    return read_source_file(path).text == text;
  } catch (const InputError&) {
    return false;
  }
}

/// The name by which the scenario at `path` finds a course file.
std::string provide(const SourceFile& course, const std::string& known_as, std::string_view ending,
                    const std::string& path, const Library& library) {
  if (const auto found = library.course_path(known_as, path, std::nullopt);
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

}  // namespace

void save_scenario(const std::string& path, const sim::Scenario& scenario,
                   const std::string& description, const RunInputs& inputs, const Setup& setup,
                   const Library& library) {
  OutputFile file(path);
  sim::ScenarioHeader header = sim::read_scenario_header(JsonDocument(inputs.scenario).root());
  header.description = description;
  header.rndf = provide(inputs.rndf, header.rndf, "rndf", path, library);
  if (inputs.mdf) header.mdf = provide(*inputs.mdf, header.mdf.value_or(""), "mdf", path, library);
  const sim::Stage& stage = *setup.stage;
  file.write(sim::write_scenario(header, *stage.map, {scenario, stage.mission},
                                 stage.vehicle.profile.body));
  file.commit();
}

}  // namespace fourway::tools
