#pragma once

#include <memory>
#include <queue>
#include <unordered_map>

#include "autonomy/planner/zone/free_space.h"

namespace fourway::autonomy {

/// Hybrid A* (Dolgov, Thrun, Montemerlo and Diebel) with Reeds-Shepp endings. Its costs are those
/// of this car: reversing, shifting and turning the slow steering all take time.
///
/// A search is a value, and can be spread over as many cycles as it needs.
class HybridAStar {
 public:
  struct Problem {
    Pose start;
    /// How the car is moving at the start.
    Arc arriving;
    Pose goal;
    double curvature_per_m = 0.0;
    double clearance_m = 0.0;
    int most_expansions = 0;
  };

  HybridAStar(std::shared_ptr<const FreeSpace> space, const Problem& problem);

  /// Does a bounded amount of work: about `effort` checks of a pose.
  Progress advance(int effort);
  /// Once the search is done.
  [[nodiscard]] Arcs path() const;
  [[nodiscard]] int expansions() const { return expansions_; }

 private:
  struct State {
    Pose pose;
    /// The arc that led here from `parent`.
    Arc arc;
    std::uint32_t parent = 0;
    float cost_m = 0.0F;
  };
  struct Guidance {
    Raster raster;
    /// Round the obstacles to the goal, for something that could turn on the spot.
    std::vector<float> distances_m;
  };

  static Guidance guide(const FreeSpace& space, const Problem& problem);
  [[nodiscard]] double estimate_m(const Pose& pose);
  /// Infinite if the arc is blocked.
  [[nodiscard]] double nearness_cost_m(const Pose& from, const Arc& arc);
  [[nodiscard]] double driving_cost_m(const Arc& before, const Arc& arc) const;
  void expand(std::uint32_t index);
  void try_step(std::uint32_t from, const Arc& arc);
  void try_ending(std::uint32_t from, double curvature_per_m);

  std::shared_ptr<const FreeSpace> space_;
  Problem problem_;
  /// A car that starts or must end nearer to something than it would choose may be that near there.
  double start_clearance_m_;
  double goal_clearance_m_;
  std::shared_ptr<const Guidance> guidance_;
  std::vector<State> states_;
  using Entry = std::pair<float, std::uint32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
  /// The cheapest state in each cell of position, heading and gear. It is looked up, never walked.
  std::unordered_map<std::uint64_t, std::uint32_t> best_in_cell_;
  /// The cheapest whole path so far, and how many expansions there had been when the first was
  /// found.
  std::optional<std::uint32_t> found_;
  int first_found_at_ = 0;
  int expansions_ = 0;
  int effort_left_ = 0;
};

}  // namespace fourway::autonomy
