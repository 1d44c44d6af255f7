#include <fmt/core.h>

#include <map>
#include <set>

#include "common/maps/rndf/rndf.h"

namespace fourway {
namespace {

/// At this distance the tangent plane is still true to 0.02%.
constexpr double kFarthestWaypointKm = 100.0;
constexpr double kMostRoadKm = 2000.0;
constexpr std::size_t kMostFaults = 50;

class FaultFinder {
 public:
  explicit FaultFinder(const Rndf& rndf) : rndf_(&rndf) {
    for (const Rndf::Waypoint& waypoint : rndf.waypoints()) places_[waypoint.id] = waypoint.place;
    for (const Rndf::Zone& zone : rndf.zones) zones_.insert(zone.id);
  }

  std::vector<std::string> find() && {
    check_places();
    if (faults_.empty()) check_road_length();
    check_exits();
    check_stops();
    check_checkpoints();
    return std::move(faults_);
  }

 private:
  void add(int line, const std::string& cause) {
    if (faults_.size() < kMostFaults) faults_.push_back(located(rndf_->file, line, cause));
  }

  [[nodiscard]] bool exists(const WaypointId& id) const { return places_.contains(id); }
  [[nodiscard]] bool is_spot(const WaypointId& id) const {
    return zones_.contains(id.area) && id.lane != 0;
  }

  void check_places() {
    const std::vector<Rndf::Waypoint> waypoints = rndf_->waypoints();
    const Projection projection(waypoints.front().place);
    for (const Rndf::Waypoint& waypoint : waypoints) {
      const double away_km = projection.distance_from_origin_m(waypoint.place) / 1000.0;
      if (away_km > kFarthestWaypointKm) {
        add(waypoint.line,
            fmt::format("waypoint {} is {:.0f} km from waypoint {}; the limit is {} km",
                        to_string(waypoint.id), away_km, to_string(waypoints.front().id),
                        kFarthestWaypointKm));
        return;
      }
    }
  }

  void check_road_length() {
    double road_m = 0.0;
    for (const Rndf::Segment& segment : rndf_->segments) {
      for (const Rndf::Run& lane : segment.lanes) {
        for (std::size_t i = 1; i < lane.waypoints.size(); ++i) {
          road_m += Projection(lane.waypoints[i - 1].place)
                        .distance_from_origin_m(lane.waypoints[i].place);
        }
      }
    }
    for (const Rndf::Exit& exit : rndf_->exits) {
      if (exists(exit.from) && exists(exit.to)) {
        road_m += Projection(places_[exit.from]).distance_from_origin_m(places_[exit.to]);
      }
    }
    if (road_m > kMostRoadKm * 1000.0) {
      add(0, fmt::format("has {:.0f} km of lanes and exits; the limit is {} km", road_m / 1000.0,
                         kMostRoadKm));
    }
  }

  void check_exits() {
    for (const Rndf::Exit& exit : rndf_->exits) {
      for (const WaypointId& end : {exit.from, exit.to}) {
        if (exists(end) && !is_spot(end)) continue;
        add(exit.line, fmt::format("exit from {} to {}: waypoint {} {}", to_string(exit.from),
                                   to_string(exit.to), to_string(end),
                                   exists(end) ? "is part of a parking spot" : "does not exist"));
      }
    }
  }

  void check_stops() {
    for (const Rndf::Stop& stop : rndf_->stops) {
      if (!exists(stop.at) || zones_.contains(stop.at.area)) {
        add(stop.line, fmt::format("stop at {}: no lane has that waypoint", to_string(stop.at)));
      }
    }
  }

  void check_checkpoints() {
    std::map<CheckpointId, WaypointId> seen;
    for (const Rndf::Checkpoint& checkpoint : rndf_->checkpoints) {
      const int number = static_cast<int>(checkpoint.id);
      if (!exists(checkpoint.at)) {
        add(checkpoint.line, fmt::format("checkpoint {}: waypoint {} does not exist", number,
                                         to_string(checkpoint.at)));
      }
      const WaypointId& first = seen.emplace(checkpoint.id, checkpoint.at).first->second;
      if (first != checkpoint.at) {
        add(checkpoint.line,
            fmt::format("checkpoint {} is already at waypoint {}", number, to_string(first)));
      }
    }
  }

  const Rndf* rndf_;
  std::map<WaypointId, GeoPoint> places_;
  std::set<AreaId> zones_;
  std::vector<std::string> faults_;
};

}  // namespace

std::vector<std::string> find_faults(const Rndf& rndf) { return FaultFinder(rndf).find(); }

}  // namespace fourway
