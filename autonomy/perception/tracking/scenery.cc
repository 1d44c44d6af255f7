#include "autonomy/perception/tracking/scenery.h"

#include <algorithm>

namespace fourway::autonomy {
namespace {

/// From the edge of a lane to the back of its sidewalk.
constexpr double kRoadsideM = 2.6;
/// More than the error of our own position.
constexpr double kInLaneM = 0.3;
/// The ends of a standing thing come and go with the beams, but not this much of it.
constexpr double kLeastSeenThroughFraction = 0.3;
constexpr double kSmallChildTopM = 0.8;
constexpr double kOverRailsTopM = 1.5;
constexpr std::size_t kGlimpsesAsked = 3;
/// A rail goes on beyond a person's own cells, and is looked for up to the second distance.
constexpr double kOwnCellsM = 0.8;
constexpr double kRailWithinM = 2.0;
constexpr double kInLineCosine = 0.95;
/// The end of a rail is joined to the rest, by cells that are no further apart than this.
constexpr double kJoinedM = 0.5;

bool may_be_low(double top_m, const Visibility& seen) {
  return !seen.is_on_level_ground() && top_m < kSurelyRoadUserTopM;
}

bool saw_through_much(const Visibility& seen, const Track& track, std::span<const Vec2> points) {
  const bool shows_over_rails =
      track.top_m() > kOverRailsTopM && is_vulnerable(track.object_class());
  const auto count = std::count_if(points.begin(), points.end(), [&](Vec2 point) {
    return shows_over_rails ? seen.saw_over_rails(point) : seen.saw_through(point);
  });
  return static_cast<double>(count) >
         kLeastSeenThroughFraction * static_cast<double>(points.size());
}

bool is_proved_to_move(const Track& track, std::span<const Vec2> points, const SightLog& sight) {
  const std::deque<Glimpse>& glimpses = sight.glimpses();
  const auto asked = static_cast<std::ptrdiff_t>(std::min(glimpses.size(), kGlimpsesAsked));
  return saw_through_much(sight.latest(), track, track.old_points()) ||
         std::any_of(glimpses.begin(), glimpses.begin() + asked, [&](const Glimpse& then) {
           return saw_through_much(*then.seen, track, points);
         });
}

/// How far a place is outside the nearest lane; less than zero within one.
double off_lanes_m(const RoadMap& map, Vec2 place) {
  double least_m = kInfinity;
  for (const LaneMatch& match : map.lanes_near(place, LaneIndex::kReachM))
    least_m = std::min(least_m, match.at.distance_m - map.lanes[match.lane].width_m / 2.0);
  return least_m;
}

/// `around` holds the ways to other cells, in metres.
bool has_opposite(Vec2 one, std::span<const Vec2> around) {
  return std::any_of(around.begin(), around.end(), [&](Vec2 other) {
    return dot(one, other) < -kInLineCosine * norm(one) * norm(other) && norm(other) >= kOwnCellsM;
  });
}

bool is_joined_to(Vec2 far, std::span<const Vec2> around) {
  const Vec2 step = unit(far) * kJoinedM;
  for (int steps = 1; steps * kJoinedM < kRailWithinM; ++steps) {
    if (std::none_of(around.begin(), around.end(),
                     [&](Vec2 cell) { return distance(cell, step * steps) < kJoinedM / 2.0; }))
      return false;
  }
  return true;
}

}  // namespace

bool may_be_scenery(const RoadMap& map, const Sighting& sighting, const Visibility& seen) {
  const Vec2 middle = bounds_of(sighting.points).centre();
  const double off_m = off_lanes_m(map, middle);
  // Rails line the lanes. What is as low within one is a far car whose glass returns nothing.
  return may_be_low(sighting.top_m, seen) ? off_m > -kInLaneM
                                          : off_m >= kRoadsideM && !map.zone_at(middle);
}

bool is_part_of_rail(const Sighting& sighting, const FusionGrid& grid, const Visibility& seen) {
  if (!may_be_low(sighting.top_m, seen)) return false;
  const Vec2 middle = bounds_of(sighting.points).centre();
  std::vector<Vec2> around;
  grid.for_each_in(Bounds{middle, middle}.grown(kRailWithinM), [&](const GridCell& cell) {
    if (!cell.is_moving && may_be_low(cell.top_m, seen)) around.push_back(cell.point - middle);
  });
  return std::any_of(around.begin(), around.end(), [&](Vec2 cell) {
    return norm(cell) >= kOwnCellsM && (has_opposite(cell, around) || is_joined_to(cell, around));
  });
}

bool is_rail_like_a_child(const RoadMap& map, const Track& track, const Sighting& sighting,
                          const FusionGrid& grid, const SightLog& sight) {
  return std::max(track.top_m(), sighting.top_m) >= kRoadUserTopM &&
         is_part_of_rail(sighting, grid, sight.latest()) &&
         may_be_scenery(map, sighting, sight.latest()) &&
         !(track.seems_to_move() && is_proved_to_move(track, sighting.points, sight));
}

bool is_small_child(const Track& track, const Sighting& sighting, const FusionGrid& grid,
                    const SightLog& sight) {
  return track.is_low() && track.top_m() > kSmallChildTopM && track.is_settled() &&
         track.seems_to_move() && is_proved_to_move(track, sighting.points, sight) &&
         !is_part_of_rail(sighting, grid, sight.latest());
}

bool is_scenery(const RoadMap& map, const Track& track, const Sighting& sighting,
                const SightLog& sight) {
  const bool is_in_question = track.is_moving() ? track.object_class() != ObjectClass::kPerson
                                                : track.is_settled() && track.seems_to_move();
  if (!is_in_question) return track.is_scenery();
  return may_be_scenery(map, sighting, sight.latest()) &&
         !is_proved_to_move(track, sighting.points, sight);
}

}  // namespace fourway::autonomy
