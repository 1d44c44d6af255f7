#include "autonomy/planner/road/speed_policy.h"

namespace fourway::autonomy {
namespace {

constexpr double kLongestS = 18.0;
/// Time has to pass even while the car waits for a lead to draw away.
constexpr double kLeastAimedMps = 0.5;
/// A lead that slows by more than this is taken to be coming to rest.
constexpr double kBrakingMps2 = 1.2;
constexpr double kNoticeS = 0.5;

void keep_behind(const Lead& lead, double station_m, double time_s, SpeedGovernor& governor) {
  const bool is_braking = lead.acceleration_mps2 < -kBrakingMps2;
  const double braking_s =
      is_braking ? std::min(time_s, lead.speed_mps / -lead.acceleration_mps2) : 0.0;
  const double speed_mps = lead.speed_mps + lead.acceleration_mps2 * braking_s;
  const double its_m =
      lead.station_m + speed_mps * time_s + (lead.speed_mps - speed_mps) * braking_s / 2.0;
  if (its_m > lead.until_m) return;
  governor.follow(its_m - station_m - lead.gap_m, speed_mps, Reason::kCarAhead);
  if (!is_braking) return;
  // The filter lags, so a braking lead is already slower than it seems.
  const double now_mps = std::max(speed_mps + lead.acceleration_mps2 * kNoticeS / 2.0, 0.0);
  const double rest_m = its_m + square(now_mps) / (-2.0 * lead.acceleration_mps2);
  if (rest_m < lead.until_m)
    governor.stop_within(rest_m - lead.rest_gap_m - station_m, Reason::kCarAhead);
}

/// The time that the brake takes to let go and the engine to pull.
double start_up_s(const Problem& problem) {
  const hal::VehicleProfile& vehicle = problem.briefing->vehicle;
  const double release_s =
      problem.model->own.actuators.brake > kBrakeOn ? problem.braking().release_s : 0.0;
  return (release_s + vehicle.engine.throttle_lag_s / 2.0) / (1.0 + problem.speed_mps());
}

}  // namespace

void SpeedPolicy::apply(double station_m, double time_s, SpeedGovernor& governor) const {
  const auto here = static_cast<std::size_t>(std::max(station_m - ceilings.start_m, 0.0) / kRowM);
  double lowest_mps = kInfinity;
  for (std::size_t row = std::min(here, ceilings.speeds_mps.size() - 1);
       row < ceilings.speeds_mps.size(); ++row) {
    if (ceilings.speeds_mps[row] >= lowest_mps) continue;
    lowest_mps = ceilings.speeds_mps[row];
    const double ahead_m = ceilings.start_m + static_cast<double>(row) * kRowM - station_m;
    governor.slow_to(lowest_mps, ahead_m - kRowM / 2.0, ceilings.reasons[row]);
  }
  if (stop.station_m < kInfinity)
    governor.stop_within(stop.station_m - station_m, stop.cause.reason);
  for (const Lead& lead : leads) keep_behind(lead, station_m, time_s, governor);
}

Timetable roll_out(const Problem& problem, const SpeedPolicy& policy) {
  const DriverProfile::Speed& profile = problem.driver().speed;
  const Braking braking = problem.braking();
  const std::vector<double> ceilings_mps = policy.ceilings.with_braking(profile.deceleration_mps2);
  double station_m = problem.here_m();
  double speed_mps = problem.speed_mps();
  double time_s = start_up_s(problem);
  const double rest_m = std::max(policy.stop.station_m, station_m + braking.shortest_m(speed_mps));
  Timetable timetable{{station_m}, {0.0}, {speed_mps}};
  // Whatever is planned, a brake that is on takes some more speed off while it lets go.
  speed_mps = std::max(speed_mps - braking.present_mps2 * braking.release_s / 2.0, 0.0);
  for (auto row = static_cast<std::size_t>((station_m - policy.ceilings.start_m) / kRowM) + 1;
       row < ceilings_mps.size() && time_s < kLongestS && station_m < rest_m; ++row) {
    const double next_m =
        std::min(policy.ceilings.start_m + static_cast<double>(row) * kRowM, rest_m);
    const double step_m = next_m - station_m;
    if (step_m <= 0.0) continue;
    SpeedGovernor governor(profile, speed_mps);
    governor.limit(
        std::min(ceilings_mps[row], ceilings_mps[std::min(row + 1, ceilings_mps.size() - 1)]),
        Reason::kSpeedLimit);
    if (rest_m < kInfinity)
      governor.limit(governor.approach_speed_mps(0.0, rest_m - next_m), Reason::kStopLine);
    for (const Lead& lead : policy.leads) keep_behind(lead, station_m, time_s, governor);
    const double aimed_mps = std::max(governor.allowed_mps(), kLeastAimedMps);
    const double rate_mps2 =
        aimed_mps > speed_mps
            ? std::min((aimed_mps - speed_mps) / kPilotLagS, problem.acceleration_mps2(speed_mps))
            : braking.hardest_mps2 * std::min(time_s / braking.delay_s / 2.0, 1.0);
    const double next_mps =
        std::sqrt(approach(square(speed_mps), square(aimed_mps), 2.0 * rate_mps2 * step_m));
    time_s += 2.0 * step_m / (speed_mps + next_mps);
    timetable.stations_m.push_back(station_m = next_m);
    timetable.times_s.push_back(time_s);
    timetable.speeds_mps.push_back(speed_mps = next_mps);
  }
  timetable.ends_at_rest = station_m >= rest_m;
  return timetable;
}

}  // namespace fourway::autonomy
