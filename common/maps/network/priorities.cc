#include "common/maps/network/priorities.h"

#include <algorithm>
#include <map>
#include <set>

#include "common/math/partition.h"

namespace fourway {
namespace {

constexpr double kLongestRingM = 400.0;
/// A lap of a roundabout turns one way, but for this much. A lap of a block may swerve.
constexpr double kMostCounterTurnRad = radians(45.0);
/// No way round one turns more.
constexpr double kMostRingTurnRad = radians(120.0);
constexpr double kOncomingCosine = -0.75;
/// Directions are taken over this distance, since a file's may be rough.
constexpr double kChordM = 2.0;

Vec2 direction_at(const Trail& trail, double along_m) {
  return unit(trail.at(along_m + kChordM).place - trail.at(along_m - kChordM).place);
}

/// The turns that a trail makes to the left and to the right, each added up.
Vec2 turns_rad(const Trail& trail) {
  Vec2 turns;
  for (int i = 0; i * kChordM < trail.length_m(); ++i) {
    const double turn_rad =
        angle_between(direction_at(trail, i * kChordM), direction_at(trail, (i + 1) * kChordM));
    turns += {positive_part(turn_rad), positive_part(-turn_rad)};
  }
  return turns;
}

class Ranker {
 public:
  Ranker(const Network& network, Layout& layout)
      : network_(&network), layout_(&layout), ways_from_(layout.stretches.size()) {
    for (Way& way : layout.ways) ways_from_[way.from].push_back(&way);
  }

  /// Returns whether it had to decide for itself.
  [[nodiscard]] bool settle(std::vector<Way*> ways) const {
    const auto any_has = [&](Control control) {
      return std::any_of(ways.begin(), ways.end(),
                         [&](const Way* way) { return control_of(*way) == control; });
    };
    for (Way* const way : ways)
      way->gives_way = way->gives_way || control_of(*way) == Control::kGiveWay;
    if (any_has(Control::kLight)) return false;
    const bool has_signs = std::erase_if(ways, [&](const Way* way) {
                             return way->gives_way || control_of(*way) == Control::kStop;
                           }) > 0;
    const bool has_priority = any_has(Control::kPriority);
    std::set<CarriagewayId> arms;
    for (const Way* const way : ways) arms.insert(arm_of(*way));
    if (arms.size() < 2) return false;
    std::set<CarriagewayId> major;
    for (const Way* const way : ways) {
      if (has_priority ? control_of(*way) == Control::kPriority : is_on_ring(way->from))
        major.insert(arm_of(*way));
    }
    if (major.empty()) major = major_road(ways);
    for (Way* const way : ways) way->gives_way = !major.contains(arm_of(*way));
    return !has_signs && !has_priority;
  }

 private:
  [[nodiscard]] const Trail& trail_of(LaneId id) const { return layout_->stretches[id].trail; }
  [[nodiscard]] Control control_of(const Way& way) const {
    return layout_->stretches[way.from].control;
  }
  [[nodiscard]] const Strip& strip_before(const Way& way) const {
    return network_->strips[trail_of(way.from).points().back().strip];
  }
  [[nodiscard]] CarriagewayId arm_of(const Way& way) const { return strip_before(way).carriageway; }
  [[nodiscard]] Vec2 way_in(const Way& way) const {
    return direction_at(trail_of(way.from), trail_of(way.from).length_m());
  }

  [[nodiscard]] bool is_on_ring(LaneId start) const {
    const auto split_rad = [&](const Trail& trail) {
      const Vec2 turns = turns_rad(trail);
      return network_->drive_on == Side::kRight ? turns : Vec2{turns.y, turns.x};
    };
    // The length of a lap so far, and its turns against the way round.
    std::map<LaneId, Vec2> reached{{start, {}}};
    std::vector<LaneId> open{start};
    for (std::size_t i = 0; i < open.size(); ++i) {
      const Trail& trail = trail_of(open[i]);
      if (trail.length_m() > kLongestRingM) continue;
      const Vec2 so_far = reached[open[i]] + Vec2{trail.length_m(), split_rad(trail).y};
      for (const Way* const way : ways_from_[open[i]]) {
        const Vec2 turns = split_rad(way->trail);
        const Vec2 lap = so_far + Vec2{way->trail.length_m(), turns.y};
        if (lap.x > kLongestRingM || lap.y > kMostCounterTurnRad || turns.x > kMostRingTurnRad)
          continue;
        if (way->to == start) return true;
        if (reached.emplace(way->to, lap).second) open.push_back(way->to);
      }
    }
    return false;
  }

  /// The best arm, and the one that most nearly faces it.
  [[nodiscard]] std::set<CarriagewayId> major_road(const std::vector<Way*>& ways) const {
    std::map<CarriagewayId, std::set<LaneId>> lanes;
    for (const Way* const way : ways) lanes[arm_of(*way)].insert(way->from);
    const auto merit = [&](const Way* way) {
      const double straightness = dot(way_in(*way), direction_at(trail_of(way->to), 0.0));
      const Strip& after = network_->strips[trail_of(way->to).points().front().strip];
      return std::tuple{
          strip_before(*way).road_class,   after.road_class,
          straightness > -kOncomingCosine, layout_->stretches[way->from].speed_limit_mps,
          lanes.at(arm_of(*way)).size(),   straightness};
    };
    const Way& best = **std::max_element(
        ways.begin(), ways.end(), [&](const Way* a, const Way* b) { return merit(a) < merit(b); });
    const Vec2 way_out = direction_at(trail_of(best.to), 0.0);
    const Way& facing =
        **std::min_element(ways.begin(), ways.end(), [&](const Way* a, const Way* b) {
          return dot(way_in(*a), way_out) < dot(way_in(*b), way_out);
        });
    if (dot(way_in(facing), way_out) > kOncomingCosine) return {arm_of(best)};
    return {arm_of(best), arm_of(facing)};
  }

  const Network* network_;
  Layout* layout_;
  IdVector<LaneId, std::vector<Way*>> ways_from_;
};

/// Ways belong together if they are in one junction of the file, or start or end at one place.
std::map<std::size_t, std::vector<Way*>> group_ways(std::vector<Way>& ways) {
  Partition groups(ways.size());
  std::map<LaneId, std::size_t> by_start;
  std::map<LaneId, std::size_t> by_end;
  std::map<JunctionId, std::size_t> by_junction;
  for (std::size_t i = 0; i < ways.size(); ++i) {
    groups.join(i, by_start.try_emplace(ways[i].from, i).first->second);
    groups.join(i, by_end.try_emplace(ways[i].to, i).first->second);
    if (const std::optional<JunctionId> junction = ways[i].junction)
      groups.join(i, by_junction.try_emplace(*junction, i).first->second);
  }
  std::map<std::size_t, std::vector<Way*>> grouped;
  for (std::size_t i = 0; i < ways.size(); ++i) grouped[groups.root(i)].push_back(&ways[i]);
  return grouped;
}

}  // namespace

std::size_t settle_priorities(const Network& network, Layout& layout) {
  const Ranker ranker(network, layout);
  std::size_t decided = 0;
  for (const auto& [root, ways] : group_ways(layout.ways)) {
    if (ranker.settle(ways)) ++decided;
  }
  return decided;
}

}  // namespace fourway
