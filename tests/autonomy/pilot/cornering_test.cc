#include <gmock/gmock.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

/// How far the front axle gets to the outside of its line in the town's corners, with no traffic.
double widest_in_corners_m(const std::string& vehicle) {
  tools::RunRequest request = request_for("town", 1, "default", {"traffic=0", "duration_s=130"});
  request.vehicle_profile = vehicle;
  double widest_m = -kInfinity;
  drive(request, [&](const tools::Session& session) {
    const autonomy::Stack& stack = session.stack();
    const double yaw_rate_radps = stack.perception().odometry().yaw_rate_radps;
    if (std::abs(yaw_rate_radps) < 0.3 || !stack.road()->plan() || !stack.navigator().is_on_lanes())
      return;
    const autonomy::RoutePlan& route = stack.commander().route();
    const double off_m = route.left_m - stack.road()->plan()->chosen().line.at(route.front_axle_m);
    widest_m = std::max(widest_m, yaw_rate_radps > 0.0 ? -off_m : off_m);
  });
  return widest_m;
}

TEST(Cornering, TheTyresSlipDoesNotMakeTheCarRunWide) {
  for (const std::string vehicle : {"vehicross", "sedan"})
    EXPECT_THAT(widest_in_corners_m(vehicle), testing::AllOf(testing::Gt(-0.2), testing::Lt(0.22)))
        << vehicle;
}

}  // namespace
}  // namespace fourway::test
