#include "tests/support/fixtures.h"

#include <fmt/core.h>

#include "common/maps/rndf/map_builder.h"
#include "tests/support/paths.h"
#include "tools/inputs/prepare.h"

namespace fourway::test {

RoadMap map_from_file(const std::string& path) {
  Warnings warnings;
  return build_road_map(read_rndf(read_source_file(path), warnings));
}

RoadMap shipped_map(const std::string& name) {
  return map_from_file(source_path("assets/courses/" + name + ".rndf"));
}

RoadMap map_of_lanes(const std::vector<std::vector<Vec2>>& lanes) {
  const Projection projection({30.0, -97.0});
  std::string text = "segment 1\n";
  int lane = 0;
  for (const std::vector<Vec2>& points : lanes) {
    text += fmt::format("lane 1.{}\n", ++lane);
    int number = 0;
    for (const Vec2 point : points) {
      const GeoPoint place = projection.to_geo(point);
      text += fmt::format("1.{}.{} {:.8f} {:.8f}\n", lane, ++number, place.lat_deg, place.lon_deg);
    }
    text += "end_lane\n";
  }
  Warnings warnings;
  return build_road_map(read_rndf({"lanes.rndf", text + "end_segment\nend_file\n"}, warnings));
}

NodeId id_at(const RoadMap& map, std::string_view waypoint) {
  return map.node_ids.at(parse_waypoint_id(waypoint).value_or(WaypointId{}));
}

const Node& node_at(const RoadMap& map, std::string_view waypoint) {
  return map.nodes[id_at(map, waypoint)];
}

hal::VehicleProfile vehicross() {
  return hal::read_vehicle_profile(
      JsonDocument(read_source_file(tools::Library::find().vehicle_path())).root());
}

autonomy::DriverProfile driver_profile(const std::string& name) {
  return autonomy::read_driver_profile(
      JsonDocument(tools::read_driver(name, tools::Library::find())).root());
}

sim::Body block(Vec2 centre, double length_m, double width_m, double top_m, double heading_rad) {
  return {sim::BodyId{1},
          sim::BodyKind::kParkedCar,
          {{centre, direction_of(heading_rad)}, length_m / 2.0, width_m / 2.0},
          0.0,
          top_m};
}

tools::RunRequest request_for(const std::string& scenario, std::uint64_t seed,
                              const std::string& driver, const std::vector<std::string>& settings) {
  tools::RunRequest request;
  request.scenario = scenario;
  request.data_folder = shared_path("maps/darpa");
  request.seed = seed;
  request.driver = driver;
  request.settings = settings;
  return request;
}

tools::RunRequest request_for_map(const std::string& rndf, const std::string& mdf) {
  tools::RunRequest request;
  request.map = shared_path("maps/" + rndf + ".rndf");
  if (!mdf.empty()) request.mdf = shared_path("maps/" + mdf + ".mdf");
  return request;
}

tools::Setup set_up(const tools::RunRequest& request) {
  Warnings warnings;
  return tools::prepare(tools::gather_inputs(request, tools::Library::find()), warnings);
}

bool Drive::broke(std::string_view rule) const {
  const std::vector<sim::Violation>& violations = report.verdict.violations;
  return std::any_of(violations.begin(), violations.end(), [&](const sim::Violation& violation) {
    return sim::info_of(violation.rule).code == rule;
  });
}

Drive drive(const tools::RunRequest& request,
            const std::function<void(const tools::Session&)>& watch) {
  const tools::RunInputs inputs = tools::gather_inputs(request, tools::Library::find());
  Warnings warnings;
  tools::Session session(tools::prepare(inputs, warnings));
  Drive result;
  while (!session.is_over()) {
    session.step();
    result.states.insert(session.stack().navigator().state());
    result.reasons.insert(session.stack().navigator().reason());
    if (watch) watch(session);
  }
  result.report = tools::make_report(inputs, session);
  return result;
}

std::string input_error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace fourway::test
