#include "sim/traffic/pedestrian.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "common/road/route_search.h"
#include "common/text/errors.h"
#include "sim/scenario/actor_traits.h"

namespace fourway::sim {
namespace {

constexpr double kChildFraction = 0.12;
constexpr double kSteppingOffMps2 = 2.0;
constexpr double kKeepAsideM = 0.35;
constexpr double kAtNodeM = 1.0;
constexpr double kTurnFraction = 0.3;
/// It keeps this clear of others, over the next stride and of where a vehicle will soon be.
constexpr double kPersonalSpaceM = 0.15;
constexpr double kFromVehiclesM = 0.4;
constexpr double kBackAwayM = 1.3;
constexpr double kStrideM = 0.5;
constexpr double kVehicleAheadS = 1.5;
constexpr double kLookM = 25.0;
/// It turns back after this much longer than the way should take.
constexpr double kWalkingPatienceS = 6.0;
constexpr double kPatienceAtKerbS = 30.0;
/// It steps out only ahead of traffic that is this far off.
constexpr double kGapS = 3.0;
/// Straight on, and then ever further to either side.
constexpr auto kDodges =
    std::to_array<Vec2>({{1.0, 0.0}, {0.8, -0.6}, {0.8, 0.6}, {0.28, -0.96}, {0.28, 0.96}});

/// Whether a step from one point to another takes a person of this radius too close to a body.
bool is_too_close(const Body& other, Vec2 from, Vec2 to, double radius_m) {
  if (other.kind == BodyKind::kPedestrian) {
    return distance(other.centre(), to) < radius_m + other.footprint.radius_m() + kPersonalSpaceM &&
           dot(to - from, other.centre() - from) > 0.0;
  }
  const auto closes_on = [&](const Box& box) {
    const double after_m = box.distance_m(to);
    return after_m < radius_m + kFromVehiclesM && after_m < box.distance_m(from);
  };
  return closes_on(other.footprint) || closes_on(other.swept_for(kVehicleAheadS));
}

}  // namespace

Pedestrian::Pedestrian(BodyId id, FootNodeId start, const Walkways& ways, std::uint64_t seed)
    : id_(id),
      ways_(&ways),
      rng_(Rng::derive(seed, Stream::kPeople, 1 + index_of(start))),
      type_(rng_.chance(kChildFraction) ? ActorType::kChild : ActorType::kAdult),
      from_(start),
      link_{start, std::nullopt} {
  CarPlan plan;
  plan.type = type_;
  size_ = draw_body(plan, rng_);
  wanted_mps_ = draw_top_speed_mps(type_, rng_);
  choose_next();
  const Vec2 here = ways.nodes[start].position;
  pose_ = {here, unit(ways.nodes[link_.to].position - here)};
}

Body Pedestrian::as_body() const {
  return {id_,
          BodyKind::kPedestrian,
          {pose_, size_.length_m / 2.0, size_.width_m / 2.0},
          0.0,
          size_.height_m,
          speed_mps_,
          hal::Signal::kNone,
          type_};
}

void Pedestrian::choose_next() {
  std::vector<FootNode::Link> ways_on = ways_->nodes[link_.to].links;
  if (ways_on.size() > 1)
    std::erase_if(ways_on, [&](const FootNode::Link& link) { return link.to == from_; });
  if (ways_on.empty()) return turn_back();
  from_ = link_.to;
  link_ = ways_on[rng_.index(ways_on.size())];
  is_crossing_ = false;
  ticks_on_link_ = 0;
}

void Pedestrian::turn_back() {
  std::swap(from_, link_.to);
  if (!is_crossing_) link_.crosswalk.reset();
  ticks_on_link_ = 0;
}

Vec2 Pedestrian::aim() const {
  const Vec2 to = ways_->nodes[link_.to].position;
  return to - left_of(unit(to - ways_->nodes[from_].position)) * kKeepAsideM;
}

bool Pedestrian::may_cross(const Outlook& outlook) const {
  const Crosswalk& crosswalk = ways_->crosswalks[*link_.crosswalk];
  return std::all_of(crosswalk.spans.begin(), crosswalk.spans.end(), [&](const LaneSpan& span) {
    bool is_free = true;
    const auto look = [&](const Occupant& other) {
      const Body* const body =
          other.user == nullptr ? outlook.neighbours.find(other.body) : nullptr;
      is_free = is_free && body != nullptr && !body->is_driven();
    };
    outlook.occupancy.for_each_in(span, id_, look);
    outlook.intentions.for_each_in(span, id_, look);
    return is_free && !is_anyone_coming(outlook.roads.map(), span, kGapS, id_, outlook.occupancy);
  });
}

void Pedestrian::add_to(const Outlook& outlook) const {
  const RoadMap& map = outlook.roads.map();
  for (const Occupant& occupant : occupants_for(map, as_body())) outlook.occupancy.add(occupant);
  if (!is_crossing_) return;
  const Vec2 across = unit(ways_->nodes[link_.to].position - ways_->nodes[from_].position);
  for (const LaneSpan& span : ways_->crosswalks[*link_.crosswalk].spans) {
    const double ahead_m =
        dot(map.pose_at({span.lane, span.from_m}).position - pose_.position, across);
    if (ahead_m > -map.lanes[span.lane].width_m / 2.0 - kStrideM)
      outlook.occupancy.add({span, Occupant::Kind::kReserved, id_});
  }
}

std::optional<Vec2> Pedestrian::free_direction(const Outlook& outlook, bool waits) const {
  const Body self = as_body();
  const std::vector<const Body*> near = outlook.neighbours.near(self, kLookM);
  std::optional<Vec2> way = waits ? std::nullopt : std::optional(unit(aim() - pose_.position));
  // A vehicle that has come this close is waiting for the person to get out of its way.
  for (const Body* other : near) {
    if (other->is_driven() && !is_crossing_ &&
        other->footprint.distance_m(pose_.position) < kBackAwayM) {
      const Pose& middle = other->footprint.centre;
      const Vec2 aside =
          left_of(middle.direction) * std::copysign(1.0, middle.to_local(pose_.position).y);
      way = unit(aside + way.value_or(aside) * 0.5);
    }
  }
  if (!way) return std::nullopt;
  const Vec2 wanted = *way;
  for (const Vec2 dodge : kDodges) {
    const Vec2 direction = rotate(wanted, dodge);
    if (std::none_of(near.begin(), near.end(), [&](const Body* other) {
          const auto is_blocked_at = [&](double ahead_m) {
            return is_too_close(*other, pose_.position, pose_.position + direction * ahead_m,
                                self.footprint.radius_m());
          };
          return is_blocked_at(wanted_mps_ * kTickS) || is_blocked_at(kStrideM);
        }))
      return direction;
  }
  return std::nullopt;
}

void Pedestrian::step(const Outlook& outlook) {
  if (distance(pose_.position, aim()) < kAtNodeM) choose_next();
  const double length_m = distance(ways_->nodes[from_].position, ways_->nodes[link_.to].position);
  const std::optional<LightId> light =
      link_.crosswalk && !is_crossing_ ? ways_->crosswalks[*link_.crosswalk].light : std::nullopt;
  if (light && !outlook.lights.lets_people_cross(*light)) {
    ticks_on_link_ = 0;
  } else if (link_.crosswalk && !is_crossing_ && may_cross(outlook)) {
    is_crossing_ = true;
    ticks_on_link_ = 0;
    add_to(outlook);
  }
  const bool waits = link_.crosswalk && !is_crossing_;
  if (++ticks_on_link_ >
      to_ticks(waits ? kPatienceAtKerbS : kWalkingPatienceS + length_m / wanted_mps_))
    turn_back();
  const std::optional<Vec2> direction = free_direction(outlook, waits);
  speed_mps_ = direction ? approach(speed_mps_, wanted_mps_, kSteppingOffMps2 * kTickS) : 0.0;
  const Vec2 facing = direction.value_or(unit(aim() - pose_.position));
  pose_ = {pose_.position + facing * (speed_mps_ * kTickS),
           unit(mix(pose_.direction, facing, kTurnFraction))};
}

std::vector<FootNodeId> place_people(const Walkways& ways, const RoadMap& map, int count,
                                     NodeId near, std::span<const Box> keep_clear,
                                     std::uint64_t seed) {
  if (count == 0) return {};
  std::vector<bool> is_reached(map.lanes.size());
  for (const NodeId node : reachable_from(map, near)) {
    if (map.nodes[node].kind == NodeKind::kLane)
      is_reached[index_of(map.nodes[node].on_lane.lane)] = true;
  }
  std::vector<FootNodeId> places;
  for (std::size_t i = 0; i < ways.nodes.size(); ++i) {
    const FootNode& node = ways.nodes[static_cast<FootNodeId>(i)];
    const std::vector<LaneMatch> lanes = map.lanes_near(node.position, LaneIndex::kReachM);
    if (std::any_of(lanes.begin(), lanes.end(),
                    [&](const LaneMatch& match) { return is_reached[index_of(match.lane)]; }) &&
        std::none_of(keep_clear.begin(), keep_clear.end(),
                     [&](const Box& box) { return box.distance_m(node.position) < kAtNodeM; }))
      places.push_back(static_cast<FootNodeId>(i));
  }
  Rng rng = Rng::derive(seed, Stream::kPeople);
  std::vector<FootNodeId> chosen;
  while (std::ssize(chosen) < count && !places.empty()) {
    std::swap(places[rng.index(places.size())], places.back());
    const Vec2 place = ways.nodes[places.back()].position;
    if (std::none_of(chosen.begin(), chosen.end(), [&](FootNodeId other) {
          return distance(ways.nodes[other].position, place) < kAtNodeM;
        }))
      chosen.push_back(places.back());
    places.pop_back();
  }
  if (std::ssize(chosen) < count)
    throw InputError(
        fmt::format("people: {} do not fit; the sidewalks near our car's roads have room for {}",
                    count, chosen.size()));
  return chosen;
}

}  // namespace fourway::sim
