#include "autonomy/planner/zone/reeds_shepp.h"

#include <ompl/base/ScopedState.h>
#include <ompl/base/spaces/ReedsSheppStateSpace.h>

#include "tests/support/property.h"

namespace fourway::test {
namespace {

double ompl_length_m(const Pose& from, const Pose& to, double radius_m) {
  const auto space = std::make_shared<ompl::base::ReedsSheppStateSpace>(radius_m);
  ompl::base::ScopedState<> start(space);
  ompl::base::ScopedState<> end(space);
  start = std::vector{from.position.x, from.position.y, from.heading_rad()};
  end = std::vector{to.position.x, to.position.y, to.heading_rad()};
  return space->distance(start.get(), end.get());
}

TEST(ReedsShepp, EveryPathArrivesAndTheShortestIsOmpls) {
  check_property(2000, [] {
    const double radius_m = any_between(3.0, 8.0);
    const Pose from{{any_between(-9, 9), any_between(-9, 9)}, direction_of(any_between(-kPi, kPi))};
    const Pose to{{any_between(-9, 9), any_between(-9, 9)}, direction_of(any_between(-kPi, kPi))};
    double shortest_m = kInfinity;
    for (const autonomy::ReedsSheppPath& path :
         autonomy::reeds_shepp_paths(from, to, 1.0 / radius_m)) {
      const Pose end = autonomy::end_of(from, {path.arcs.begin(), path.arcs.end()});
      RC_ASSERT(distance(end.position, to.position) < 1e-6 &&
                distance(end.direction, to.direction) < 1e-6);
      shortest_m = std::min(shortest_m, path.length_m());
    }
    RC_ASSERT(std::abs(shortest_m - ompl_length_m(from, to, radius_m)) < 1e-6);
  });
}

}  // namespace
}  // namespace fourway::test
