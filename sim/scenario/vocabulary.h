#pragma once

#include <array>
#include <string_view>
#include <utility>

#include "sim/scenario/scenario.h"

namespace fourway::sim {

/// A word of the scenario format, for the reader and the writer alike. Where two words mean the
/// same, the first is written.
template <typename T>
using Word = std::pair<std::string_view, T>;

inline constexpr auto kObstacleWords = std::to_array<Word<BodyKind>>({
    {"parked_car", BodyKind::kParkedCar},
    {"cone", BodyKind::kCone},
    {"barrier", BodyKind::kBarrier},
    {"wall", BodyKind::kWall},
    {"gate_arm", BodyKind::kGateArm},
    {"debris", BodyKind::kDebris},
    {"door", BodyKind::kDoor},
});

inline constexpr auto kTypeWords = std::to_array<Word<ActorType>>({
    {"car", ActorType::kCar},
    {"van", ActorType::kVan},
    {"bus", ActorType::kBus},
    {"truck", ActorType::kTruck},
    {"motorcycle", ActorType::kMotorcycle},
    {"bicycle", ActorType::kBicycle},
    {"adult", ActorType::kAdult},
    {"child", ActorType::kChild},
});

inline constexpr auto kStyleWords = std::to_array<Word<DrivingStyle>>({
    {"ordinary", DrivingStyle::kOrdinary},
    {"steady", DrivingStyle::kSteady},
});

inline constexpr auto kSideWords =
    std::to_array<Word<Side>>({{"left", Side::kLeft}, {"right", Side::kRight}});

/// The key that says which kind a condition is.
inline constexpr auto kConditionWords = std::to_array<Word<Condition::Kind>>({
    {"time_s", Condition::Kind::kTime},
    {"near", Condition::Kind::kNear},
    {"stopped_at", Condition::Kind::kStoppedAt},
    {"distance_m", Condition::Kind::kDistance},
    {"time_gap_s", Condition::Kind::kTimeGap},
    {"time_to_collision_s", Condition::Kind::kTimeToCollision},
    {"slower_than_mps", Condition::Kind::kSpeed},
    {"started", Condition::Kind::kStarted},
    {"ended", Condition::Kind::kEnded},
    {"all", Condition::Kind::kAll},
    {"any", Condition::Kind::kAny},
    {"not", Condition::Kind::kNot},
});

inline constexpr auto kRouteEndWords = std::to_array<Word<RouteEnd>>({
    {"leave", RouteEnd::kLeave},
    {"stall", RouteEnd::kStall},
    {"loop", RouteEnd::kLoop},
    {"roam", RouteEnd::kRoam},
});

inline constexpr auto kOrderWords = std::to_array<Word<Order>>({
    {"queue", Order::kQueue},
    {"never_go", Order::kQueue},
    {"stall", Order::kStall},
    {"go_out_of_turn", Order::kGoOutOfTurn},
    {"drive_head_on", Order::kDriveHeadOn},
    {"wait", Order::kWait},
});

struct Verb {
  Action::Kind kind = Action::Kind::kAppear;
  Order order = Order::kGo;

  friend constexpr bool operator==(const Verb&, const Verb&) = default;
};

inline constexpr auto kActionWords = std::to_array<Word<Verb>>({
    {"appear", {Action::Kind::kAppear}},
    {"leave", {Action::Kind::kLeave}},
    {"place", {Action::Kind::kAppear}},
    {"lift", {Action::Kind::kLeave}},
    {"go", {Action::Kind::kOrder, Order::kGo}},
    {"queue", {Action::Kind::kOrder, Order::kQueue}},
    {"never_go", {Action::Kind::kOrder, Order::kQueue}},
    {"stall", {Action::Kind::kOrder, Order::kStall}},
    {"brake_hard", {Action::Kind::kOrder, Order::kBrakeHard}},
    {"go_out_of_turn", {Action::Kind::kOrder, Order::kGoOutOfTurn}},
    {"drive_head_on", {Action::Kind::kOrder, Order::kDriveHeadOn}},
    {"wait", {Action::Kind::kOrder, Order::kWait}},
    {"careless", {Action::Kind::kCareless}},
    {"speed", {Action::Kind::kSpeed}},
    {"change_lane", {Action::Kind::kChangeLane}},
    {"lane_offset", {Action::Kind::kLaneOffset}},
    {"follow_path", {Action::Kind::kFollowPath}},
    {"reverse", {Action::Kind::kReverse}},
    {"arrive", {Action::Kind::kArrive}},
    {"next_phase", {Action::Kind::kNextPhase}},
    {"switch_off", {Action::Kind::kSwitchOff}},
    {"pause", {Action::Kind::kPause}},
    {"resume", {Action::Kind::kResume}},
    {"disable", {Action::Kind::kDisable}},
});

inline constexpr auto kDeviceWords = std::to_array<Word<Device>>({
    {"velodyne", Device::kVelodyne},
    {"front_sick", Device::kFrontSick},
    {"rear_sick", Device::kRearSick},
    {"applanix", Device::kApplanix},
    {"actuators", Device::kActuators},
    {"run_switch", Device::kRunSwitch},
    {"camera", Device::kCamera},
});

inline constexpr auto kFaultWords = std::to_array<Word<Fault::Kind>>({
    {"packet_loss", Fault::Kind::kPacketLoss},
    {"ghost_returns", Fault::Kind::kGhostReturns},
    {"silence", Fault::Kind::kSilence},
    {"latency", Fault::Kind::kLatency},
    {"gps_outage", Fault::Kind::kGpsOutage},
    {"gps_jump", Fault::Kind::kGpsJump},
    {"gps_bias", Fault::Kind::kGpsBias},
    {"stuck_steering", Fault::Kind::kStuckSteering},
    {"weak_brake", Fault::Kind::kWeakBrake},
    {"camera_blinded", Fault::Kind::kCameraBlinded},
    {"camera_misaimed", Fault::Kind::kCameraMisaimed},
});

template <typename T, std::size_t Count>
constexpr std::string_view word_for(const T& meaning, const std::array<Word<T>, Count>& words) {
  for (const auto& [word, candidate] : words) {
    if (candidate == meaning) return word;
  }
  return {};
}

}  // namespace fourway::sim
