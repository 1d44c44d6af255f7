#include "common/maps/osm/clusters.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/math/partition.h"

namespace fourway::osm {
namespace {

constexpr double kLeastSetbackM = 3.0;
constexpr double kLongestSetbackM = 80.0;
/// Where lanes are gained or lost, each street gives this much to the taper.
constexpr double kTaperM = 10.0;
/// A sharper turn gets only the room that this one needs.
constexpr double kWidestTurnRad = radians(115.0);
/// A turn that is sharper than this gets no room at all.
constexpr double kHairpinRad = radians(140.0);
/// A street with less than this between two junctions joins them, since a car could not wait in it.
constexpr double kShortestOpenM = 6.0;
/// So does one that a restriction goes via, up to this length.
constexpr double kLongestViaM = 60.0;
/// Inside a junction.
constexpr double kLongestMovementM = 200.0;
/// A way by a closed street counts as this much longer.
constexpr double kClosedM = 50.0;
constexpr double kUTurnRad = radians(150.0);
constexpr std::size_t kMostMovements = 300'000;

/// How far from their common start a street lies on another.
double overlap_m(const Street& street, const Street& other) {
  constexpr double kApartM = 0.3;
  const double reach_m = street.half_width_m() + other.half_width_m();
  const auto overlaps_at = [&](double along_m) {
    const Pose pose = street.centre.pose_at(along_m);
    const Vec2 nearest =
        other.centre.point_at(other.centre.project(pose.position, 0.0, along_m + reach_m).along_m);
    const Box across{pose, 0.0, street.half_width_m()};
    return across.distance_m(nearest) < other.half_width_m() + kApartM;
  };
  int along_m = 0;
  while (along_m < std::min(kLongestSetbackM, street.centre.length_m()) && overlaps_at(along_m))
    ++along_m;
  return along_m;
}

Vec2 way_out(const Street& street) {
  constexpr double kChordM = 8.0;
  return unit(street.centre.point_at(kChordM) - street.centre.point_at(0.0));
}

/// What a street must give up so that a car can turn between it and another.
double turning_room_m(const Streets& streets, StreetId id, StreetId other_id) {
  const auto leads = [&](StreetId from, StreetId to) {
    return streets.all[reverse_of(from)].lanes() > 0 && streets.all[to].lanes() > 0;
  };
  const Street& street = streets.all[id];
  const Street& other = streets.all[other_id];
  const double turn_rad = std::abs(angle_between(-way_out(street), way_out(other)));
  if (turn_rad > kHairpinRad || (!leads(id, other_id) && !leads(other_id, id))) return 0.0;
  const Vec2 half_turn = direction_of(std::min(turn_rad, kWidestTurnRad) / 2.0);
  const double kerb_lane_m = other.half_width_m() - other.lane_width_m() / 2.0;
  return (kKerbLaneRadiusM + kerb_lane_m) * half_turn.y / half_turn.x;
}

double setback_m(const Streets& streets, StreetId id) {
  const Street& street = streets.all[id];
  const std::vector<StreetId>& all_here = streets.vertices[street.start()].streets;
  if (all_here.size() == 1) return 0.0;
  double wanted_m = all_here.size() == 2 ? kTaperM : kLeastSetbackM;
  for (const StreetId other : all_here) {
    if (other == id) continue;
    wanted_m = std::max(wanted_m, turning_room_m(streets, id, other));
    if (dot(way_out(street), way_out(streets.all[other])) > direction_of(kHairpinRad).x)
      wanted_m = std::max(wanted_m, overlap_m(street, streets.all[other]));
  }
  return wanted_m;
}

bool joins_two_junctions(const Streets& streets, const Clusters& clusters,
                         const Restrictions& restrictions, StreetId id) {
  const Street& street = streets.all[id];
  const double head_m = clusters.setbacks_m[id];
  const double tail_m = clusters.setbacks_m[reverse_of(id)];
  if (head_m == 0.0 || tail_m == 0.0) return false;
  return street.centre.length_m() - (head_m + tail_m) < kShortestOpenM ||
         (street.centre.length_m() < kLongestViaM && restrictions.go_via(street));
}

/// The shortest way that is allowed to each street out of the junction.
std::vector<Movement> movements_from(const Streets& streets, const Clusters& clusters,
                                     const Restrictions& restrictions, StreetId first) {
  std::vector<Movement> found;
  std::set<StreetId> reached;
  std::multimap<double, Movement> open{{0.0, {first}}};
  while (!open.empty() && open.begin()->first < kLongestMovementM) {
    const auto [so_far_m, path] = *open.begin();
    open.erase(open.begin());
    for (const StreetId next : streets.vertices[streets.all[path.back()].end()].streets) {
      Movement longer = path;
      longer.push_back(next);
      if (next == reverse_of(path.back()) || streets.all[next].lanes() == 0 ||
          restrictions.forbid(longer) || !reached.insert(next).second)
        continue;
      if (clusters.is_inside(next)) {
        const Street& street = streets.all[next];
        open.emplace(so_far_m + street.centre.length_m() + (street.is_closed() ? kClosedM : 0.0),
                     std::move(longer));
      } else {
        found.push_back(std::move(longer));
      }
    }
  }
  return found;
}

/// Two turns that are each allowed make a U-turn, which is kept only round a roundabout or where
/// there is no other way on.
void drop_u_turns(const Streets& streets, const Clusters& clusters, std::vector<Movement>& all) {
  const auto is_u_turn = [&](const Movement& movement) {
    return movement.size() > 2 &&
           !streets.all[movement[1]].steps.front().road->tags.is_roundabout &&
           std::abs(turn_rad(streets, clusters, movement)) > kUTurnRad;
  };
  if (!std::all_of(all.begin(), all.end(), is_u_turn)) std::erase_if(all, is_u_turn);
}

}  // namespace

std::pair<double, double> Clusters::open_part_m(const Streets& streets, StreetId id) const {
  const double from_m = setbacks_m[id];
  const double to_m = streets.all[id].centre.length_m() - setbacks_m[reverse_of(id)];
  if (from_m == 0.0) return {std::min(from_m, to_m - kShortestOpenM), to_m};
  return {from_m, std::max(to_m, from_m + kShortestOpenM)};
}

double turn_rad(const Streets& streets, const Clusters& clusters, const Movement& movement) {
  const auto direction = [&](StreetId id) {
    return streets.all[id].centre.pose_at(clusters.setbacks_m[id]).direction;
  };
  Vec2 heading = -direction(reverse_of(movement.front()));
  double sum_rad = 0.0;
  for (std::size_t i = 1; i < movement.size(); ++i) {
    const Vec2 next =
        i + 1 == movement.size() ? direction(movement[i]) : way_out(streets.all[movement[i]]);
    sum_rad += angle_between(std::exchange(heading, next), next);
  }
  return sum_rad;
}

Clusters find_clusters(const Streets& streets, const Restrictions& restrictions, Defects& defects) {
  Clusters clusters;
  for (std::size_t i = 0; i < streets.all.size(); ++i)
    clusters.setbacks_m.add(setback_m(streets, static_cast<StreetId>(i)));
  Partition groups(streets.vertices.size());
  for (const Street& street : streets.all) {
    const StreetId id = clusters.inside.next_id();
    const bool is_second = reverse_of(id) < id;
    const bool is_inside = is_second ? clusters.is_inside(reverse_of(id))
                                     : joins_two_junctions(streets, clusters, restrictions, id);
    clusters.inside.add(is_inside ? 1 : 0);
    if (is_inside) groups.join(index_of(street.start()), index_of(street.end()));
    if (const Way& way = *street.steps.front().road->way;
        !is_inside && !is_second && restrictions.go_via(street))
      defects.note(way.line, fmt::format("way {}", way.id),
                   "is over 60 m long, so the restriction that goes via it is left out");
  }
  for (std::size_t i = 0; i < streets.vertices.size(); ++i)
    clusters.junctions.add(static_cast<JunctionId>(groups.root(i)));
  std::size_t count = 0;
  for (const Street& street : streets.all) {
    const StreetId id = clusters.movements.add({});
    if (clusters.is_inside(id) || street.lanes() == 0) continue;
    clusters.movements[id] = movements_from(streets, clusters, restrictions, id);
    drop_u_turns(streets, clusters, clusters.movements[id]);
    count += clusters.movements[id].size();
    if (count > kMostMovements)
      defects.fail(0, "is over the limit of 300,000 ways through junctions; cut out less");
  }
  return clusters;
}

}  // namespace fourway::osm
