#pragma once

#include <deque>
#include <vector>

#include "autonomy/briefing/briefing.h"
#include "autonomy/commander/route_plan.h"
#include "autonomy/localization/localizer.h"
#include "common/road/route_search.h"

namespace fourway::autonomy {

/// Keeps a route through at least the next two checkpoints, and counts them off.
class Commander {
 public:
  explicit Commander(const Briefing& briefing) : briefing_(&briefing), route_(*briefing.map) {}

  /// For a copy of the briefing with a better map, which may still be off along the road by
  /// `along_sigma_m`. The route stays as it is.
  void adopt(const Briefing& briefing, double along_sigma_m);
  void update(const Odometry& odometry, Tick now);

  /// Moves on past `route().manoeuvre`.
  void finish_manoeuvre(const Odometry& odometry);
  /// For when no navigator drives: notices by itself that a manoeuvre is over, or the route left.
  void keep_up_with_another(const Odometry& odometry, Tick now);
  /// Plans afresh from where the car is.
  void replan(const Odometry& odometry);
  /// Notes that the road is closed at a station of the path, and plans a way that avoids it. It is
  /// tried again after `until`. Returns false, and changes nothing, if there is no such way.
  bool avoid_blockage(double station_m, const Odometry& odometry, Tick until);

  struct SkippedChange {
    LaneId change;
    double most_extra_s;
    Tick until;
    /// So that the car does not come round again to try those.
    bool closes_earlier_ones;
  };
  /// Plans a way without one change of lane. Returns false, and changes nothing, if there is none
  /// that takes at most `most_extra_s` longer.
  bool skip_change(const SkippedChange& skipped, const Odometry& odometry);

  /// For a driver that moves over whenever there is room: the route then shows the last chance.
  void put_lane_changes_last() { penalties_.changes_late = true; }
  /// How much longer the way to the next checkpoint is for a car that moves to the lane on `side`
  /// and stays there for `stay_m`.
  [[nodiscard]] double detour_s(Side side, double stay_m) const;

  [[nodiscard]] const RoutePlan& route() const { return route_; }
  [[nodiscard]] bool has_route() const { return !route_.path.empty() || route_.manoeuvre; }
  [[nodiscard]] std::size_t checkpoints_behind() const { return next_checkpoint_; }
  [[nodiscard]] bool is_mission_complete() const {
    return next_checkpoint_ == briefing_->mission.checkpoints.size();
  }

  void hash_into(Hasher& hasher) const {
    hasher.add(route_.path, route_.front_axle_m, next_checkpoint_, planned_checkpoints_,
               blockages_.size());
  }

 private:
  struct Step {
    Leg leg;
    bool ends_at_checkpoint = false;
  };
  struct Blockage {
    LanePosition place;
    Tick until = 0;
  };

  [[nodiscard]] std::vector<LanePosition> blocked_places() const;
  [[nodiscard]] std::optional<Route> route_from_here(const Odometry& odometry,
                                                     std::vector<LanePosition> avoided = {}) const;
  [[nodiscard]] double time_s(const Route& route) const;
  void start_route(const Route& route, const Odometry& odometry);
  void add_route(const Route& route);
  void plan_further();
  void lay_path();
  void start_path();
  void locate(const Odometry& odometry);
  void count_checkpoints(const Odometry& odometry);

  const Briefing* briefing_;
  RoutePenalties penalties_;
  RoutePlan route_;
  /// What has been planned but is not on the path yet.
  std::deque<Step> steps_;
  std::deque<double> checkpoint_stations_m_;
  std::size_t next_checkpoint_ = 0;
  std::size_t planned_checkpoints_ = 0;
  std::vector<Blockage> blockages_;
};

}  // namespace fourway::autonomy
