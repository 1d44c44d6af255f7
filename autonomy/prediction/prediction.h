#pragma once

#include <vector>
#include "autonomy/briefing/briefing.h"
#include "autonomy/model/world_model.h"

namespace fourway::autonomy {

/// A place that a road user's centre may pass, and when, counted from the sweep.
struct PathSample {
  Pose pose;
  double along_m = 0.0;
  double soonest_s = 0.0;
  double likely_s = 0.0;
  /// Infinite if it may have stopped before.
  double latest_s = 0.0;
};

struct PredictedPath {
  std::vector<PathSample> samples;
  /// From here on it would be taking a way on which it has to give way.
  double gives_way_from_m = kInfinity;
  /// Here it comes up behind a vehicle that has stopped in traffic, with room to stop too.
  double queues_at_m = kInfinity;
  /// Whether it comes to rest at the last sample.
  bool ends_at_rest = false;
  /// Where it first takes a turn. Less than zero if it is in one.
  double turn_m = kInfinity;
  Turn turn = Turn::kStraight;
  /// Whether the driver's speed or indicator shows that it means to turn off this path.
  bool is_unlikely = false;
  /// The stretches of lane that it drives along. Empty if it follows none.
  std::vector<LaneSpan> way;
};

/// What a prediction rests on.
enum class Evidence : std::uint8_t {
  kTracked,
  /// It has gone out of sight, and may have turned or stopped since.
  kCarriedOn,
  /// It has only just shown, and is taken to be driving at the limit.
  kGlimpsed,
  /// It has just come to rest in traffic, and may set off again at any moment.
  kWaiting,
  /// It may not exist: it is what a hidden stretch could hold.
  kHidden,
};

struct Prediction {
  TrackId id{};
  ObjectClass kind = ObjectClass::kVehicle;
  Evidence evidence = Evidence::kTracked;
  Box box;
  double speed_mps = 0.0;
  double acceleration_mps2 = 0.0;
  /// Never empty. The likeliest comes first.
  std::vector<PredictedPath> paths{};
  /// Whether it is on a way through a junction, rather than on a road.
  bool is_turning = false;
  /// Whether it is braking, or is far under the speed that it has lately kept.
  bool is_held_up = false;

  [[nodiscard]] Box box_at(const PathSample& sample) const {
    return {sample.pose, box.half_length_m, box.half_width_m};
  }
};
using Predictions = std::vector<Prediction>;

/// Where everything that moves, or may be moving unseen, could go in the next seconds.
///
/// In: the world model. Out: timed paths in the map frame. It does not know our plan.
/// What follows a lane gets a path along each way that it can still take, at its present offset
/// plus its drift. It is expected to stop at a stop line for as long as it comfortably could.
/// Anything else goes straight on. The uncertainty is in the times, whose spread grows along the
/// path: see timing.h. A driver's speed or indicator can show that it will turn off (intent.h), and
/// one who waits for people is put off until they have crossed (yielding.h).
Predictions predict(const Briefing& briefing, const WorldModel& model);

}  // namespace fourway::autonomy
