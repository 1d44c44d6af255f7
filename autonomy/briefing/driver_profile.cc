#include "autonomy/briefing/driver_profile.h"

namespace fourway::autonomy {
namespace {

constexpr int kFormatVersion = 1;
using Profile = DriverProfile;

void read(JsonObject& json, Profile::Strategies& strategies) {
  strategies.steering = json.required("steering")
                            .choice<Profile::Steering>({{"spring", Profile::Steering::kSpring},
                                                        {"pursuit", Profile::Steering::kPursuit}});
  strategies.pedals = json.required("pedals").choice<Profile::Pedals>(
      {{"pid", Profile::Pedals::kPid}, {"model", Profile::Pedals::kModel}});
  strategies.observers =
      json.required("observers")
          .choice<Profile::Observers>({{"lane_trackers", Profile::Observers::kLaneTrackers},
                                       {"object_tracks", Profile::Observers::kObjectTracks}});
  strategies.zone_planner =
      json.required("zone_planner")
          .choice<Profile::ZonePlanner>({{"skeleton", Profile::ZonePlanner::kSkeleton},
                                         {"hybrid_a_star", Profile::ZonePlanner::kHybridAStar}});
  strategies.always_stops_to_give_way = json.required("always_stops_to_give_way").boolean();
  strategies.always_stops_to_pass = json.required("always_stops_to_pass").boolean();
  strategies.corrects_map = json.boolean_or("corrects_map", strategies.corrects_map);
}

void read(JsonObject& json, Profile::Speed& speed) {
  speed.top_mps = json.number("top_mps", {0.5, 70.0});
  speed.under_limit_mps = json.number("under_limit_mps", {-10.0, 2.0});
  speed.acceleration_mps2 = json.number("acceleration_mps2", {0.1, 10.0});
  speed.deceleration_mps2 = json.number("deceleration_mps2", {0.1, 10.0});
  speed.lateral_mps2 = json.number("lateral_mps2", {0.1, 10.0});
  speed.yaw_rate_radps = json.number("yaw_rate_radps", {0.05, 3.0});
  speed.bend_floor_mps = json.number("bend_floor_mps", {0.0, 10.0});
  speed.reaction_s = json.number("reaction_s", {0.05, 5.0});
  speed.halting_m = json.number("halting_m", {0.0, 2.0});
  speed.stop_approach_mps = json.number("stop_approach_mps", {0.5, 30.0});
  speed.passing_mps = json.number("passing_mps", {0.5, 15.0});
  speed.zone_mps = json.number("zone_mps", {0.3, 10.0});
  speed.reverse_mps = json.number("reverse_mps", {0.3, 3.0});
}

void read(JsonObject& json, Profile::Spacing& spacing) {
  spacing.headway_s = json.number("headway_s", {0.0, 10.0});
  spacing.stand_off_m = json.number("stand_off_m", {0.0, 30.0});
  spacing.queue_gap_m = json.number("queue_gap_m", {0.0, 30.0});
  spacing.stop_line_short_m = json.number("stop_line_short_m", {-5.0, 5.0});
  spacing.side_clearance_m = json.number("side_clearance_m", {0.3, 2.0});
}

void read(JsonObject& json, Profile::Timers& timers) {
  constexpr Limits kTimerLimitsS{0.0, 600.0};
  timers.stop_line_s = json.number("stop_line_s", kTimerLimitsS);
  timers.precedence_s = json.number("precedence_s", kTimerLimitsS);
  timers.passing_s = json.number("passing_s", kTimerLimitsS);
  timers.evade_s = json.number("evade_s", kTimerLimitsS);
  timers.clear_gap_s = json.number("clear_gap_s", kTimerLimitsS);
}

void read(JsonObject& json, Profile::Spring& spring) {
  spring.heading_gain_per_s = json.number("heading_gain_per_s", {0.0, 10.0});
  spring.offset_gain_per_s2 = json.number("offset_gain_per_s2", {0.0, 10.0});
  spring.aim_m = json.number("aim_m", {0.0, 30.0});
  spring.aim_s = json.number("aim_s", {0.0, 5.0});
}

void read(JsonObject& json, Profile::Pursuit& pursuit) {
  pursuit.aim_m = json.number("aim_m", {0.5, 30.0});
  pursuit.aim_s = json.number("aim_s", {0.0, 5.0});
}

void read(JsonObject& json, Profile::PidGains& gains) {
  constexpr Limits kGainLimits{-100.0, 100.0};
  gains.proportional = json.number("proportional", kGainLimits);
  gains.integral = json.number("integral", kGainLimits);
  gains.derivative = json.number("derivative", kGainLimits);
}

}  // namespace

DriverProfile read_driver_profile(const JsonValue& root) {
  DriverProfile profile;
  root.object([&](JsonObject& json) {
    const auto part = [&](std::string_view key, auto& target) {
      json.required(key).object([&](JsonObject& inner) { read(inner, target); });
    };
    json.require_format_version(kFormatVersion);
    json.text_or("description", "");
    part("strategies", profile.strategies);
    part("speed", profile.speed);
    part("spacing", profile.spacing);
    part("timers", profile.timers);
    part("spring", profile.spring);
    part("pursuit", profile.pursuit);
    part("throttle_pid", profile.throttle_pid);
    part("brake_pid", profile.brake_pid);
  });
  return profile;
}

}  // namespace fourway::autonomy
