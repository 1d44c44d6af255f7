#include "autonomy/planner/zone/reeds_shepp.h"

#include <optional>

namespace fourway::autonomy {
namespace {

constexpr double kTurnLeft = 1.0;
constexpr double kTurnRight = -1.0;
constexpr double kStraight = 0.0;
constexpr double kQuarter = kPi / 2.0;

/// The goal, seen from the start, in turning radii.
struct Goal {
  Vec2 position;
  Vec2 direction;
  double heading_rad;

  /// From the centre of the start's left turning circle to that of the goal's left or right one.
  [[nodiscard]] Vec2 to_circle(double side) const {
    return position + left_of(direction) * side - Vec2{0.0, 1.0};
  }
};

using Word = std::optional<ReedsSheppPath>;

// Each family starts with a left turn and ends with the turn that makes the heading come out. The
// paper also asks for certain signs; a path without them is longer, but still a path.

Word left_straight_left(const Goal& goal) {
  const Vec2 between = goal.to_circle(kTurnLeft);
  const double t = heading_of(between);
  return {{{{{t, kTurnLeft},
             {norm(between), kStraight},
             {wrap_angle(goal.heading_rad - t), kTurnLeft}}}}};
}

Word left_straight_right(const Goal& goal) {
  const Vec2 between = goal.to_circle(kTurnRight);
  if (norm_squared(between) < 4.0) return std::nullopt;
  const double u = std::sqrt(norm_squared(between) - 4.0);
  const double t = heading_of(rotate(between, {u, 2.0}));
  return {{{{{t, kTurnLeft}, {u, kStraight}, {wrap_angle(t - goal.heading_rad), kTurnRight}}}}};
}

Word three_turns(const Goal& goal) {
  const Vec2 between = goal.to_circle(kTurnLeft);
  if (norm(between) > 4.0) return std::nullopt;
  const double u = -2.0 * portable::asin(norm(between) / 4.0);
  const double t = wrap_angle(heading_of(between) + u / 2.0 + kPi);
  return {{{{{t, kTurnLeft}, {u, kTurnRight}, {wrap_angle(goal.heading_rad - t + u), kTurnLeft}}}}};
}

/// Four turns whose middle two are `u` to the right and `w` to the left.
Word four_turns(const Goal& goal, double u, double w) {
  // Where the chain of three circle-to-circle hops ends when the first turn is zero.
  const Vec2 chain = Vec2{0.0, -1.0} + left_of(direction_of(-u)) - left_of(direction_of(w - u));
  const double t = angle_between(chain, goal.to_circle(kTurnRight));
  return {{{{{t, kTurnLeft},
             {u, kTurnRight},
             {w, kTurnLeft},
             {wrap_angle(t - u + w - goal.heading_rad), kTurnRight}}}}};
}

Word four_turns_one_cusp(const Goal& goal) {
  const double cosine = (2.0 + norm(goal.to_circle(kTurnRight))) / 4.0;
  if (cosine > 1.0) return std::nullopt;
  return four_turns(goal, portable::acos(cosine), -portable::acos(cosine));
}

Word four_turns_two_cusps(const Goal& goal) {
  const double cosine = (20.0 - norm_squared(goal.to_circle(kTurnRight))) / 16.0;
  if (cosine < 0.0 || cosine > 1.0) return std::nullopt;
  return four_turns(goal, -portable::acos(cosine), -portable::acos(cosine));
}

Word quarter_straight_left(const Goal& goal) {
  const Vec2 between = goal.to_circle(kTurnLeft);
  if (norm_squared(between) < 4.0) return std::nullopt;
  const double r = std::sqrt(norm_squared(between) - 4.0);
  const double t = heading_of(rotate(between, {-2.0, r}));
  return {{{{{t, kTurnLeft},
             {-kQuarter, kTurnRight},
             {2.0 - r, kStraight},
             {wrap_angle(goal.heading_rad - kQuarter - t), kTurnLeft}}}}};
}

Word quarter_straight_right(const Goal& goal) {
  const Vec2 between = goal.to_circle(kTurnRight);
  const double t = heading_of(left_of(between));
  return {{{{{t, kTurnLeft},
             {-kQuarter, kTurnRight},
             {2.0 - norm(between), kStraight},
             {wrap_angle(t + kQuarter - goal.heading_rad), kTurnRight}}}}};
}

Word quarter_straight_quarter(const Goal& goal) {
  const Vec2 between = goal.to_circle(kTurnRight);
  if (norm_squared(between) < 4.0) return std::nullopt;
  const double r = std::sqrt(norm_squared(between) - 4.0);
  const double t = heading_of(rotate(between, {-2.0, r}));
  return {{{{{t, kTurnLeft},
             {-kQuarter, kTurnRight},
             {4.0 - r, kStraight},
             {-kQuarter, kTurnLeft},
             {wrap_angle(t - goal.heading_rad), kTurnRight}}}}};
}

struct Family {
  Word (*solve)(const Goal&);
  /// Whether driving its arcs in the opposite order gives paths that are not in it already.
  bool is_lopsided;
};

constexpr std::array<Family, 8> kFamilies{{{left_straight_left, false},
                                           {left_straight_right, false},
                                           {three_turns, true},
                                           {four_turns_one_cusp, false},
                                           {four_turns_two_cusps, false},
                                           {quarter_straight_left, true},
                                           {quarter_straight_right, true},
                                           {quarter_straight_quarter, false}}};

/// Adds the families for one goal, as they are and with gears and sides swapped.
void add_symmetric(const Goal& goal, bool is_reordered, double curvature_per_m,
                   std::vector<ReedsSheppPath>& paths) {
  for (const double gear : {1.0, -1.0}) {
    for (const double side : {1.0, -1.0}) {
      const Goal seen{{gear * goal.position.x, side * goal.position.y},
                      {goal.direction.x, gear * side * goal.direction.y},
                      gear * side * goal.heading_rad};
      for (const Family& family : kFamilies) {
        Word path = !is_reordered || family.is_lopsided ? family.solve(seen) : std::nullopt;
        if (!path) continue;
        for (Arc& arc : path->arcs)
          arc = {gear * arc.length_m / curvature_per_m,
                 side * arc.curvature_per_m * curvature_per_m};
        if (is_reordered) std::reverse(path->arcs.begin(), path->arcs.end());
        paths.push_back(*path);
      }
    }
  }
}

}  // namespace

double ReedsSheppPath::length_m() const {
  double total_m = 0.0;
  for (const Arc& arc : arcs) total_m += std::abs(arc.length_m);
  return total_m;
}

std::vector<ReedsSheppPath> reeds_shepp_paths(const Pose& from, const Pose& to,
                                              double curvature_per_m) {
  const Pose local = from.to_local(to);
  const Goal goal{local.position * curvature_per_m, local.direction, local.heading_rad()};
  const Goal reordered{{dot(goal.position, goal.direction), cross(goal.position, goal.direction)},
                       goal.direction,
                       goal.heading_rad};
  std::vector<ReedsSheppPath> paths;
  paths.reserve(4 * (kFamilies.size() + 3));
  add_symmetric(goal, false, curvature_per_m, paths);
  add_symmetric(reordered, true, curvature_per_m, paths);
  return paths;
}

}  // namespace fourway::autonomy
