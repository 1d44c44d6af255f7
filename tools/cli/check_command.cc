#include <fmt/core.h>

#include <array>

#include "common/io/output_file.h"
#include "common/maps/map_file.h"
#include "common/road/connectivity.h"
#include "common/text/escape.h"
#include "common/text/json_writer.h"
#include "common/text/words.h"
#include "sim/scenario/start.h"
#include "sim/world/world.h"
#include "tools/cli/commands.h"
#include "tools/cli/run_options.h"
#include "tools/draw/map_picture.h"
#include "tools/inputs/output_guard.h"
#include "tools/inputs/prepare.h"
#include "tools/session/setup.h"

namespace fourway::tools {
namespace {

constexpr int kFormatVersion = 1;

struct CheckOutputs {
  bool as_json = false;
  std::optional<std::string> svg;
  std::optional<std::string> lanes;
};

/// What `check` has learnt, as far as it got.
struct Findings : MapSummary {
  double lanes_m = 0.0;
  std::shared_ptr<const RoadMap> map;
  std::optional<Mission> mission;
  Route route;
  sim::Walkways walkways;
  CutOffCheckpoints cut_off;
  std::vector<sim::Body> bodies;
  Warnings warnings;
  std::vector<std::string> errors;
};

/// A map alone is checked as a map: it needs no mission, and no way to drive on it.
void examine(const RunRequest& request, const RunInputs& inputs, Findings& findings) {
  const std::optional<Side> drive_on =
      sim::read_scenario_header(JsonDocument(inputs.scenario).root()).drive_on;
  RoadMap map = read_map(inputs.map, drive_on, findings.warnings, findings);
  if (request.scenario || inputs.mdf || request.start || request.traffic ||
      !request.destinations.empty()) {
    findings.warnings.clear();
    const Setup setup = prepare(inputs, findings.warnings);
    findings.map = setup.stage->map;
    findings.mission = setup.stage->mission;
    const sim::Stage& stage = *setup.stage;
    findings.route = sim::route_from_start(*stage.map, stage.mission, stage.scenario.start,
                                           stage.vehicle.profile.body)
                         .value_or(Route{});
    for (const Leg& leg : mission_route(*stage.map, stage.mission)) findings.route.push_back(leg);
    findings.walkways = stage.walkways;
    const sim::World world(setup.stage);
    findings.bodies.assign(world.bodies().begin(), world.bodies().end());
  } else {
    findings.map = std::make_shared<const RoadMap>(std::move(map));
    if (request.conditions || !request.settings.empty())
      findings.warnings.emplace_back(
          "--set and --conditions are not checked with a map alone; add --traffic 0 to check a run "
          "on it");
  }
  findings.cut_off = find_cut_off_checkpoints(*findings.map);
  for (const Lane& lane : findings.map->lanes)
    findings.lanes_m += lane.kind == LaneKind::kRoad ? lane.centre.length_m() : 0.0;
}

std::string findings_json(const Findings& findings) {
  JsonWriter json;
  json.begin_object().key("format_version").integer(kFormatVersion).key("name").text(findings.name);
  for (const auto& [key, count] : findings.counts) json.key(key).integer(count);
  if (findings.map) json.key("intersections").integer(findings.map->intersections.size());
  if (findings.mission) json.key("route_m").number(length_m(findings.route), 1);
  for (const auto& [key, nodes] :
       {std::pair{"unreachable_checkpoints", &findings.cut_off.unreachable},
        std::pair{"dead_end_checkpoints", &findings.cut_off.dead_ends}}) {
    json.key(key).begin_array();
    for (const NodeId node : *nodes)
      json.integer(static_cast<int>(findings.map->nodes[node].checkpoint.value_or(CheckpointId{})));
    json.end_array();
  }
  for (const auto& [key, lines] :
       {std::pair{"assumptions", &findings.assumptions}, std::pair{"warnings", &findings.warnings},
        std::pair{"errors", &findings.errors}}) {
    json.key(key).texts(*lines);
  }
  return json.end_object().str();
}

std::string describe_roads(const Findings& findings) {
  const std::size_t count = findings.map->intersections.size();
  return fmt::format("{:.2f} km of lanes, {} intersection{}", findings.lanes_m / 1000.0, count,
                     count == 1 ? "" : "s");
}

std::string describe_mission(const Findings& findings, const Mission& mission) {
  const RoutePenalties none{0.0, 0.0, 0.0, 0.0, 0.0};
  return fmt::format("{} checkpoint{}, {:.2f} km, {:.1f} min at the speed limits",
                     mission.checkpoints.size(), mission.checkpoints.size() == 1 ? "" : "s",
                     length_m(findings.route) / 1000.0,
                     RouteSearch(*findings.map, mission, none).time_s(findings.route) / 60.0);
}

std::string findings_text(const Findings& findings) {
  std::string text = fmt::format("{}: {}\n", printable(findings.name),
                                 findings.errors.empty() ? "usable" : "NOT USABLE");
  for (const auto& [key, count] : findings.counts) text += fmt::format("  {:<12} {}\n", key, count);
  if (findings.map) text += fmt::format("  {:<12} {}\n", "roads", describe_roads(findings));
  if (findings.mission)
    text += fmt::format("  {:<12} {}\n", "mission", describe_mission(findings, *findings.mission));
  for (const std::string& assumption : findings.assumptions)
    text += fmt::format("  {:<12} {}\n", "assumed", assumption);
  for (const NodeId node : findings.cut_off.unreachable)
    text += fmt::format("  {:<12} {} cannot be reached from the rest of the map\n", "unreachable",
                        describe_checkpoint(findings.map->nodes[node]));
  for (const NodeId node : findings.cut_off.dead_ends)
    text += fmt::format("  {:<12} no route leads back from {}\n", "dead end",
                        describe_checkpoint(findings.map->nodes[node]));
  return text + fmt::format("  {:<12} {}\n", "warnings", findings.warnings.size());
}

void draw(const Findings& findings, const std::string& path) {
  MapPicture picture;
  picture.map = findings.map.get();
  picture.title = findings.name;
  picture.subtitle = findings.mission ? "Mission: " + describe_mission(findings, *findings.mission)
                                      : describe_roads(findings);
  picture.mission = findings.mission ? &*findings.mission : nullptr;
  picture.route = findings.route;
  picture.walkways = &findings.walkways;
  picture.bodies = findings.bodies;
  write_whole_file(path, to_svg(picture));
}

ExitCode check(const RunRequest& request, const CheckOutputs& outputs, const Console& console) {
  const RunInputs inputs = gather_inputs(request, Library::find());
  guard_outputs({{"--svg", outputs.svg}, {"--lanes", outputs.lanes}}, inputs.files);
  Findings findings;
  if (outputs.lanes) write_whole_file(*outputs.lanes, lane_table(inputs.map));
  try {
    examine(request, inputs, findings);
  } catch (const InputError& error) {
    if (findings.counts.empty()) throw;
    // The counts are worth having even of a map that cannot be used.
    for (const std::string_view line : split(error.what(), '\n'))
      findings.errors.emplace_back(line);
  }
  console.warn(findings.warnings);
  console.leaving_room_for({outputs.svg, outputs.lanes})
      .result(outputs.as_json ? findings_json(findings) : findings_text(findings));
  if (!findings.errors.empty()) throw InputError(join(findings.errors, "\n"));
  if (outputs.svg) draw(findings, *outputs.svg);
  return ExitCode::kDone;
}

}  // namespace

Action define_check(Options& options) {
  const auto request = std::make_shared<RunRequest>();
  const auto outputs = std::make_shared<CheckOutputs>();
  add_what(options, *request);
  options.flag("--json", outputs->as_json, "Prints JSON");
  options.text("--svg", outputs->svg, "F.svg", "Draws the map and the route");
  options.text("--lanes", outputs->lanes, "F.csv",
               "Writes the centres of an OpenDRIVE map's lanes");
  return [request, outputs](const Console& console) { return check(*request, *outputs, console); };
}

}  // namespace fourway::tools
