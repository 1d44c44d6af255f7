#include "autonomy/art2007/offset_planner.h"

#include <array>

#include "autonomy/art2007/roadside.h"

namespace fourway::autonomy::art2007 {
namespace {

constexpr double kStepM = OffsetLine::kStepM;
constexpr double kColumnM = 0.15;
constexpr int kColumnsEachSide = 44;
constexpr int kColumns = 2 * kColumnsEachSide + 1;
constexpr int kMostColumnsPerRow = 4;
constexpr double kShortestHorizonM = 45.0;
constexpr double kLongestHorizonM = 90.0;
/// Steering and smoothing look this many rows behind the car.
constexpr int kRowsBehind = 7;

/// Steering rounds off a plan's corners, so an obstacle is avoided from before the nose reaches it
/// until after the tail has left it. One that needs a real pass gets more, as the rules ask.
constexpr double kLeadM = 2.5;
constexpr double kTrailM = 1.0;
constexpr double kCentralLeadM = 4.0;
constexpr double kCentralTrailM = 3.0;
constexpr double kCentralM = 0.7;

/// Clearance beyond the required is worth having up to this much.
constexpr double kComfortM = 0.25;
constexpr double kNarrowM = 0.15;
/// Close ahead it is too late to change one's mind over a few centimetres.
constexpr double kCommittedM = 10.0;
constexpr double kCommittedSlackM = 0.45;
constexpr double kSqueezeClearanceM = 0.5;
constexpr double kVergeM = 0.6;
constexpr double kShoulderM = 1.75;
/// The spacing of centre lines that oncoming cars are comfortable at, and what each unit of
/// curvature adds to it.
constexpr double kOncomingSpacingM = 3.45;
constexpr double kBendSpacingM2 = 11.0;
constexpr double kBendReachM = 4.5;
/// A car that starts outside its corridor may take this slope to get back into it.
constexpr double kReturnSlope = 0.15;
/// A blocked plan is cut off this far before the blockage, so that it does not swerve in vain.
constexpr std::size_t kBlockedRows = 8;

/// Costs are for each row, and for each square metre of offset, of change in it, and of lost
/// comfort.
constexpr double kOffsetCost = 1.0;
constexpr double kSwerveCost = 30.0;
constexpr double kDiscomfortCost = 120.0;
/// For differing from the last plan, so that noise does not make the line flicker.
constexpr double kChangeOfMindCost = 0.6;
constexpr double kShoulderPullCost = 12.0;

double offset_of(int column) { return (column - kColumnsEachSide) * kColumnM; }
int column_of(double left_m) {
  return static_cast<int>(
      std::clamp(left_m / kColumnM + kColumnsEachSide + 0.5, 0.0, kColumns - 1.0));
}

/// In a left-hand bend our rear cuts towards the oncoming lane just as the noses there swing
/// towards us, so where the lanes are close the car keeps to the right.
double preferred_offset_m(const Situation& situation, double station_m) {
  const LanePath& path = situation.route->path;
  const std::optional<Neighbour>& left = path.section_at(station_m).left.neighbour;
  if (!left || !left->is_oncoming) return 0.0;
  const double curvature =
      curvature_through(path.point_at(station_m - kBendReachM), path.point_at(station_m),
                        path.point_at(station_m + kBendReachM));
  const double spare_m =
      left->spacing_m - kOncomingSpacingM - kBendSpacingM2 * std::max(curvature, 0.0);
  return std::clamp(spare_m, -room_in_lane_m(situation, station_m, Side::kRight) / 2.0, 0.0);
}

std::vector<double> rows_behind(const OffsetLine& line, double station_m) {
  std::vector<double> offsets_m;
  for (int row = kRowsBehind; row > 0; --row)
    offsets_m.push_back(line.row_at(station_m - row * kStepM));
  return offsets_m;
}

class Lattice {
 public:
  Lattice(const Situation& situation, Corridor corridor, double start_m, double end_m,
          const OffsetLine& previous)
      : situation_(&situation),
        corridor_(corridor),
        start_m_(start_m),
        previous_(&previous),
        start_left_m_(previous.row_at(start_m)),
        needed_m_(situation.body().width_m / 2.0 +
                  (corridor == Corridor::kSqueeze ? kSqueezeClearanceM
                                                  : situation.driver().spacing.side_clearance_m)),
        comfortable_m_(situation.body().width_m / 2.0 +
                       situation.driver().spacing.side_clearance_m + kComfortM),
        rows_(static_cast<std::size_t>(std::max((end_m - start_m) / kStepM, 1.0)) + 1) {}

  [[nodiscard]] double needed_m() const { return needed_m_; }
  [[nodiscard]] double comfortable_m() const { return comfortable_m_; }

  void add(const Roadside& thing) {
    const CarBody& body = situation_->body();
    const bool is_central = std::abs(thing.left_m) < kCentralM;
    double left_m = thing.left_m;
    // What is already alongside can be driven on past, however near it is.
    if (thing.station_m < situation_->route->bumper_m &&
        std::abs(left_m - start_left_m_) < needed_m_) {
      left_m = start_left_m_ + std::copysign(needed_m_, left_m - start_left_m_);
    }
    const double first_m =
        thing.station_m - body.front_overhang_m() - (is_central ? kCentralLeadM : kLeadM);
    const double last_m = thing.station_m + body.length_m - body.front_overhang_m() +
                          (is_central ? kCentralTrailM : kTrailM);
    const auto column = static_cast<std::size_t>(column_of(left_m));
    const auto within = static_cast<float>(left_m - offset_of(column_of(left_m)));
    for (auto row =
             static_cast<std::size_t>(std::max(std::ceil((first_m - start_m_) / kStepM), 0.0));
         row < rows_.size() && station_of(row) <= last_m; ++row) {
      Row& marks = rows_[row];
      if (marks.is_empty) marks.clear();
      marks.is_empty = false;
      marks.lowest[column] = std::min(marks.lowest[column], within);
      marks.highest[column] = std::max(marks.highest[column], within);
    }
  }

  /// Fills in the offsets, and returns the station of the first row that cannot be reached.
  std::optional<double> solve(OffsetPlan& plan) {
    rows_[0].costs.fill(kInfinity);
    rows_[0].costs[static_cast<std::size_t>(column_of(start_left_m_))] = 0.0;
    std::size_t reached = 0;
    while (reached + 1 < rows_.size() && relax(reached + 1)) ++reached;
    const bool is_blocked = reached + 1 < rows_.size();
    const std::size_t last = is_blocked ? reached - std::min(reached, kBlockedRows) : reached;

    std::vector<double> offsets_m = rows_behind(*previous_, start_m_);
    offsets_m.resize(kRowsBehind + last + 1);
    const auto& costs = rows_[last].costs;
    auto column =
        static_cast<std::size_t>(std::min_element(costs.begin(), costs.end()) - costs.begin());
    for (std::size_t row = last + 1; row-- > 0;) {
      offsets_m[kRowsBehind + row] =
          row == 0 ? start_left_m_
                   : offset_of(static_cast<int>(column)) + centring_m(rows_[row], column);
      if (!rows_[row].is_empty && rows_[row].room_m[column] < comfortable_m_ - kComfortM + kNarrowM)
        plan.narrow_m = station_of(row);
      column = rows_[row].parents[column];
    }
    plan.line = OffsetLine(start_m_ - kRowsBehind * kStepM, std::move(offsets_m));
    return is_blocked ? std::optional(station_of(reached + 1)) : std::nullopt;
  }

 private:
  struct Row {
    bool is_empty = true;
    /// Where in each column its obstacles begin and end.
    std::array<float, kColumns> lowest;
    std::array<float, kColumns> highest;
    std::array<double, kColumns> room_m;
    std::array<double, kColumns> costs;
    std::array<std::uint8_t, kColumns> parents;

    void clear() {
      lowest.fill(1.0F);
      highest.fill(-1.0F);
    }
    /// The distance from each column to the nearest obstacle.
    void measure_room() {
      double edge_m = -kInfinity;
      for (std::size_t i = 0; i < kColumns; ++i) {
        const double here_m = offset_of(static_cast<int>(i));
        if (highest[i] >= lowest[i]) edge_m = here_m + highest[i];
        room_m[i] = here_m - edge_m;
      }
      edge_m = kInfinity;
      for (std::size_t i = kColumns; i-- > 0;) {
        const double here_m = offset_of(static_cast<int>(i));
        if (highest[i] >= lowest[i]) edge_m = here_m + lowest[i];
        room_m[i] = std::min(room_m[i], edge_m - here_m);
      }
    }
  };

  /// In a narrow place the few centimetres between columns count, so the line leans towards the
  /// neighbour with more room.
  [[nodiscard]] double centring_m(const Row& row, std::size_t column) const {
    constexpr double kMostM = 0.49 * kColumnM;
    if (row.is_empty || column == 0 || column + 1 == kColumns ||
        row.room_m[column] > comfortable_m_ - kComfortM)
      return 0.0;
    return std::clamp((row.room_m[column + 1] - row.room_m[column - 1]) / 2.0, -kMostM, kMostM);
  }

  [[nodiscard]] double station_of(std::size_t row) const {
    return start_m_ + static_cast<double>(row) * kStepM;
  }

  [[nodiscard]] double room_m(double station_m, Side side) const {
    const double in_lane_m = room_in_lane_m(*situation_, station_m, side);
    const LaneEdge& edge = situation_->route->path.section_at(station_m).edge(side);
    double corridor_m = in_lane_m;
    if (corridor_ == Corridor::kShoulder) {
      if (side == Side::kRight) corridor_m = edge.half_width_m + kShoulderM;
    } else if (corridor_ != Corridor::kOwnLane) {
      corridor_m += kVergeM + (edge.neighbour ? edge.neighbour->spacing_m : 0.0);
    }
    return std::max(corridor_m, leftward_sign(side) * start_left_m_ + 2.0 * kColumnM -
                                    kReturnSlope * (station_m - start_m_));
  }

  [[nodiscard]] double wanted_offset_m(double station_m) const {
    if (corridor_ == Corridor::kHold) return start_left_m_;
    return preferred_offset_m(*situation_, station_m);
  }

  /// Returns false if no column of the row can be reached.
  bool relax(std::size_t index) {
    Row& row = rows_[index];
    const Row& before = rows_[index - 1];
    const double station_m = station_of(index);
    if (!row.is_empty) row.measure_room();
    const double least_m =
        needed_m_ - (station_m - start_m_ < kCommittedM && corridor_ != Corridor::kSqueeze
                         ? kCommittedSlackM
                         : 0.0);
    const double right_m = room_m(station_m, Side::kRight);
    const double before_m = previous_->row_at(station_m);
    const double preferred_m = wanted_offset_m(station_m);
    const bool evades = corridor_ == Corridor::kShoulder;
    row.costs.fill(kInfinity);
    bool is_open = false;
    for (int column = column_of(-right_m); column <= column_of(room_m(station_m, Side::kLeft));
         ++column) {
      const auto at = static_cast<std::size_t>(column);
      const double room = row.is_empty ? comfortable_m_ : row.room_m[at];
      if (room < least_m) continue;
      const double here = (evades ? kShoulderPullCost * square(offset_of(column) + right_m)
                                  : kOffsetCost * square(offset_of(column) - preferred_m)) +
                          kChangeOfMindCost * square(offset_of(column) - before_m) +
                          kDiscomfortCost * square(std::max(comfortable_m_ - room, 0.0));
      for (int from = std::max(column - kMostColumnsPerRow, 0);
           from <= std::min(column + kMostColumnsPerRow, kColumns - 1); ++from) {
        const double cost = before.costs[static_cast<std::size_t>(from)] + here +
                            kSwerveCost * square((column - from) * kColumnM);
        if (cost < row.costs[at]) {
          row.costs[at] = cost;
          row.parents[at] = static_cast<std::uint8_t>(from);
          is_open = true;
        }
      }
    }
    return is_open;
  }

  const Situation* situation_;
  Corridor corridor_;
  double start_m_;
  const OffsetLine* previous_;
  double start_left_m_;
  /// From the car's centre line to any obstacle.
  double needed_m_;
  double comfortable_m_;
  std::vector<Row> rows_;
};

/// The nearest of the things that closed the row at `blocked_m`.
std::optional<Blocker> find_blocker(const Situation& situation, const std::vector<Roadside>& things,
                                    double blocked_m, double needed_m, double left_m) {
  constexpr double kSameThingM = 6.0;
  std::optional<Blocker> blocker;
  for (const Roadside& thing : things) {
    if (thing.station_m > std::max(situation.route->bumper_m, blocked_m - kStepM) &&
        std::abs(thing.left_m - left_m) < needed_m &&
        (!blocker || thing.station_m < blocker->station_m)) {
      blocker = Blocker{thing.station_m, thing.point, false};
    }
  }
  if (!blocker)
    blocker =
        Blocker{blocked_m + kLeadM, situation.route->path.point_at(blocked_m + kLeadM), false};
  blocker->is_central = std::any_of(things.begin(), things.end(), [&](const Roadside& thing) {
    return std::abs(thing.left_m) < kCentralM &&
           std::abs(thing.station_m - blocker->station_m) < kSameThingM;
  });
  return blocker;
}

}  // namespace

double room_in_lane_m(const Situation& situation, double station_m, Side side) {
  return std::max(situation.route->path.section_at(station_m).edge(side).half_width_m -
                      situation.body().width_m / 2.0,
                  0.0);
}

OffsetPlan plan_offsets(const Situation& situation, const OffsetLine& previous, Corridor corridor) {
  const RoutePlan& route = *situation.route;
  const CarBody& body = situation.body();
  OffsetPlan plan;
  // Rows lie at fixed stations, so that the plan does not change just because the car has moved.
  const double start_m = std::floor(route.front_axle_m / kStepM) * kStepM;
  const double start_left_m = previous.row_at(start_m);
  const double speed_mps = situation.odometry().speed_mps;
  const double horizon_m =
      std::clamp(square(speed_mps) / (2.0 * situation.driver().speed.deceleration_mps2) +
                     kShortestHorizonM / 2.0,
                 kShortestHorizonM, kLongestHorizonM);
  const double end_m = std::min(route.front_axle_m + horizon_m, route.path.end_m());
  Lattice lattice(situation, corridor, start_m, end_m, previous);

  const double near_m = lattice.comfortable_m();
  const bool is_centred =
      corridor == Corridor::kOwnLane &&
      std::abs(start_left_m - preferred_offset_m(situation, start_m)) < kColumnM;
  const double reach_m = near_m + (corridor == Corridor::kOwnLane ? std::abs(start_left_m) + 2.0
                                                                  : kColumnsEachSide * kColumnM);
  std::vector<Roadside> things =
      gather_roadside(situation, route.bumper_m - body.length_m - kCentralTrailM,
                      end_m + body.front_overhang_m() + kLeadM, reach_m);
  std::erase_if(things, [](const Roadside& thing) {
    return std::abs(thing.left_m) > kColumnsEachSide * kColumnM;
  });
  const auto is_well_clear = [&](const Roadside& thing) {
    return thing.left_m >= near_m ||
           (thing.left_m <= -near_m &&
            preferred_offset_m(situation, thing.station_m) - thing.left_m >= near_m);
  };
  if (is_centred && std::all_of(things.begin(), things.end(), is_well_clear)) {
    std::vector<double> offsets_m = rows_behind(previous, start_m);
    for (int row = 0; row * kStepM < kShortestHorizonM; ++row)
      offsets_m.push_back(preferred_offset_m(situation, start_m + row * kStepM));
    plan.line = OffsetLine(start_m - kRowsBehind * kStepM, std::move(offsets_m));
    return plan;
  }
  for (const Roadside& thing : things) lattice.add(thing);
  if (const std::optional<double> blocked_m = lattice.solve(plan)) {
    plan.blocker =
        find_blocker(situation, things, *blocked_m, lattice.needed_m(), plan.line.last_m());
  }
  return plan;
}

}  // namespace fourway::autonomy::art2007
