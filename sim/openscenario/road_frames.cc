#include "sim/openscenario/road_frames.h"

#include <map>

#include "common/maps/opendrive/lane_centres.h"

namespace fourway::sim::openscenario {
namespace {

using opendrive::End;
using opendrive::Road;

constexpr double kMarksApartM = 5.0;
/// Roads whose reference lines are this much further than the nearest may still hold a point.
constexpr double kWidestRoadM = 40.0;
/// Of two roads that hold a point, one that runs across counts as this much further.
constexpr double kAcrossM = 2.0;
/// Keeps a place on the far side of a section's end.
constexpr double kInsetM = 1e-9;
constexpr int kMostSectionsAtOnce = 10'000;

std::size_t index_of_end(bool is_end) { return is_end ? 1 : 0; }

}  // namespace

RoadFrames::RoadFrames(const SourceFile& map) {
  Defects defects(map.name);
  opendrive::Document document = opendrive::read(map, defects);
  for (const Road& one : document.roads) {
    const auto id = static_cast<RoadId>(links_.size());
    links_.emplace_back(one.sections.size());
    const int count = static_cast<int>(one.length_m / kMarksApartM) + 1;
    for (int i = 0; i < count; ++i) {
      const double s_m = one.length_m * (i + 0.5) / count;
      marks_.push_back({reference_at(one, s_m).position, id, s_m});
    }
  }
  const auto add = [&](const opendrive::SectionEnd& from, const Link& link) {
    links_[from.road][from.section][index_of_end(from.end == End::kEnd)].push_back(link);
  };
  for (const opendrive::Contact& contact : find_contacts(document, defects)) {
    for (const auto& [one, other] : contact.lanes) {
      add(contact.one, {one, contact.other, other});
      add(contact.other, {other, contact.one, one});
    }
  }
  roads_ = std::move(document.roads);
}

std::optional<RoadId> RoadFrames::find(std::string_view id) const {
  const auto found =
      std::find_if(roads_.begin(), roads_.end(), [&](const Road& one) { return one.id == id; });
  if (found == roads_.end()) return std::nullopt;
  return static_cast<RoadId>(found - roads_.begin());
}

std::size_t RoadFrames::section_of(const RoadPlace& place) const {
  const std::vector<opendrive::Section>& sections = road(place.road).sections;
  const auto next = std::partition_point(sections.begin() + 1, sections.end(),
                                         [&](const auto& one) { return one.from_m <= place.s_m; });
  return static_cast<std::size_t>(next - sections.begin()) - 1;
}

bool RoadFrames::has_lane(const RoadPlace& place) const {
  const auto& side = road(place.road).sections[section_of(place)].side_of(place.lane);
  return std::any_of(side.begin(), side.end(),
                     [&](const opendrive::Lane& lane) { return lane.id == place.lane; });
}

bool RoadFrames::runs_forward(RoadId id, int lane) const {
  return (lane <= 0) == (road(id).drive_on != Side::kLeft);
}

double RoadFrames::t_m(const RoadPlace& place) const {
  const Road& on = road(place.road);
  return cut_at(on, on.sections[section_of(place)], place.lane, place.s_m).t_m + place.offset_m;
}

Pose RoadFrames::pose(const RoadPlace& place) const {
  const Road& on = road(place.road);
  const double left_m = t_m(place) * portable::cos(roll_at_rad(on, place.s_m));
  return reference_at(on, place.s_m).to_world(Pose{{0.0, left_m}});
}

RoadPlace RoadFrames::place_at(RoadId id, double s_m, double t_m) const {
  RoadPlace best{id, 0, s_m, 0.0};
  const opendrive::Section& section = road(id).sections[section_of(best)];
  std::pair least{true, kInfinity};
  for (const auto* const side : {&section.right, &section.left}) {
    for (const opendrive::Lane& lane : *side) {
      const opendrive::LaneCut cut = cut_at(road(id), section, lane.id, s_m);
      const std::pair misfit{!lane.is_for_cars || cut.width_m == 0.0,
                             std::abs(t_m - cut.t_m) - cut.width_m / 2.0};
      if (misfit >= least) continue;
      least = misfit;
      best.lane = lane.id;
    }
  }
  best.offset_m = t_m - this->t_m(best);
  return best;
}

bool RoadFrames::is_in_a_lane(const RoadPlace& place) const {
  const RoadPlace nearest = place_at(place.road, place.s_m, t_m(place));
  const Road& on = road(place.road);
  return std::abs(nearest.offset_m) <=
         cut_at(on, on.sections[section_of(place)], nearest.lane, place.s_m).width_m / 2.0;
}

bool RoadFrames::is_on_road(const RoadPlace& place) const {
  const Road& on = road(place.road);
  const opendrive::Section& section = on.sections[section_of(place)];
  const auto holds_it = [&, at_m = t_m(place)](const opendrive::Lane& lane) {
    const opendrive::LaneCut cut = cut_at(on, section, lane.id, place.s_m);
    return !lane.is_spare && std::abs(at_m - cut.t_m) <= cut.width_m / 2.0;
  };
  return std::any_of(section.left.begin(), section.left.end(), holds_it) ||
         std::any_of(section.right.begin(), section.right.end(), holds_it);
}

/// Also gives how far the pose is beyond an end of the road.
std::pair<RoadPlace, double> RoadFrames::project(const Pose& pose, RoadId id, double s_m) const {
  constexpr int kSteps = 12;
  constexpr double kSettledM = 1e-5;
  Vec2 local = reference_at(road(id), s_m).to_local(pose.position);
  for (int step = 0; step < kSteps && std::abs(local.x) > kSettledM; ++step) {
    s_m = std::clamp(s_m + local.x, 0.0, road(id).length_m);
    local = reference_at(road(id), s_m).to_local(pose.position);
  }
  constexpr double kSteepestCosine = 0.1;
  const double level = std::max(portable::cos(roll_at_rad(road(id), s_m)), kSteepestCosine);
  return {place_at(id, s_m, local.y / level), std::abs(local.x)};
}

std::optional<RoadPlace> RoadFrames::locate(const Pose& pose,
                                            const std::optional<RoadPlace>& before) const {
  constexpr double kAbreastM = 1e-3;
  if (before) {
    const auto [place, beyond_m] = project(pose, before->road, before->s_m);
    if (beyond_m < kAbreastM && (roads_.size() == 1 || is_in_a_lane(place))) return place;
  }
  double nearest_m = kInfinity;
  for (const Mark& mark : marks_)
    nearest_m = std::min(nearest_m, distance(mark.position, pose.position));
  std::map<RoadId, std::pair<double, double>> starts;
  for (const Mark& mark : marks_) {
    const std::pair start{distance(mark.position, pose.position), mark.s_m};
    if (start.first > nearest_m + kWidestRoadM) continue;
    auto& known = starts.try_emplace(mark.road, start).first->second;
    known = std::min(known, start);
  }
  std::optional<RoadPlace> best;
  double least_m = kInfinity;
  for (const auto& [id, start] : starts) {
    const auto [place, beyond_m] = project(pose, id, start.second);
    const double misfit_m = kWidestRoadM * beyond_m + std::abs(place.offset_m) +
                            kAcrossM * std::abs(cross(pose.direction, this->pose(place).direction));
    if (misfit_m >= least_m) continue;
    least_m = misfit_m;
    best = place;
  }
  return best;
}

const std::vector<RoadFrames::Link>& RoadFrames::exits(RoadId id, bool is_forward) const {
  const auto& sections = links_[index_of(id)];
  return (is_forward ? sections.back() : sections.front())[index_of_end(is_forward)];
}

const RoadFrames::Link* RoadFrames::choose(const std::vector<Link>& links, const RoadPlace& place,
                                           bool is_forward, const Route* route) const {
  const auto is_on_route = [&](const Link& link) {
    const auto is_step = [&](const RouteLeg& from, const RouteLeg& to) {
      return from.road == place.road && from.is_forward == is_forward && to.road == link.road() &&
             to.is_forward == link.is_forward() && to.road != from.road;
    };
    return route != nullptr &&
           std::adjacent_find(route->begin(), route->end(), is_step) != route->end();
  };
  const Vec2 heading = pose(place).direction * (is_forward ? 1.0 : -1.0);
  const Link* best = nullptr;
  std::tuple least{true, 0, kInfinity};
  for (const Link& link : links) {
    // A route may turn from another lane than ours.
    if (link.from_lane != place.lane && !(is_on_route(link) && link.from_lane * place.lane > 0))
      continue;
    const Road& next = road(link.road());
    const Vec2 way_out = link.is_forward() ? reference_at(next, next.length_m).direction
                                           : -reference_at(next, 0.0).direction;
    const std::tuple misfit{!is_on_route(link), std::abs(link.from_lane - place.lane),
                            -dot(heading, way_out)};
    if (best != nullptr && misfit >= least) continue;
    least = misfit;
    best = &link;
  }
  return best;
}

bool RoadFrames::advance(RoadPlace& place, bool& is_forward, double distance_m,
                         const Route* route) const {
  std::size_t index = section_of(place);
  for (int crossed = 0; crossed < kMostSectionsAtOnce; ++crossed) {
    const std::vector<opendrive::Section>& sections = road(place.road).sections;
    const double sign = is_forward ? 1.0 : -1.0;
    const double end_m = is_forward ? sections[index].to_m - kInsetM : sections[index].from_m;
    const double step_m = std::min(distance_m, positive_part(sign * (end_m - place.s_m)));
    place.s_m += sign * step_m;
    distance_m -= step_m;
    if (distance_m <= 0.0) return true;
    const Link* const link = choose(links_[index_of(place.road)][index][index_of_end(is_forward)],
                                    place, is_forward, route);
    if (link == nullptr) {
      if (index == (is_forward ? sections.size() - 1 : 0)) return false;
      index = is_forward ? index + 1 : index - 1;
      place = place_at(place.road, place.s_m + 2.0 * sign * kInsetM, t_m(place));
      continue;
    }
    index = link->to.section;
    const opendrive::Section& next = road(link->road()).sections[index];
    place = {link->road(), link->to_lane, link->is_forward() ? next.from_m : next.to_m - kInsetM,
             link->is_forward() == is_forward ? place.offset_m : -place.offset_m};
    is_forward = link->is_forward();
  }
  return false;
}

}  // namespace fourway::sim::openscenario
