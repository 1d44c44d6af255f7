#include "common/maps/network/road_lanes.h"

#include <algorithm>
#include <map>

#include "common/road/lane_index.h"

namespace fourway {
namespace {

/// Lanes are neighbours if their edges are this near, at much the same height.
constexpr double kWidestSeamM = 0.8;
constexpr double kHighestStepM = 1.5;
constexpr double kLeastAlignment = 0.9;
/// A way into or out of a lane is this long, where there is room.
constexpr double kTaperM = 28.0;
constexpr double kShortestTaperM = 12.0;
/// It keeps this far from the end of the lane that it joins, so that a car is straight by then.
constexpr double kStraightM = 6.0;

/// The one that most of it has.
template <typename Value>
Value usual_of(const Network& network, const Trail& trail, Value Strip::*side) {
  std::map<Value, std::size_t> counts;
  for (const Trail::Point& point : trail.points()) ++counts[network.strips[point.strip].*side];
  return std::max_element(counts.begin(), counts.end(),
                          [](const auto& a, const auto& b) { return a.second < b.second; })
      ->first;
}

LaneSection section_at(const Lanes& lanes, const LaneIndex& index, const Layout& layout, LaneId id,
                       std::size_t sample) {
  const Pose here = lanes[id].centre.sample(sample);
  const Trail::Point ours = layout.stretches[id].trail.at(lanes[id].centre.along_m(sample));
  const LaneEdge edge{std::min(ours.width_m, LaneIndex::kReachM) / 2.0, std::nullopt};
  LaneSection section{edge, edge};
  for (const LaneMatch& match : index.near(lanes, here.position, LaneIndex::kReachM)) {
    if (match.lane == id || !match.at.is_abreast()) continue;
    const Pose there = here.to_local(lanes[match.lane].centre.pose_at(match.at.along_m));
    const Trail::Point theirs = layout.stretches[match.lane].trail.at(match.at.along_m);
    const double seam_m = match.at.distance_m - (ours.width_m + theirs.width_m) / 2.0;
    if (std::abs(there.direction.x) < kLeastAlignment || std::abs(seam_m) > kWidestSeamM ||
        std::abs(theirs.height_m - ours.height_m) > kHighestStepM)
      continue;
    std::optional<Neighbour>& nearest =
        section.edge(there.position.y > 0.0 ? Side::kLeft : Side::kRight).neighbour;
    if (!nearest || match.at.distance_m < nearest->spacing_m)
      nearest = Neighbour{match.position(), match.at.distance_m, there.direction.x < 0.0};
  }
  return section;
}

/// For a lane that has no way in at its start, or none out at its end. `is_linked` says which
/// lanes have one there.
std::optional<std::pair<LanePosition, LanePosition>> taper_of(const Lanes& lanes, LaneId id,
                                                              bool at_start,
                                                              const std::vector<bool>& is_linked) {
  // Lanes that end together need not end quite abreast.
  constexpr double kInsetM = 1.5;
  const Lane& lane = lanes[id];
  const double length_m = lane.centre.length_m();
  const double outward = at_start ? -1.0 : 1.0;
  const double end_m = at_start ? 0.0 : length_m;
  for (const Side side : {Side::kLeft, Side::kRight}) {
    const auto& beside = lane.section_at(end_m - outward * kInsetM).edge(side).neighbour;
    if (!beside || beside->is_oncoming) continue;
    const LaneId other = beside->abreast.lane;
    const double other_m = lanes[other].centre.length_m();
    const double abreast_m = beside->abreast.along_m + outward * kInsetM;
    const double beyond_m = at_start ? abreast_m : other_m - abreast_m;
    // Both only stop where the map does.
    if (beyond_m < kShortestTaperM && !is_linked[index_of(other)]) continue;
    const double out_m = std::min(kTaperM, beyond_m - (at_start ? 0.0 : kStraightM));
    const double in_m = std::min(kTaperM - out_m, length_m - (at_start ? kStraightM : 0.0));
    const LanePosition ours{id, end_m - outward * positive_part(in_m)};
    const LanePosition theirs{other, abreast_m + outward * out_m};
    if (out_m + positive_part(in_m) < kShortestTaperM || theirs.along_m < -kInsetM) continue;
    return at_start ? std::pair{theirs, ours} : std::pair{ours, theirs};
  }
  return std::nullopt;
}

}  // namespace

Lanes make_road_lanes(const Network& network, const Layout& layout) {
  Lanes lanes;
  for (const Stretch& stretch : layout.stretches) {
    Lane lane;
    lane.from_area = lane.to_area = static_cast<AreaId>(lanes.size() + 1);
    lane.number = 1;
    lane.centre = stretch.trail.curve();
    lane.width_m = std::min(stretch.trail.width_m(), LaneIndex::kReachM);
    lane.speed_limit_mps = stretch.speed_limit_mps;
    lane.left_marking = usual_of(network, stretch.trail, &Strip::left_marking);
    lane.right_marking = usual_of(network, stretch.trail, &Strip::right_marking);
    lane.has_left_sidewalk = usual_of(network, stretch.trail, &Strip::has_left_sidewalk);
    lane.has_right_sidewalk = usual_of(network, stretch.trail, &Strip::has_right_sidewalk);
    lane.is_closed = usual_of(network, stretch.trail, &Strip::is_closed);
    lanes.add(std::move(lane));
  }
  const LaneIndex index(lanes);
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    const auto id = static_cast<LaneId>(i);
    for (std::size_t sample = 0; sample < lanes[id].centre.size(); ++sample)
      lanes[id].sections.push_back(section_at(lanes, index, layout, id, sample));
  }
  return lanes;
}

std::vector<std::pair<LanePosition, LanePosition>> find_tapers(const Lanes& lanes,
                                                               const Layout& layout) {
  std::vector<std::pair<LanePosition, LanePosition>> tapers;
  for (const bool at_start : {true, false}) {
    std::vector<bool> is_linked(lanes.size(), false);
    for (const Way& way : layout.ways) is_linked[index_of(at_start ? way.to : way.from)] = true;
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      if (is_linked[i]) continue;
      if (const auto taper = taper_of(lanes, static_cast<LaneId>(i), at_start, is_linked))
        tapers.push_back(*taper);
    }
  }
  return tapers;
}

}  // namespace fourway
