#include "common/maps/rndf/stray_waypoints.h"

#include <fmt/core.h>

#include <algorithm>

namespace fourway {
namespace {

/// A spike goes out and comes straight back: both of its sides are this long, and this many times
/// as long as the way between its neighbours.
constexpr double kLeastSpikeM = 90.0;
constexpr double kSpikeRatio = 3.0;
/// An end has only one neighbour, so it must be out by more, and by far more than the other steps.
constexpr double kLeastStrayEndM = 1000.0;
constexpr double kStrayEndRatio = 5.0;

double between_m(const Rndf::Waypoint& a, const Rndf::Waypoint& b) {
  return Projection(a.place).distance_from_origin_m(b.place);
}

}  // namespace

std::vector<std::pair<int, std::string>> find_stray_waypoints(const Rndf::Run& run,
                                                              bool is_closed) {
  const std::vector<Rndf::Waypoint>& points = run.waypoints;
  const std::size_t count = points.size();
  std::vector<std::pair<int, std::string>> strays;
  for (std::size_t i = 0; i < count && count > 1; ++i) {
    const Rndf::Waypoint& before = points[(i + count - 1) % count];
    const Rndf::Waypoint& after = points[(i + 1) % count];
    double away_m = std::min(between_m(points[i], before), between_m(points[i], after));
    double usual_m = std::max(kLeastSpikeM, kSpikeRatio * between_m(before, after));
    if (!is_closed && (i == 0 || i + 1 == count)) {
      const Rndf::Waypoint& next = i == 0 ? after : before;
      const Rndf::Waypoint& beyond = count == 2 ? next : points[i == 0 ? 2 : count - 3];
      away_m = between_m(points[i], next);
      usual_m = kStrayEndRatio * (count == 2 ? kLeastStrayEndM : between_m(next, beyond));
      usual_m = std::max(usual_m, kLeastStrayEndM);
    }
    if (away_m <= usual_m) continue;
    strays.emplace_back(
        points[i].line,
        fmt::format("waypoint {} is {:.2f} km from its neighbours; is a digit wrong?",
                    to_string(points[i].id), away_m / 1000.0));
  }
  return strays;
}

}  // namespace fourway
