#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <string_view>

namespace fourway::hal {

/// The boxes on the real car that each have a wire of their own.
enum class DeviceId : std::uint8_t {
  kVelodyne,
  kFrontSick,
  kRearSick,
  kApplanix,
  kSteering,
  kBrake,
  kThrottle,
  kMainBoard,
  kShifterBoard
};

/// As in the vehicle file, in the order of `DeviceId`.
inline constexpr auto kDeviceNames =
    std::to_array<std::string_view>({"velodyne", "front_sick", "rear_sick", "applanix", "steering",
                                     "brake", "throttle", "main_board", "shifter_board"});
inline constexpr std::size_t kDevices = kDeviceNames.size();

/// Indexed by `DeviceId`.
using DeviceSet = std::bitset<kDevices>;

/// The sensors come first. The rest can move the car, or say whether it may move.
constexpr bool is_sensor(DeviceId device) { return device <= DeviceId::kApplanix; }

constexpr std::string_view name_of(DeviceId device) {
  return kDeviceNames[static_cast<std::size_t>(device)];
}

}  // namespace fourway::hal
