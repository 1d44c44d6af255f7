// A small driver for empty roads: it follows the route, stops at stop lines and waits for green.
//
//   cmake -S . -B build && cmake --build build
//   fourway run site_visit --driver-cmd build/my_driver

#include <fourway/driver.h>

#include <algorithm>
#include <cmath>

namespace {

namespace fw = fourway::driver;

constexpr double kCruiseMps = 3.0;
constexpr double kApproachPerS = 0.35;
constexpr double kAtLineM = 0.7;
constexpr double kPastLineM = 2.0;
constexpr double kAtRestMps = 0.03;
constexpr std::size_t kAimM = 3;

bool is_held(const fw::Route& route) {
  using Colour = fw::Light::Colour;
  return route.light &&
         (route.light->colour == Colour::kRed || route.light->colour == Colour::kAmber);
}

class MyDriver final : public fw::Driver {
 public:
  void begin(const fw::Briefing& briefing) override { wheelbase_m_ = briefing.car.wheelbase_m; }

  fw::Answer drive(const fw::Cycle& cycle) override {
    const fw::Route& route = cycle.route;
    if (route.points.empty()) return fw::Motion{};
    const double line_m = route.stop_line_m.value_or(route.end_m + kPastLineM);
    if (line_m > kPastLineM) has_stopped_ = false;
    if (line_m < kAtLineM && std::abs(cycle.speed_mps) < kAtRestMps && !is_held(route))
      has_stopped_ = true;

    fw::Motion motion;
    motion.speed_mps = std::min(kCruiseMps, route.speed_limits_mps.front());
    if (!has_stopped_)
      motion.speed_mps =
          line_m < kAtLineM ? 0.0 : std::min(motion.speed_mps, kApproachPerS * line_m);
    motion.curvature_per_m =
        curvature_to(cycle.pose, route.points[std::min(kAimM, route.points.size() - 1)]);
    motion.signal = route.signal;
    return motion;
  }

 private:
  /// Pure pursuit: the arc that carries the front axle over a point.
  [[nodiscard]] double curvature_to(const fw::Pose& pose, fw::Point aim) const {
    const double east_m = aim.x_m - pose.x_m;
    const double north_m = aim.y_m - pose.y_m;
    const double left_m =
        north_m * std::cos(pose.heading_rad) - east_m * std::sin(pose.heading_rad);
    return 2.0 * left_m /
           std::max(east_m * east_m + north_m * north_m - wheelbase_m_ * wheelbase_m_, 1.0);
  }

  double wheelbase_m_ = 0.0;
  bool has_stopped_ = false;
};

}  // namespace

int main() {
  MyDriver driver;
  return fw::serve(driver);
}
