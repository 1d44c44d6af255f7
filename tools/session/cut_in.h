#pragma once

#include <array>
#include <string>
#include <vector>

#include "sim/world/sensor_choice.h"

namespace fourway::tools {

enum class Observation : std::uint8_t {
  kEgo,
  kPose,
  kRoute,
  kPoints,
  kScans,
  kCamera,
  kObjects,
  kPredictions,
  kTruth,
  kExpert
};
inline constexpr auto kObservationNames =
    std::to_array<std::string_view>({"ego", "pose", "route", "points", "scans", "camera", "objects",
                                     "predictions", "truth", "expert"});

/// Throws InputError, with a suggestion.
Observation observation_named(std::string_view name);

/// Where another driver cuts into the stack. What comes after that, or feeds nothing that the
/// driver asks for, is not computed. The default is what the driver protocol's lines need.
struct CutIn {
  /// How far the stack gets: to its own place and route, the tracks, the predictions, or its
  /// action.
  enum class Depth : std::uint8_t { kOwnState, kTracks, kPredictions, kAction };

  /// The shallowest cut that gives the named observations, and is at least as deep as `least`.
  static CutIn for_observing(const std::vector<std::string>& names, Depth least);

  Depth depth = Depth::kTracks;
  sim::SensorChoice sensors{};
};
inline constexpr auto kDepthNames =
    std::to_array<std::string_view>({"own_state", "tracks", "predictions", "action"});

}  // namespace fourway::tools
