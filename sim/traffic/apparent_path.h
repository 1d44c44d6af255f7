#pragma once

#include <optional>

#include "common/road/lane_path.h"
#include "hal/command.h"

namespace fourway::sim {

/// An indicator is read as meaning a turn that starts within this distance.
inline constexpr double kSignalReachM = 40.0;

/// The way that a vehicle seems to be taking, to someone who is not told its route: along the lane
/// that it is in, and through the turn that it signals.
class ApparentPath {
 public:
  static constexpr double kBehindM = 30.0;
  static constexpr double kAheadM = 90.0;

  explicit ApparentPath(const RoadMap& map) : path_(map) {}

  /// Lays the path anew, so stations do not carry over from one call to the next.
  void update(const Pose& front_axle, hal::Signal signal, bool is_in_zone);

  /// Empty unless the vehicle is on or beside a lane that runs its way.
  [[nodiscard]] const LanePath& path() const { return path_; }
  [[nodiscard]] double front_axle_m() const { return front_axle_m_; }

 private:
  [[nodiscard]] std::optional<double> station_on_same_path(const Pose& axle) const;
  void keep_behind(double station_m);
  void guess_behind(LanePosition at);
  void lay_ahead(LanePosition at, hal::Signal signal);

  LanePath path_;
  double front_axle_m_ = 0.0;
};

}  // namespace fourway::sim
