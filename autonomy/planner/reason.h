#pragma once

#include <cstdint>

namespace fourway::autonomy {

/// What holds the car's speed where it is.
enum class Reason : std::uint8_t {
  kSpeedLimit,
  kBend,
  kSteering,
  kEndOfRoute,
  kStopLine,
  kLight,
  kPrecedence,
  kTraffic,
  kCannotSee,
  kCarAhead,
  kObstacle,
  kIntruder,
  kOncoming,
  kSafety,
  kCollisionCourse,
  kPassingLane,
  kManoeuvre,
  kPlanning,
  kSpotTaken,
  kNoRoute,
  kPaused,
  kDisabled,
  kDeviceFault,
  kMissionComplete,
  kAborting,
  kError,
};

}  // namespace fourway::autonomy
