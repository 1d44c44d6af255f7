#include "autonomy/perception/vision/lane_boundaries.h"

#include <array>

namespace fourway::autonomy {
namespace {

/// About the middle of the view.
constexpr double kPivotM = 14.0;
/// The shapes that are tried go up to 17 degrees off the camera's axis, and down to a radius of
/// 33 m.
constexpr double kSlopeStep = 0.015;
constexpr int kSlopeSteps = 20;
constexpr double kBendStepPerM = 0.0015;
constexpr int kBendSteps = 10;
/// The most bent shape must gather this fraction more than a straight one, to be chosen.
constexpr double kBendCostFraction = 0.3;

constexpr double kBinM = 0.2;
constexpr std::size_t kBins = 90;
/// Far marks are blurred, and are the more often part of something that stands.
constexpr double kHalfWorthAtM = 25.0;

/// A line takes in marks this near, in each round of its fit.
constexpr std::array<double, 3> kGatesM{0.45, 0.3, 0.25};
/// The pull of the road's shape on a line, as that of a metre of paint this far from the pivot.
constexpr double kSlopeHoldM = 4.0;
constexpr double kBendHoldM = 11.0;

constexpr double kLeastPaintM = 1.5;
constexpr double kLeastLonePaintM = 6.0;
constexpr double kShortestLineM = 3.5;
/// Paint that begins further off is beyond a junction, and need not be of the car's own lane.
constexpr double kBeginsWithinM = 18.0;
constexpr double kNarrowestLaneM = 2.4;
constexpr double kWidestLaneM = 5.2;
/// Where the car's lane is told from the next. Lines are seldom seen nearer.
constexpr double kAbreastM = 4.0;
/// Beyond this much paint, more does not make a line likelier to bound the lane.
constexpr double kAmplePaintM = 8.0;

/// y = at + slope u + bend u^2, where u = x - kPivotM. About the middle of the view, the three
/// hardly depend on one another.
struct Shape {
  double at_m = 0.0;
  double slope = 0.0;
  double bend_per_m = 0.0;

  [[nodiscard]] double miss_m(Vec2 place) const {
    const double u_m = place.x - kPivotM;
    return place.y - at_m - (slope + bend_per_m * u_m) * u_m;
  }
};

using Histogram = std::array<double, kBins>;

double weight_of(const PaintMark& mark) {
  return mark.worth_m / (1.0 + square(mark.place.x / kHalfWorthAtM));
}

/// The paint by its offset from a shape. Each mark is shared between two bins.
Histogram gather(std::span<const PaintMark> marks, const Shape& shape) {
  Histogram bins{};
  for (const PaintMark& mark : marks) {
    const double place = shape.miss_m(mark.place) / kBinM + kBins / 2.0;
    if (place < 0.0 || place >= kBins - 1) continue;
    const auto bin = static_cast<std::size_t>(place);
    const double upper_m = weight_of(mark) * (place - static_cast<double>(bin));
    bins[bin] += weight_of(mark) - upper_m;
    bins[bin + 1] += upper_m;
  }
  return bins;
}

Shape shape_of_road(std::span<const PaintMark> marks) {
  Shape best;
  double best_m2 = 0.0;
  for (int bend = -kBendSteps; bend <= kBendSteps; ++bend) {
    // The car drives roughly along the road, so the slopes are centred on none at the car.
    const double bend_per_m = bend * kBendStepPerM;
    for (int slope = -kSlopeSteps; slope <= kSlopeSteps; ++slope) {
      const Shape shape{0.0, slope * kSlopeStep + 2.0 * bend_per_m * kPivotM, bend_per_m};
      const Histogram bins = gather(marks, shape);
      double sum_m2 = 0.0;
      for (std::size_t i = 1; i < kBins; ++i) sum_m2 += square(bins[i - 1] + bins[i]);
      sum_m2 /= 1.0 + kBendCostFraction * std::abs(bend) / kBendSteps;
      if (sum_m2 <= best_m2) continue;
      best_m2 = sum_m2;
      best = shape;
    }
  }
  return best;
}

/// One round of least squares for the change from `guess`, by Cramer's rule.
Shape refit(std::span<const PaintMark> marks, const Shape& road, const Shape& guess,
            double gate_m) {
  constexpr double kSlopeHold = square(kSlopeHoldM);
  constexpr double kBendHold = square(square(kBendHoldM));
  std::array<Vec3, 3> columns{{{kBinM, 0, 0}, {0, kSlopeHold, 0}, {0, 0, kBendHold}}};
  Vec3 pull{0.0, kSlopeHold * (road.slope - guess.slope),
            kBendHold * (road.bend_per_m - guess.bend_per_m)};
  for (const PaintMark& mark : marks) {
    const double miss_m = guess.miss_m(mark.place);
    if (std::abs(miss_m) > gate_m) continue;
    const double u_m = mark.place.x - kPivotM;
    const Vec3 weighted = Vec3{1.0, u_m, u_m * u_m} * weight_of(mark);
    columns = {columns[0] + weighted, columns[1] + weighted * u_m,
               columns[2] + weighted * square(u_m)};
    pull = pull + weighted * miss_m;
  }
  const Vec3 step =
      Vec3{dot(pull, cross(columns[1], columns[2])), dot(pull, cross(columns[2], columns[0])),
           dot(pull, cross(columns[0], columns[1]))} *
      (1.0 / dot(columns[0], cross(columns[1], columns[2])));
  return {guess.at_m + step.x, guess.slope + step.y, guess.bend_per_m + step.z};
}

LaneBoundary fit_line(std::span<const PaintMark> marks, const Shape& road, double at_m) {
  Shape shape{at_m, road.slope, road.bend_per_m};
  for (const double gate_m : kGatesM) shape = refit(marks, road, shape, gate_m);
  LaneBoundary line{-shape.miss_m({}), shape.slope - 2.0 * shape.bend_per_m * kPivotM,
                    shape.bend_per_m, kInfinity, -kInfinity};
  for (const PaintMark& mark : marks) {
    if (std::abs(shape.miss_m(mark.place)) > kGatesM.back()) continue;
    line.from_m = std::min(line.from_m, mark.place.x);
    line.to_m = std::max(line.to_m, mark.place.x);
    line.paint_m += mark.worth_m;
  }
  return line;
}

std::vector<LaneBoundary> find_lines(std::span<const PaintMark> marks) {
  const Shape road = shape_of_road(marks);
  const Histogram bins = gather(marks, road);
  std::vector<LaneBoundary> lines;
  for (std::size_t i = 1; i + 1 < kBins; ++i) {
    if (bins[i] <= bins[i - 1] || bins[i] < bins[i + 1]) continue;
    const LaneBoundary line = fit_line(marks, road, (static_cast<double>(i) - kBins / 2.0) * kBinM);
    if (line.paint_m >= kLeastPaintM && line.to_m - line.from_m >= kShortestLineM)
      lines.push_back(line);
  }
  return lines;
}

bool is_lane_between(const LaneBoundary& left, const LaneBoundary& right) {
  const auto is_wide_enough = [&](double ahead_m) {
    const double width_m = left.left_m(ahead_m) - right.left_m(ahead_m);
    return width_m > kNarrowestLaneM && width_m < kWidestLaneM;
  };
  return left.left_m(kAbreastM) > 0.0 && right.left_m(kAbreastM) < 0.0 &&
         is_wide_enough(kAbreastM) && is_wide_enough(kPivotM);
}

/// It levels off, so that a well painted line further out does not win over a worn one.
double merit_of(const LaneBoundary& line) { return line.paint_m / (line.paint_m + kAmplePaintM); }

}  // namespace

OwnLane find_own_lane(std::span<const PaintMark> marks) {
  const std::vector<LaneBoundary> lines = find_lines(marks);
  OwnLane lane;
  double best = 0.0;
  const auto offer = [&](const OwnLane& other, double merit) {
    const auto begins_near = [](const std::optional<LaneBoundary>& line) {
      return line && line->from_m < kBeginsWithinM;
    };
    if (merit <= best || !(begins_near(other.left) || begins_near(other.right))) return;
    best = merit;
    lane = other;
  };
  for (const LaneBoundary& line : lines) {
    const double left_m = line.left_m(kAbreastM);
    if (line.paint_m >= kLeastLonePaintM && std::abs(left_m) < kWidestLaneM / 2.0)
      offer(left_m > 0.0 ? OwnLane{line, {}} : OwnLane{{}, line}, merit_of(line));
    for (const LaneBoundary& right : lines) {
      if (is_lane_between(line, right) && line.paint_m + right.paint_m >= kLeastLonePaintM)
        offer({line, right}, merit_of(line) + merit_of(right));
    }
  }
  return lane;
}

}  // namespace fourway::autonomy
