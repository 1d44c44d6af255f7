#include "common/maps/osm/controls.h"

#include <algorithm>

namespace fourway::osm {
namespace {

/// A light or a sign is for a junction that starts within this distance.
constexpr double kReachM = 30.0;

Control control_of(const Node& node) {
  const std::string_view highway = node.tag("highway");
  if (highway == "traffic_signals") return Control::kLight;
  if (highway == "stop") return Control::kStop;
  return highway == "give_way" ? Control::kGiveWay : Control::kNone;
}

/// Without a direction, it is for the traffic that comes to the nearer junction.
bool faces(const Node& node, const Step& step, const Street& street, bool starts_at_junction) {
  std::string_view direction = node.tag("traffic_signals:direction");
  if (direction.empty()) direction = node.tag("direction");
  if (direction == "forward" || direction == "backward")
    return (direction == "forward") == step.is_along_way;
  return direction == "both" || !starts_at_junction || 2.0 * step.to_m >= street.centre.length_m();
}

Control control_on_approach(const Streets& streets, const Clusters& clusters, StreetId id) {
  const Street& street = streets.all[id];
  const double end_m = clusters.open_part_m(streets, id).second;
  Control control = Control::kNone;
  for (auto step = street.steps.begin(); step + 1 != street.steps.end(); ++step) {
    const Node& node = *streets.vertices[step->to].node;
    if (step->to_m > end_m - kReachM && faces(node, *step, street, clusters.setbacks_m[id] > 0.0))
      control = std::max(control, control_of(node));
  }
  return control;
}

/// What holds for a whole junction.
struct Summary {
  bool has_lights = false;
  bool has_ring = false;
  /// There is a stop sign on one of its nodes, which is for all or for the lesser roads.
  bool stops_all = false;
  bool stops_minor = false;
  int highest_class = 0;

  void add(const Node& node, bool is_junction) {
    has_lights = has_lights || control_of(node) == Control::kLight;
    if (is_junction && control_of(node) == Control::kStop)
      (node.tag("stop") == "minor" ? stops_minor : stops_all) = true;
  }

  [[nodiscard]] Control control_for(const RoadTags& road) const {
    if (has_lights) return Control::kLight;
    if (stops_all || (stops_minor && road.road_class < highest_class)) return Control::kStop;
    if (!has_ring) return Control::kNone;
    return road.is_roundabout ? Control::kPriority : Control::kGiveWay;
  }
};

}  // namespace

IdVector<StreetId, Control> find_controls(const Streets& streets, const Clusters& clusters) {
  std::map<JunctionId, Summary> summaries;
  for (std::size_t i = 0; i < streets.all.size(); ++i) {
    const auto id = static_cast<StreetId>(i);
    const Street& street = streets.all[id];
    Summary& summary = summaries[clusters.junctions[street.end()]];
    const RoadTags& road = street.steps.back().road->tags;
    summary.has_ring = summary.has_ring || road.is_roundabout;
    summary.highest_class = std::max(summary.highest_class, road.road_class);
    for (const Step& step : street.steps) {
      if (step.to == street.end() || clusters.is_inside(id))
        summary.add(*streets.vertices[step.to].node, step.to == street.end());
    }
  }
  IdVector<StreetId, Control> controls(streets.all.size());
  for (std::size_t i = 0; i < streets.all.size(); ++i) {
    const auto id = static_cast<StreetId>(i);
    const Street& street = streets.all[id];
    if (clusters.movements[id].empty()) continue;
    controls[id] = std::max(
        control_on_approach(streets, clusters, id),
        summaries[clusters.junctions[street.end()]].control_for(street.steps.back().road->tags));
  }
  return controls;
}

}  // namespace fourway::osm
