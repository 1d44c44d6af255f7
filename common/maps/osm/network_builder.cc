#include "common/maps/osm/network_builder.h"

#include <fmt/core.h>

#include "common/maps/osm/connections.h"
#include "common/maps/osm/controls.h"
#include "common/maps/osm/features.h"
#include "common/maps/osm/side_of_road.h"

namespace fourway::osm {
namespace {

constexpr double kPointsApartM = 0.5;
/// A limit that changes nearer than this to a junction is taken to change in the junction.
constexpr double kShortestLimitM = 25.0;
/// A way that has less than this outside junctions is counted with the one beside it.
constexpr double kShortestStripM = 1.0;

/// The side, and how it was told.
std::pair<Side, std::string_view> find_side(const Streets& streets, const Defects& defects) {
  double tagged_left = 0.0;
  for (const Road& road : streets.roads) {
    const std::string_view side = road.way->tag("driving_side");
    tagged_left += (side == "left" ? 1.0 : 0.0) - (side == "right" ? 1.0 : 0.0);
  }
  // The tag is mostly for the few roads that differ from their country.
  if (2.0 * std::abs(tagged_left) > static_cast<double>(streets.roads.size()))
    return {tagged_left > 0.0 ? Side::kLeft : Side::kRight, "its tags"};
  if (const std::optional<Side> side = side_of_road_at(streets.projection.origin()))
    return {*side, "where it is"};
  double ring_turn_rad = 0.0;
  for (const Street& street : streets.all) {
    if (street.lanes() == 0 || !street.steps.front().road->tags.is_roundabout) continue;
    for (std::size_t i = 1; i < street.centre.size(); ++i)
      ring_turn_rad +=
          angle_between(street.centre.sample(i - 1).direction, street.centre.sample(i).direction);
  }
  if (std::abs(ring_turn_rad) < kPi / 2.0)
    defects.fail(0,
                 "does not show which side of the road traffic keeps to; give --drive-on left "
                 "or --drive-on right");
  return {ring_turn_rad < 0.0 ? Side::kLeft : Side::kRight, "its roundabouts"};
}

class Builder {
 public:
  Builder(const Streets& streets, const Clusters& clusters, Side drive_on)
      : streets_(&streets), clusters_(&clusters), ends_(streets.all.size()) {
    network_.drive_on = drive_on;
  }

  Network build() {
    const IdVector<StreetId, Control> controls = find_controls(*streets_, *clusters_);
    for (std::size_t i = 0; i < streets_->all.size(); ++i) {
      const auto id = static_cast<StreetId>(i);
      for (int lane = 0; !clusters_->is_inside(id) && lane < streets_->all[id].lanes(); ++lane) {
        Strip& last = network_.strips[ends_[id].emplace_back(add_lane(id, lane)).second];
        if (controls[id] != Control::kNone)
          last.signs.push_back({controls[id], last.points.back().s_m, last.line});
      }
    }
    for (const Connection& one : find_connections(*streets_, *clusters_, network_.drive_on))
      add_connection(one);
    return std::move(network_);
  }

 private:
  /// A strip for each way that it is part of. Returns the first and the last.
  std::pair<StripId, StripId> add_lane(StreetId id, int lane) {
    const Street& street = streets_->all[id];
    const auto [start_m, end_m] = clusters_->open_part_m(*streets_, id);
    const double margin_m = std::min(kShortestLimitM, (end_m - start_m) / 2.0);
    const StripId first = network_.strips.next_id();
    StripId last = first;
    for (double from_m = start_m; from_m < end_m;) {
      const Step* step = &street.step_at(from_m + kShortestStripM);
      while (step != &street.steps.back() && (step + 1)->road == step->road) ++step;
      const bool is_last = step == &street.steps.back() || step->to_m > end_m - kShortestStripM;
      const double to_m = is_last ? end_m : step->to_m;
      Strip strip = strip_of(id, *step, lane);
      const double ruled_m =
          std::min(std::max(mix(from_m, to_m, 0.5), start_m + margin_m), end_m - margin_m);
      strip.speed_limit_mps = street.step_at(ruled_m).flow().speed_limit_mps;
      strip.points = trace(id, *step, lane, from_m, to_m);
      if (from_m != start_m) network_.strips[last].next.push_back(network_.strips.next_id());
      last = network_.strips.add(std::move(strip));
      from_m = to_m;
    }
    return {first, last};
  }

  /// All but its points and its limit.
  [[nodiscard]] Strip strip_of(StreetId id, const Step& step, int lane) const {
    const RoadTags& tags = step.road->tags;
    const int lanes = step.flow().lanes;
    Strip strip;
    strip.road = std::to_string(step.road->way->id);
    strip.lane = (step.is_along_way ? -1 : 1) * (lanes - lane);
    strip.line = step.road->way->line;
    strip.carriageway = static_cast<CarriagewayId>(id);
    strip.road_class = tags.road_class;
    strip.is_closed = tags.is_closed;
    strip.has_left_sidewalk = step.is_along_way ? tags.has_left_sidewalk : tags.has_right_sidewalk;
    strip.has_right_sidewalk = step.is_along_way ? tags.has_right_sidewalk : tags.has_left_sidewalk;
    if (tags.has_paint) {
      const bool is_single_file = lanes == 1 && step.oncoming().lanes == 1;
      strip.right_marking = lane == 0 ? Marking::kSolidWhite : Marking::kBrokenWhite;
      strip.left_marking =
          lane + 1 < lanes || is_single_file ? Marking::kBrokenWhite : Marking::kSolidWhite;
      if (network_.drive_on == Side::kLeft) std::swap(strip.left_marking, strip.right_marking);
    }
    return strip;
  }

  /// `step` is one of the way that s is measured along.
  [[nodiscard]] std::vector<LanePoint> trace(StreetId id, const Step& step, int lane, double from_m,
                                             double to_m) const {
    const Street& street = streets_->all[id];
    const int count = static_cast<int>((to_m - from_m) / kPointsApartM) + 1;
    std::vector<LanePoint> points;
    for (int i = 0; i <= count; ++i) {
      const double along_m = mix(from_m, to_m, static_cast<double>(i) / count);
      points.push_back({street.lane_pose(lane, along_m, network_.drive_on).position,
                        streets_->height_m(id, along_m), street.lane_width_m(),
                        step.to_s_m + (step.is_along_way ? 1.0 : -1.0) * (along_m - step.to_m)});
    }
    return points;
  }

  void add_connection(const Connection& connection) {
    const Movement& movement = *connection.movement;
    const StripId from =
        ends_[movement.front()][static_cast<std::size_t>(connection.from_lane)].second;
    const StripId to = ends_[movement.back()][static_cast<std::size_t>(connection.to_lane)].first;
    const LanePoint start = network_.strips[from].points.back();
    const LanePoint end = network_.strips[to].points.front();
    const Curve shape = shape_of(connection, *streets_, *clusters_, network_.drive_on);
    Strip strip;
    strip.road = network_.strips[from].road;
    strip.lane = network_.strips[from].lane;
    strip.line = network_.strips[from].line;
    strip.junction = clusters_->junctions[streets_->all[movement.front()].end()];
    for (std::size_t i = 0; i < shape.size(); ++i) {
      const double share = shape.along_m(i) / shape.length_m();
      strip.points.push_back({shape.points()[i], mix(start.height_m, end.height_m, share),
                              mix(start.width_m, end.width_m, share), start.s_m});
    }
    strip.is_closed = std::any_of(movement.begin(), movement.end(),
                                  [&](StreetId id) { return streets_->all[id].is_closed(); });
    strip.next = {to};
    const StripId id = network_.strips.add(std::move(strip));
    network_.strips[from].next.push_back(id);
  }

  const Streets* streets_;
  const Clusters* clusters_;
  Network network_;
  /// For each lane.
  IdVector<StreetId, std::vector<std::pair<StripId, StripId>>> ends_;
};

void note_usual_values(const Streets& streets, std::vector<std::string>& assumptions) {
  for (const auto& [what, is_stated] : {std::pair{"lanes", &RoadTags::states_lanes},
                                        std::pair{"speed limit", &RoadTags::states_limit}}) {
    std::size_t count = 0;
    for (const Road& road : streets.roads) count += road.tags.*is_stated ? 0 : 1;
    if (count > 0)
      assumptions.push_back(fmt::format("the {} of {} of {} roads, by their kinds", what, count,
                                        streets.roads.size()));
  }
}

}  // namespace

Network build_network(const Extract& extract, std::optional<Side> drive_on, Defects& defects,
                      std::vector<std::string>& assumptions) {
  const Streets streets = find_streets(extract, defects);
  if (!drive_on) {
    const auto [side, reason] = find_side(streets, defects);
    drive_on = side;
    assumptions.push_back(fmt::format("that traffic keeps {}, by {}",
                                      side == Side::kLeft ? "left" : "right", reason));
  }
  note_usual_values(streets, assumptions);
  const Clusters clusters =
      find_clusters(streets, Restrictions(extract, streets, defects), defects);
  Network network = Builder(streets, clusters, *drive_on).build();
  network.projection = streets.projection;
  network.features = find_features(extract, streets);
  return network;
}

}  // namespace fourway::osm
