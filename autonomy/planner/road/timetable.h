#pragma once

#include <vector>
#include "common/math/units.h"
#include "common/math/vec2.h"

namespace fourway::autonomy {

/// When the front axle gets to each station.
struct Timetable {
  /// Both rise. They end where the car comes to rest, or where the plan does.
  std::vector<double> stations_m;
  std::vector<double> times_s;
  std::vector<double> speeds_mps;
  bool ends_at_rest = false;

  /// 0 for what is behind, and infinite for what is not reached.
  [[nodiscard]] double time_s(double station_m) const {
    if (station_m > stations_m.back() && !ends_at_rest)
      return times_s.back() + (station_m - stations_m.back()) / std::max(speeds_mps.back(), 1.0);
    return station_m > stations_m.back() ? kInfinity : look_up(stations_m, times_s, station_m);
  }
  [[nodiscard]] double station_m(double time_s) const {
    const double after_s = ends_at_rest ? 0.0 : std::max(time_s - times_s.back(), 0.0);
    return look_up(times_s, stations_m, time_s) + after_s * speeds_mps.back();
  }
  [[nodiscard]] double speed_mps(double station_m) const {
    return look_up(stations_m, speeds_mps, station_m);
  }

 private:
  static double look_up(const std::vector<double>& keys, const std::vector<double>& values,
                        double key) {
    const auto after =
        static_cast<std::size_t>(std::upper_bound(keys.begin(), keys.end(), key) - keys.begin());
    if (after == 0) return values.front();
    if (after == keys.size()) return values.back();
    return mix(values[after - 1], values[after],
               (key - keys[after - 1]) / (keys[after] - keys[after - 1]));
  }
};

}  // namespace fourway::autonomy
