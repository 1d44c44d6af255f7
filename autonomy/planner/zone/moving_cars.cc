#include "autonomy/planner/zone/moving_cars.h"

namespace fourway::autonomy {
namespace {

constexpr double kHorizonS = 8.0;
constexpr double kWatchedPathM = 25.0;
constexpr std::size_t kPointsPerCarCheck = 4;
/// Our timing in a zone is loose, so the other car's place is taken over this long before and
/// after.
constexpr double kSlackS = 2.5;
constexpr double kLeastAssumedMps = 2.0;
constexpr double kMarginM = 1.2;
constexpr double kHeadOnCosine = -0.85;
/// The way is barred from the side of the oncoming car that we pass to well beyond its other, and
/// up to this near to us, which leaves room to swing out.
constexpr double kBarredM = 7.0;
constexpr double kSwingRoomM = 13.0;
constexpr double kExtraRoomM = 0.5;
constexpr double kPointStepM = 1.0;

}  // namespace

std::optional<Meeting> find_meeting(const Situation& situation,
                                    std::span<const PathFollower::Point> path) {
  const double speed_mps = std::max(std::abs(situation.odometry().speed_mps), kLeastAssumedMps);
  const Pose& here = situation.odometry().pose;
  for (std::size_t i = 0; i < path.size(); i += kPointsPerCarCheck) {
    const double along_m = path[i].along_m - path.front().along_m;
    const double time_s = along_m / speed_mps;
    if (along_m > kWatchedPathM || time_s > kHorizonS) break;
    const Box ours = situation.body().footprint(path[i].pose);
    for (const Track& track : situation.perception->tracks()) {
      if (!track.is_moving()) continue;
      const Vec2 course = unit(track.velocity_mps());
      const double alignment = dot(course, here.direction) * (path.front().is_reverse ? -1.0 : 1.0);
      // Stopping in front of a car that follows us helps nobody, but nor does pulling out before
      // one.
      const Vec2 ahead = Pose{track.box().centre.position, course}.to_local(here.position);
      if (alignment > -kHeadOnCosine && !situation.odometry().is_at_rest() && ahead.x > 0.0 &&
          std::abs(ahead.y) < situation.body().width_m)
        continue;
      const double from_s = std::max(time_s - kSlackS, 0.0);
      Box swept = track.box();
      swept.centre = {
          swept.centre.position + track.velocity_mps() * (from_s + time_s + kSlackS) / 2.0, course};
      swept.half_length_m += track.speed_mps() * (time_s + kSlackS - from_s) / 2.0;
      if (axis_gap_m(ours, swept) < kMarginM)
        return Meeting{along_m, &track, alignment < kHeadOnCosine};
    }
  }
  return std::nullopt;
}

std::vector<Vec2> keep_to_side_of(const Track& track, Side side, Vec2 our_position) {
  const double sign = -leftward_sign(side);
  const Box box = track.box();
  const Pose theirs{box.centre.position, unit(track.velocity_mps())};
  const double side_m = box.half_width_m + kExtraRoomM;
  const double nearest_m = theirs.to_local(our_position).x - kSwingRoomM;
  std::vector<Vec2> points;
  for (int i = 0; nearest_m - i * kPointStepM > 0.0; ++i)
    points.push_back(theirs.to_world(Vec2{nearest_m - i * kPointStepM, sign * side_m}));
  for (int i = 0; nearest_m > 0.0 && i * kPointStepM < kBarredM; ++i) {
    points.push_back(theirs.to_world(Vec2{nearest_m, sign * (side_m - i * kPointStepM)}));
  }
  return points;
}

}  // namespace fourway::autonomy
