#include "common/maps/osm/connections.h"

#include <algorithm>

#include "common/road/lane_spline.h"

namespace fourway::osm {
namespace {

constexpr double kMostThroughRad = radians(50.0);
/// A shorter street has no room for a change of lane, so each of its lanes is entered directly.
constexpr double kShortestForChangeM = 60.0;
/// A connection is made to pass a place on its streets that it would miss by more than this.
constexpr double kMostMissM = 1.2;
constexpr double kGuideStepM = 3.0;
/// Such a place is this far from any other, and from any corner, so that the curves have room.
constexpr double kGuidesApartM = 9.0;
constexpr double kLeastCornerRad = radians(25.0);

/// The first and the last.
using LaneRange = std::pair<int, int>;

struct Choice {
  const Movement* movement = nullptr;
  /// Positive away from the kerb.
  double outward_rad = 0.0;
  Turn turn = Turn::kStraight;
};

class LaneSharer {
 public:
  LaneSharer(const Streets& streets, const Clusters& clusters, Side drive_on)
      : streets_(&streets), clusters_(&clusters), drive_on_(drive_on) {}

  void add_street(StreetId id) {
    const Street& street = streets_->all[id];
    const std::vector<Choice> choices = choices_from(id);
    if (choices.empty()) return;
    std::vector<LaneRange> ranges;
    ranges.reserve(choices.size());
    for (const Choice& choice : choices)
      ranges.push_back(marked_lanes(street, choice).value_or(usual_lanes(street, choice, choices)));
    // A lane that is left over goes with the one nearer to the kerb.
    ranges.front().first = 0;
    for (std::size_t i = 0; i < choices.size(); ++i) {
      const int next = i + 1 < choices.size() ? ranges[i + 1].first : street.lanes();
      connect(choices[i], {ranges[i].first, std::max(ranges[i].second, next - 1)});
    }
  }

  /// Leads into the lanes that nothing does yet, and into all those of a short street.
  std::vector<Connection> finish() && {
    std::set<std::pair<StreetId, int>> entered;
    for (const Connection& one : connections_) entered.emplace(one.movement->back(), one.to_lane);
    for (const auto& [first, last] : outermost_) {
      const StreetId to = first.movement->back();
      const auto [from_m, to_m] = clusters_->open_part_m(*streets_, to);
      for (int lane = 0; lane < streets_->all[to].lanes(); ++lane) {
        if ((lane < first.to_lane || lane > last.to_lane) &&
            (to_m - from_m < kShortestForChangeM || !entered.contains({to, lane})))
          connections_.push_back(
              {first.movement, lane < first.to_lane ? first.from_lane : last.from_lane, lane});
      }
    }
    return std::move(connections_);
  }

 private:
  /// From the kerb outwards. The straightest goes straight on, if any nearly does.
  [[nodiscard]] std::vector<Choice> choices_from(StreetId id) const {
    std::vector<Choice> choices;
    double through_rad = kMostThroughRad;
    for (const Movement& movement : clusters_->movements[id]) {
      choices.push_back(
          {&movement, -leftward_sign(drive_on_) * turn_rad(*streets_, *clusters_, movement)});
      if (std::abs(choices.back().outward_rad) < std::abs(through_rad))
        through_rad = choices.back().outward_rad;
    }
    if (through_rad == kMostThroughRad) through_rad = 0.0;
    for (Choice& choice : choices) {
      if (choice.outward_rad != through_rad)
        choice.turn = turn_to(choice.outward_rad < through_rad ? drive_on_ : opposite(drive_on_));
    }
    std::stable_sort(choices.begin(), choices.end(), [](const Choice& a, const Choice& b) {
      return a.outward_rad < b.outward_rad;
    });
    return choices;
  }

  [[nodiscard]] std::optional<LaneRange> marked_lanes(const Street& street,
                                                      const Choice& choice) const {
    const std::vector<Arrows>& arrows = street.steps.back().flow().arrows;
    std::optional<LaneRange> range;
    for (int lane = 0; lane < std::ssize(arrows); ++lane) {
      const int from_left = drive_on_ == Side::kLeft ? lane : street.lanes() - 1 - lane;
      if (arrows[static_cast<std::size_t>(from_left)].allow(choice.turn))
        range = {range ? range->first : lane, lane};
    }
    return range;
  }

  [[nodiscard]] LaneRange usual_lanes(const Street& street, const Choice& choice,
                                      std::span<const Choice> choices) const {
    const int last = street.lanes() - 1;
    const bool has_through = std::any_of(choices.begin(), choices.end(), [](const Choice& one) {
      return one.turn == Turn::kStraight;
    });
    if (choice.turn == turn_to(drive_on_)) return {0, 0};
    if (choice.turn != Turn::kStraight) return {has_through ? last : (last + 1) / 2, last};
    // Where fewer lanes go on, the rest are for the turns.
    const int spare = std::max(street.lanes() - lanes_after(choice), 0);
    if (choices.back().turn != Turn::kStraight) return {0, last - spare};
    return {choices.size() > 1 ? spare : 0, last};
  }

  [[nodiscard]] int lanes_after(const Choice& choice) const {
    return streets_->all[choice.movement->back()].lanes();
  }

  /// The lane after the junction that lies most nearly ahead of one before it.
  [[nodiscard]] int lane_ahead(const Movement& movement, int lane) const {
    const Street& after = streets_->all[movement.back()];
    const Pose from = streets_->all[movement.front()].lane_pose(
        lane, clusters_->open_part_m(*streets_, movement.front()).second, drive_on_);
    const Pose to = after.lane_pose(0, clusters_->setbacks_m[movement.back()], drive_on_);
    const double left_m = cross(unit(from.direction + to.direction), from.position - to.position);
    return static_cast<int>(
        std::floor(-leftward_sign(drive_on_) * left_m / after.lane_width_m() + 0.5));
  }

  void connect(const Choice& choice, LaneRange from) {
    const int after = lanes_after(choice);
    const int spare = after - (from.second - from.first + 1);
    int shift = choice.turn == turn_to(drive_on_) ? 0 : spare;
    if (choice.turn == Turn::kStraight)
      shift = std::clamp(lane_ahead(*choice.movement, from.first), std::min(spare, 0),
                         std::max(spare, 0));
    const std::size_t first = connections_.size();
    for (int lane = from.first; lane <= from.second; ++lane)
      connections_.push_back(
          {choice.movement, lane, std::clamp(lane - from.first + shift, 0, after - 1)});
    outermost_.emplace_back(connections_[first], connections_.back());
  }

  const Streets* streets_;
  const Clusters* clusters_;
  Side drive_on_;
  std::vector<Connection> connections_;
  /// Of each movement.
  std::vector<std::pair<Connection, Connection>> outermost_;
};

/// A place that a connection could pass, and how far along its streets that is.
struct Guide {
  Pose pose;
  double along_m = 0.0;
};

/// Along the lanes of its streets, away from their corners. The first and the last are its ends.
std::vector<Guide> guides_of(const Connection& connection, const Streets& streets,
                             const Clusters& clusters, Side drive_on) {
  const Movement& movement = *connection.movement;
  std::vector<Guide> guides;
  std::vector<double> corners_m;
  double start_m = 0.0;
  for (std::size_t i = 0; i < movement.size(); ++i) {
    const Street& street = streets.all[movement[i]];
    const bool is_last = i + 1 == movement.size();
    const double length_m = street.centre.length_m();
    const double from_m = i == 0 ? clusters.open_part_m(streets, movement[i]).second : 0.0;
    const double to_m = is_last ? clusters.setbacks_m[movement[i]] : length_m;
    const int lane = std::min(2 * i < movement.size() ? connection.from_lane : connection.to_lane,
                              street.lanes() - 1);
    const int steps = static_cast<int>((to_m - from_m) / kGuideStepM) + 1;
    for (int step = 0; step <= steps; ++step) {
      const double along_m = mix(from_m, to_m, static_cast<double>(step) / steps);
      guides.push_back({street.lane_pose(lane, along_m, drive_on), start_m + along_m});
    }
    start_m += length_m;
    if (!is_last && std::abs(angle_between(
                        guides.back().pose.direction,
                        streets.all[movement[i + 1]].centre.sample(0).direction)) > kLeastCornerRad)
      corners_m.push_back(start_m);
  }
  const auto is_at_corner = [&](const Guide& guide) {
    return std::any_of(corners_m.begin(), corners_m.end(), [&](double corner_m) {
      return std::abs(guide.along_m - corner_m) < kGuidesApartM;
    });
  };
  guides.erase(std::remove_if(guides.begin() + 1, guides.end() - 1, is_at_corner),
               guides.end() - 1);
  return guides;
}

/// From the first guide to the last, split at the one that it would miss by most.
void append_shape(std::span<const Guide> guides, std::vector<Vec2>& line) {
  const Curve direct = transition_centre_line(guides.front().pose, guides.back().pose);
  std::optional<std::size_t> worst;
  double worst_m = kMostMissM;
  for (std::size_t i = 1; i + 1 < guides.size(); ++i) {
    if (std::min(guides[i].along_m - guides.front().along_m,
                 guides.back().along_m - guides[i].along_m) < kGuidesApartM)
      continue;
    const double miss_m = direct.project(guides[i].pose.position).distance_m;
    if (miss_m <= worst_m) continue;
    worst_m = miss_m;
    worst = i;
  }
  if (worst) {
    append_shape(guides.first(*worst + 1), line);
    append_shape(guides.subspan(*worst), line);
  } else {
    line.insert(line.end(), direct.points().begin() + 1, direct.points().end());
  }
}

}  // namespace

std::vector<Connection> find_connections(const Streets& streets, const Clusters& clusters,
                                         Side drive_on) {
  LaneSharer sharer(streets, clusters, drive_on);
  for (std::size_t i = 0; i < streets.all.size(); ++i) sharer.add_street(static_cast<StreetId>(i));
  return std::move(sharer).finish();
}

Curve shape_of(const Connection& connection, const Streets& streets, const Clusters& clusters,
               Side drive_on) {
  const std::vector<Guide> guides = guides_of(connection, streets, clusters, drive_on);
  std::vector<Vec2> line{guides.front().pose.position};
  append_shape(guides, line);
  return Curve(line);
}

}  // namespace fourway::osm
