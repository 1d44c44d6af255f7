#pragma once

#include <functional>
#include <initializer_list>
#include <set>
#include <string>

#include "tools/report/report.h"

namespace fourway::test {

/// A shipped course, by its name without the ending.
RoadMap shipped_map(const std::string& name);
RoadMap map_from_file(const std::string& path);
/// A map of one segment with 12 ft lanes through these points.
RoadMap map_of_lanes(const std::vector<std::vector<Vec2>>& lanes);
const Node& node_at(const RoadMap& map, std::string_view waypoint);
NodeId id_at(const RoadMap& map, std::string_view waypoint);

hal::VehicleProfile vehicross();
autonomy::DriverProfile driver_profile(const std::string& name);

sim::Body block(Vec2 centre, double length_m, double width_m, double top_m,
                double heading_rad = 0.0);

/// A setting for tests of the lidars, which then run in half the time.
inline constexpr const char* kFieldWithoutCamera =
    R"(conditions={"extends": "field", "camera": false, "map_error_m": 0})";

/// A request for a shipped scenario. Those under darpa/ find their maps in ../shared.
tools::RunRequest request_for(const std::string& scenario, std::uint64_t seed = 1,
                              const std::string& driver = "default",
                              const std::vector<std::string>& settings = {});
/// A request for a map in ../shared/maps and, unless `mdf` is empty, a mission there.
tools::RunRequest request_for_map(const std::string& rndf, const std::string& mdf);
tools::Setup set_up(const tools::RunRequest& request);

struct Drive {
  tools::Report report;
  std::set<autonomy::State> states;
  std::set<autonomy::Reason> reasons;

  [[nodiscard]] bool is_clean() const { return report.verdict.is_clean(); }
  [[nodiscard]] bool broke(std::string_view rule) const;
  [[nodiscard]] std::string scorecard() const { return tools::to_scorecard(report); }
};

/// Runs to the end, calling `watch` after every tick.
Drive drive(const tools::RunRequest& request,
            const std::function<void(const tools::Session&)>& watch = {});

/// The message of the InputError that `action` throws, or "no error".
std::string input_error_of(const std::function<void()>& action);

}  // namespace fourway::test
