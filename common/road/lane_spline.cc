#include "common/road/lane_spline.h"

#include <array>

#include "common/math/bezier.h"

namespace fourway {
namespace {

/// Coordinates come in steps of 0.1 m, so closer waypoints say more about rounding than about road.
constexpr double kClosestKnotsM = 4.0;
/// A chord whose far end turns less than this counts as part of a straight stretch.
constexpr double kStraightTurnRad = radians(1.5);
/// A chord that would take less than this fraction of a turn takes none, and stays straight.
constexpr double kStraightFraction = 0.1;
/// One end of a chord this long may bend a radian more than the other. The allowance falls with the
/// square of the length, since a long chord snakes further for the same angle.
constexpr double kLopsidedChordM = 9.0;
/// How far a bend may swing out from a long chord before the lane returns to that chord.
constexpr double kBulgeM = 1.2;
constexpr double kShortestBendM = 14.0;
constexpr double kSteepestRad = radians(60.0);
/// The largest value of the Hermite basis function t(1-t)^2.
constexpr double kBasisPeak = 4.0 / 27.0;
/// A turn is made no more lopsided than this; the rest of its longer leg is straight.
constexpr double kLegRatioMax = 1.6;
/// Handles of this fraction of the legs give a right-angle turn that is nearly a circle, eased at
/// its ends. Gentler turns take the parabola's fraction.
constexpr double kRightAngleHandleFraction = 0.57;
constexpr double kParabolaHandleFraction = 2.0 / 3.0;

std::vector<Vec2> choose_knots(std::span<const Vec2> waypoints) {
  std::vector<Vec2> knots{waypoints.front()};
  for (const Vec2 point : waypoints) {
    if (distance(point, knots.back()) >= kClosestKnotsM &&
        distance(point, waypoints.back()) >= kClosestKnotsM) {
      knots.push_back(point);
    }
  }
  knots.push_back(waypoints.back());
  return knots;
}

/// The fraction of the turn at knot `i` that is made along the chord before it. A long chord, or
/// one that continues a straight stretch, leaves the turning to its neighbour.
double fraction_before(const std::vector<Vec2>& knots, const std::vector<double>& turns_rad,
                       std::size_t i) {
  const auto bendiness = [&](std::size_t far_end) {
    return (std::abs(turns_rad[far_end]) + kStraightTurnRad) /
           std::max(norm_squared(knots[far_end] - knots[i]), square(kClosestKnotsM));
  };
  const double share = bendiness(i - 1) / (bendiness(i - 1) + bendiness(i + 1));
  return std::clamp((share - kStraightFraction) / (1.0 - 2.0 * kStraightFraction), 0.0, 1.0);
}

/// The angle between the lane and each chord that meets at a knot.
struct Deviation {
  double before_rad = 0.0;
  double after_rad = 0.0;
};

/// A chord takes more than half of a turn only as far as its other end bends to match. Beyond that
/// it would snake, and the straight stretch beside it has to give a little instead.
double arc_like_rad(double wanted_rad, double turn_rad, double other_end_rad, double chord_m) {
  const double matched_rad = std::max(std::copysign(1.0, turn_rad) * other_end_rad, 0.0);
  const double most_rad =
      std::max(std::abs(turn_rad) / 2.0, matched_rad + square(kLopsidedChordM / chord_m));
  return std::clamp(wanted_rad, -most_rad, most_rad);
}

std::vector<Deviation> split_turns(const std::vector<Vec2>& knots) {
  const std::size_t last = knots.size() - 1;
  std::vector<double> turns_rad(knots.size(), 0.0);
  for (std::size_t i = 1; i < last; ++i) {
    turns_rad[i] = angle_between(knots[i] - knots[i - 1], knots[i + 1] - knots[i]);
  }
  std::vector<Deviation> wanted(knots.size());
  for (std::size_t i = 1; i < last; ++i) {
    const double before_rad = turns_rad[i] * fraction_before(knots, turns_rad, i);
    wanted[i] = {before_rad, turns_rad[i] - before_rad};
  }
  std::vector<Deviation> shared(knots.size());
  for (std::size_t i = 1; i < last; ++i) {
    const double after_rad =
        arc_like_rad(wanted[i].after_rad, turns_rad[i], wanted[i + 1].before_rad,
                     distance(knots[i], knots[i + 1]));
    const double before_rad =
        arc_like_rad(turns_rad[i] - after_rad, turns_rad[i], wanted[i - 1].after_rad,
                     distance(knots[i - 1], knots[i]));
    shared[i] = {before_rad, turns_rad[i] - before_rad};
  }
  return shared;
}

/// How the lane leaves one end of a chord: a Hermite basis function that dies out after `reach_m`.
struct Bend {
  Bend(double angle_rad, double chord_m)
      : slope(portable::tan(std::clamp(angle_rad, -kSteepestRad, kSteepestRad))),
        reach_m(std::abs(slope) * kBasisPeak * chord_m <= kBulgeM
                    ? chord_m
                    : std::min(chord_m, std::max(kShortestBendM,
                                                 kBulgeM / (kBasisPeak * std::abs(slope))))) {}

  [[nodiscard]] double offset_m(double from_end_m) const {
    return slope * from_end_m * square(std::max(1.0 - from_end_m / reach_m, 0.0));
  }
  [[nodiscard]] double gradient(double from_end_m) const {
    const double t = std::min(from_end_m / reach_m, 1.0);
    return slope * (1.0 - t) * (1.0 - 3.0 * t);
  }

  double slope;
  double reach_m;
};

/// `leave_rad` and `arrive_rad` are the lane's directions at the chord's ends, relative to it.
void append_chord(Vec2 from, Vec2 to, double leave_rad, double arrive_rad,
                  std::vector<Vec2>& line) {
  const double chord_m = distance(from, to);
  if (chord_m == 0.0) return;
  const Pose frame{from, unit(to - from)};
  const Bend first(leave_rad, chord_m);
  const Bend last(-arrive_rad, chord_m);
  const auto point = [&](double x) {
    return frame.to_world(Vec2{x, first.offset_m(x) + last.offset_m(chord_m - x)});
  };
  const auto tangent = [&](double x) {
    return rotate({1.0, first.gradient(x) - last.gradient(chord_m - x)}, frame.direction);
  };
  std::array<double, 4> joints_m{0.0, first.reach_m, chord_m - last.reach_m, chord_m};
  std::sort(joints_m.begin(), joints_m.end());
  for (std::size_t i = 1; i < joints_m.size(); ++i) {
    const double a = joints_m[i - 1];
    const double b = joints_m[i];
    if (b == a) continue;
    CubicBezier::from_hermite(point(a), tangent(a) * (b - a), point(b), tangent(b) * (b - a))
        .append_to(line);
  }
}

Curve drivable(const std::vector<Vec2>& line) {
  std::vector<Vec2> points = Curve(line).points();
  limit_curvature(points, kTightestLaneRadiusM);
  return Curve(points);
}

}  // namespace

Curve lane_centre_line(std::span<const Vec2> waypoints) {
  const std::vector<Vec2> knots = choose_knots(waypoints);
  const std::vector<Deviation> deviations = split_turns(knots);
  std::vector<Vec2> line{knots.front()};
  for (std::size_t i = 1; i < knots.size(); ++i) {
    append_chord(knots[i - 1], knots[i], -deviations[i - 1].after_rad, deviations[i].before_rad,
                 line);
  }
  return drivable(line);
}

Curve transition_centre_line(const Pose& from, const Pose& to) {
  const Vec2 chord = to.position - from.position;
  const double sine = cross(from.direction, to.direction);
  // The legs run from each end to the corner where the two directions meet.
  const double first_leg_m = sine == 0.0 ? 0.0 : cross(chord, to.direction) / sine;
  const double last_leg_m = sine == 0.0 ? 0.0 : cross(from.direction, chord) / sine;
  const double shorter_m = std::min(first_leg_m, last_leg_m);
  std::vector<Vec2> line{from.position};
  if (shorter_m > kClosestKnotsM / 2.0 && first_leg_m + last_leg_m < 2.0 * norm(chord)) {
    const Vec2 corner = from.ahead(first_leg_m);
    const Vec2 start = corner - from.direction * std::min(first_leg_m, kLegRatioMax * shorter_m);
    const Vec2 end = corner + to.direction * std::min(last_leg_m, kLegRatioMax * shorter_m);
    const double share =
        mix(kRightAngleHandleFraction, kParabolaHandleFraction, dot(from.direction, to.direction));
    line.push_back(start);
    CubicBezier{{start, mix(start, corner, share), mix(end, corner, share), end}}.append_to(line);
    line.push_back(to.position);
  } else {
    CubicBezier::from_hermite(from.position, from.direction * norm(chord), to.position,
                              to.direction * norm(chord))
        .append_to(line);
  }
  return drivable(line);
}

}  // namespace fourway
