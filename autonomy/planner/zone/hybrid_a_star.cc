#include "autonomy/planner/zone/hybrid_a_star.h"

#include "autonomy/planner/zone/reeds_shepp.h"
#include "common/math/bearing.h"

namespace fourway::autonomy {
namespace {

constexpr double kExpansionM = 1.1;
constexpr double kCheckStepM = 0.4;
constexpr double kCellSideM = 0.6;
constexpr std::size_t kHeadings = 64;
/// The steering has this many positions each side of straight, and moves by one in a step.
constexpr int kLockLevels = 2;

/// Costs are in metres of driving forwards.
constexpr double kReverseRatio = 2.0;
constexpr double kShiftCostM = 9.0;
constexpr double kFullLockCostM = 4.0;
constexpr double kTurningRatio = 0.25;
/// For each metre driven at no clearance. It falls to nothing at `FreeSpace::kFarM`.
constexpr double kNearnessRatio = 12.0;
/// Added to that for each metre of clearance short, so that a car which starts too near to
/// something first gets away from it.
constexpr double kShortfallPerM = 150.0;
/// Trusting the estimate more than is sound finds a good path long before the best one.
constexpr double kGreed = 1.6;
/// After a first path is found, the search goes on for this long in hope of a better one.
constexpr int kPolishExpansions = 250;

constexpr double kGuidanceCellM = 1.0;
constexpr double kMostGuidanceCells = 20'000;
constexpr double kUsualHalfWidthM = 1.0;
constexpr double kHalfDiagonalCells = 0.75;
constexpr double kEndingsWithinM = 18.0;
constexpr int kEndingEvery = 8;
constexpr std::size_t kEndingsTried = 3;
constexpr double kGentleFraction = 0.5;
constexpr double kShortestArcM = 0.02;
constexpr double kNearEndM = 4.0;
constexpr double kClearanceSlackM = 0.06;
/// Working out the Reeds-Shepp paths takes about as long as this many checks of a pose.
constexpr int kReedsSheppEffort = 25;

std::uint64_t cell_of(const Pose& pose, bool is_reverse) {
  const auto count = [](double coordinate_m) {
    return static_cast<std::uint64_t>(
               static_cast<std::int64_t>(std::floor(coordinate_m / kCellSideM))) &
           0xFFFFFFU;
  };
  return count(pose.position.x) << 32U | count(pose.position.y) << 8U |
         bearing_bin(pose.direction, kHeadings) << 1U | (is_reverse ? 1U : 0U);
}

}  // namespace

HybridAStar::Guidance HybridAStar::guide(const FreeSpace& space, const Problem& problem) {
  const Raster raster(space.bounds(), kGuidanceCellM, kMostGuidanceCells);
  // Generous by half a cell's diagonal, so that no gap is closed that a car of the usual width fits
  // through.
  const double needed_m =
      problem.clearance_m + kUsualHalfWidthM - raster.cell_m * kHalfDiagonalCells;
  std::vector<std::uint8_t> is_open(raster.size(), 0);
  for (std::size_t cell = 0; cell < raster.size(); ++cell) {
    const Vec2 centre = raster.centre_of(cell);
    const bool is_at_an_end =
        std::min(norm_squared(centre - problem.start.position),
                 norm_squared(centre - problem.goal.position)) < square(kNearEndM / 2.0);
    is_open[cell] =
        raster.cell_at(centre) &&
                (is_at_an_end || (space.is_inside(centre) && space.distance_m(centre) >= needed_m))
            ? 1
            : 0;
  }
  const std::optional<std::size_t> goal = raster.cell_at(problem.goal.position);
  if (!goal)
    return {raster, std::vector<float>(raster.size(), std::numeric_limits<float>::infinity())};
  return {raster, distances_to(raster, is_open, *goal)};
}

HybridAStar::HybridAStar(std::shared_ptr<const FreeSpace> space, const Problem& problem)
    : space_(std::move(space)),
      problem_(problem),
      start_clearance_m_(
          std::min(problem.clearance_m, space_->clearance_m(problem.start) - kClearanceSlackM)),
      goal_clearance_m_(std::clamp(space_->clearance_m(problem.goal) - kClearanceSlackM,
                                   problem.clearance_m / 2.0, problem.clearance_m)),
      guidance_(std::make_shared<const Guidance>(guide(*space_, problem))) {
  states_.push_back({problem.start, problem.arriving});
  if (estimate_m(problem.start) < kInfinity &&
      space_->clearance_m(problem.goal) >= goal_clearance_m_)
    open_.emplace(0.0F, 0);
}

double HybridAStar::estimate_m(const Pose& pose) {
  const std::optional<std::size_t> cell = guidance_->raster.cell_at(pose.position);
  const double around_m = cell ? guidance_->distances_m[*cell] : kInfinity;
  if (around_m > kEndingsWithinM) return around_m;
  effort_left_ -= kReedsSheppEffort;
  double turning_m = kInfinity;
  for (const ReedsSheppPath& path :
       reeds_shepp_paths(pose, problem_.goal, problem_.curvature_per_m)) {
    turning_m = std::min(turning_m, path.length_m());
  }
  return std::max(around_m, turning_m);
}

double HybridAStar::nearness_cost_m(const Pose& from, const Arc& arc) {
  const int checks = static_cast<int>(std::abs(arc.length_m) / kCheckStepM) + 1;
  const Pose step = Pose{}.along_arc(arc.length_m / checks, arc.curvature_per_m);
  Pose pose = from;
  double cost_m = 0.0;
  for (int check = 0; check < checks; ++check) {
    --effort_left_;
    pose = pose.to_world(step);
    if (!space_->has_wheels_inside(pose)) return kInfinity;
    const double clearance_m = space_->clearance_m(pose);
    if (clearance_m < problem_.clearance_m) {
      const auto excuses = [&](const Pose& end, double there_m) {
        return distance(pose.position, end.position) < kNearEndM && clearance_m >= there_m;
      };
      if (!excuses(problem_.start, start_clearance_m_) &&
          !excuses(problem_.goal, goal_clearance_m_))
        return kInfinity;
    }
    const double ratio = kNearnessRatio * square(1.0 - clearance_m / FreeSpace::kFarM) +
                         kShortfallPerM * std::max(goal_clearance_m_ - clearance_m, 0.0);
    cost_m += ratio * std::abs(arc.length_m) / checks;
  }
  return cost_m;
}

double HybridAStar::driving_cost_m(const Arc& before, const Arc& arc) const {
  const double lock = std::abs(arc.curvature_per_m) / problem_.curvature_per_m;
  const double steering =
      std::abs(arc.curvature_per_m - before.curvature_per_m) / problem_.curvature_per_m;
  return std::abs(arc.length_m) *
             ((arc.is_reverse() ? kReverseRatio : 1.0) + kTurningRatio * lock) +
         kFullLockCostM * steering * (arc.is_reverse() != before.is_reverse() ? 0.5 : 1.0) +
         (arc.is_reverse() != before.is_reverse() ? kShiftCostM : 0.0);
}

void HybridAStar::try_step(std::uint32_t from, const Arc& arc) {
  const State parent = states_[from];
  const Pose pose = parent.pose.along_arc(arc.length_m, arc.curvature_per_m);
  const std::uint64_t cell = cell_of(pose, arc.is_reverse());
  const auto rival = best_in_cell_.find(cell);
  const double to_beat_m = rival == best_in_cell_.end() ? kInfinity : states_[rival->second].cost_m;
  double cost_m = parent.cost_m + driving_cost_m(parent.arc, arc);
  if (cost_m < to_beat_m) cost_m += nearness_cost_m(parent.pose, arc);
  if (cost_m >= to_beat_m) return;
  const double remaining_m = estimate_m(pose);
  if (remaining_m == kInfinity) return;
  const auto index = static_cast<std::uint32_t>(states_.size());
  states_.push_back({pose, arc, from, static_cast<float>(cost_m)});
  best_in_cell_[cell] = index;
  open_.emplace(static_cast<float>(cost_m + kGreed * remaining_m), index);
}

void HybridAStar::try_ending(std::uint32_t from, double curvature_per_m) {
  effort_left_ -= kReedsSheppEffort;
  std::vector<std::pair<double, Arcs>> endings;
  for (const ReedsSheppPath& path :
       reeds_shepp_paths(states_[from].pose, problem_.goal, curvature_per_m)) {
    Arcs arcs;
    double cost_m = states_[from].cost_m;
    for (const Arc& arc : path.arcs) {
      if (std::abs(arc.length_m) < kShortestArcM) continue;
      cost_m += driving_cost_m(arcs.empty() ? states_[from].arc : arcs.back(), arc);
      arcs.push_back(arc);
    }
    // Whatever follows the goal goes straight ahead.
    cost_m += driving_cost_m(arcs.empty() ? states_[from].arc : arcs.back(), {kShortestArcM, 0.0});
    endings.emplace_back(cost_m, std::move(arcs));
  }
  std::stable_sort(endings.begin(), endings.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  endings.resize(std::min(endings.size(), kEndingsTried));

  for (auto& [cost_m, arcs] : endings) {
    const double to_beat_m = found_ ? states_[*found_].cost_m : kInfinity;
    Pose pose = states_[from].pose;
    for (auto arc = arcs.begin(); arc != arcs.end() && cost_m < to_beat_m; ++arc) {
      cost_m += nearness_cost_m(pose, *arc);
      pose = pose.along_arc(arc->length_m, arc->curvature_per_m);
    }
    if (cost_m >= to_beat_m) continue;
    if (!found_) first_found_at_ = expansions_;
    std::uint32_t parent = from;
    arcs.emplace_back();
    for (const Arc& arc : arcs) {
      states_.push_back({{}, arc, parent, static_cast<float>(cost_m)});
      parent = static_cast<std::uint32_t>(states_.size() - 1);
    }
    found_ = parent;
  }
}

void HybridAStar::expand(std::uint32_t index) {
  const State state = states_[index];
  if (expansions_++ % kEndingEvery == 0 ||
      distance(state.pose.position, problem_.goal.position) < kEndingsWithinM) {
    try_ending(index, problem_.curvature_per_m);
    try_ending(index, kGentleFraction * problem_.curvature_per_m);
  }
  const double level_per_m = problem_.curvature_per_m / kLockLevels;
  const double step_m = state.arc.is_reverse() ? -kExpansionM : kExpansionM;
  for (int level = -kLockLevels; level <= kLockLevels; ++level) {
    const double curvature = level * level_per_m;
    // The wheels can be turned freely only while the car stands, at the start or for a shift.
    if (index == 0 || std::abs(curvature - state.arc.curvature_per_m) < 1.5 * level_per_m)
      try_step(index, {step_m, curvature});
    if (level % kLockLevels == 0) try_step(index, {-step_m, curvature});
  }
}

Progress HybridAStar::advance(int effort) {
  effort_left_ = effort;
  while (effort_left_ > 0) {
    const bool is_spent = open_.empty() || expansions_ >= problem_.most_expansions;
    if (found_ && (is_spent || expansions_ >= first_found_at_ + kPolishExpansions ||
                   open_.top().first >= kGreed * states_[*found_].cost_m)) {
      return Progress::kDone;
    }
    if (is_spent) return Progress::kFailed;
    const std::uint32_t index = open_.top().second;
    open_.pop();
    --effort_left_;
    const State& state = states_[index];
    if (index == 0 || best_in_cell_.at(cell_of(state.pose, state.arc.is_reverse())) == index)
      expand(index);
  }
  return Progress::kUnderWay;
}

Arcs HybridAStar::path() const {
  Arcs arcs;
  for (std::uint32_t index = found_.value_or(0); index != 0; index = states_[index].parent) {
    if (states_[index].arc.length_m != 0.0) arcs.push_back(states_[index].arc);
  }
  std::reverse(arcs.begin(), arcs.end());
  return arcs;
}

}  // namespace fourway::autonomy
