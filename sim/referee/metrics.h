#pragma once

#include <array>
#include <optional>

#include "sim/referee/scene.h"

namespace fourway::sim {

/// How near a run came to harm, and how rough it was. None of it affects the score.
struct Metrics {
  /// Infinity if nothing was ever on a collision course, or in sight.
  double least_time_to_collision_s = kInfinity;
  double least_gap_m = kInfinity;
  double hardest_braking_mps2 = 0.0;
  double hardest_jerk_mps3 = 0.0;
  double hardest_forced_braking_mps2 = 0.0;
  /// Of the time spent driving along painted lanes.
  double off_centre_percent = 0.0;

  /// Keeps the worse of each.
  void absorb(const Metrics& other);
};

struct MetricInfo {
  /// In reports.
  std::string_view key;
  std::string_view title;
  std::string_view unit;
  double Metrics::*value;
};

inline constexpr auto kMetrics = std::to_array<MetricInfo>({
    {"least_time_to_collision_s", "Least time to collision", "s",
     &Metrics::least_time_to_collision_s},
    {"least_gap_m", "Least gap", "m", &Metrics::least_gap_m},
    {"hardest_braking_mps2", "Hardest braking", "m/s²", &Metrics::hardest_braking_mps2},
    {"hardest_jerk_mps3", "Hardest jerk", "m/s³", &Metrics::hardest_jerk_mps3},
    {"hardest_forced_braking_mps2", "Braking forced on another", "m/s²",
     &Metrics::hardest_forced_braking_mps2},
    {"off_centre_percent", "Time off the lane's centre", "%", &Metrics::off_centre_percent},
});

class Meter {
 public:
  /// Call once a tick.
  void measure(const Scene& scene, const LaneLocation& where);
  [[nodiscard]] const Metrics& metrics() const { return metrics_; }

 private:
  /// Rates are taken over this long, or the last instant of every stop would be the hardest jerk.
  static constexpr std::size_t kWindowTicks = 5;

  void measure_centring(const Scene& scene, const LaneLocation& where);

  Metrics metrics_;
  bool has_begun_ = false;
  Tick painted_ticks_ = 0;
  Tick off_centre_ticks_ = 0;
  /// The newest last.
  std::array<double, 2 * kWindowTicks + 1> speeds_mps_{};
};

}  // namespace fourway::sim
