#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "common/math/units.h"

namespace fourway::sim {

/// DARPA's Technical Evaluation Criteria, three rules of California law, and two of ours for
/// people.
enum class Rule : std::uint8_t {
  kCheckpoint,
  kStayInLane,
  kSpeedLimit,
  kExcessDelay,
  kCollision,
  kStopLine,
  kSeparation,
  kPullingOut,
  kPullingIn,
  kUTurn,
  kPrecedence,
  kFollowing,
  kQueueing,
  kZone,
  kParking,
  kMergeDelay,
  kMergeSeparation,
  kLeftTurnDelay,
  kLeftTurnSeparation,
  kSignal,
  kCrosswalk,
  kRoomForPeople,
  kRedLight,
  kGreenLight,
};

struct RuleInfo {
  /// As it appears in reports, such as "A.8".
  std::string_view code;
  std::string_view title;
  /// How much it costs, from 0 to 1. DARPA published no weights; these are ours.
  double weight;
};

RuleInfo info_of(Rule rule);
std::span<const RuleInfo> all_rules();

/// The thresholds that several rules share. docs/scoring.md says which are confirmed.
namespace criteria {

inline constexpr double kSeparationM = 1.0;
inline constexpr double kRoomForPeopleM = 1.5;
inline constexpr double kStopLineM = 1.0;
/// A car is coming up to a stop line or a light once its bumper is within these, before and aside.
inline constexpr double kNearLineM = 7.0;
inline constexpr double kBesideLineM = 6.0;
inline constexpr double kSafetyAreaM = 30.0;
inline constexpr double kSafetyAreaGapM = 2.0;
/// A car that has crossed or joined a lane answers for the traffic in it until this far past.
inline constexpr double kAnswerableM = 20.0;
inline constexpr Tick kExcessDelayTicks = to_ticks(10.0);
/// A car is stuck if it does not get so far in so long.
inline constexpr double kProgressM = 15.0;
inline constexpr Tick kStuckTicks = to_ticks(240.0);

/// One vehicle length for every 10 mph, and never less than one.
constexpr double travel_gap_m(double speed_mps, double length_m) {
  constexpr double kStepMps = 10.0 * kMpsPerMph;
  return speed_mps > kStepMps ? length_m * speed_mps / kStepMps : length_m;
}

}  // namespace criteria
}  // namespace fourway::sim
