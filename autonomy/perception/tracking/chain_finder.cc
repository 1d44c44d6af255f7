#include "autonomy/perception/tracking/chain_finder.h"

#include "autonomy/perception/tracking/clusters.h"

namespace fourway::autonomy {
namespace {

constexpr std::size_t kEarlierSweeps = 3;
constexpr std::size_t kMostEnds = 40;
constexpr double kFastestMps = 45.0;
/// Lower things are the road's own bumps, as like as not.
constexpr double kLowestTopM = 0.4;
/// The beams meet a far vehicle now on its bumper, now on its windscreen.
constexpr double kAlongSlackM = 0.3;
constexpr double kAlongSlackPerM = 0.009;
constexpr double kAcrossSlackM = 0.7;
constexpr double kSamePlaceM = 0.3;
/// What keeps pace with the sensor may be a ring of its own beams on the road.
constexpr double kKeepingPaceMps = 2.0;

/// The direction of a lane that a place is well within.
std::optional<Vec2> lane_direction(const RoadMap& map, Vec2 place) {
  constexpr double kEdgeM = 0.3;
  for (const LaneMatch& match : map.lanes_near(place, LaneIndex::kReachM / 2.0)) {
    const Lane& lane = map.lanes[match.lane];
    if (lane.kind == LaneKind::kRoad && match.at.distance_m < lane.width_m / 2.0 - kEdgeM)
      return map.pose_at(match.position()).direction;
  }
  return std::nullopt;
}

}  // namespace

bool ChainFinder::is_held(Vec2 place, const Sweep* but_for) const {
  return std::any_of(sweeps_.begin(), sweeps_.end(), [&](const Sweep& sweep) {
    return &sweep != but_for && std::any_of(sweep.ends.begin(), sweep.ends.end(), [&](Vec2 end) {
      return norm_squared(end - place) < square(kSamePlaceM);
    });
  });
}

std::optional<Vec2> ChainFinder::velocity_of_chain(Vec2 end, Vec2 along, Tick now) const {
  const Sweep& oldest = sweeps_.back();
  const double span_s = to_seconds(now - oldest.tick);
  const double slack_m = kAlongSlackM + kAlongSlackPerM * distance(end, oldest.sensor);
  std::optional<Vec2> best_mps;
  double least_m = slack_m;
  for (const Vec2 first : oldest.ends) {
    const Vec2 way = unrotate(end - first, along);
    const double speed_mps = way.x / span_s;
    if (std::abs(way.y) > kAcrossSlackM || std::abs(speed_mps) > kFastestMps ||
        std::abs(way.x) < std::max(kRunningMps * span_s, 3.0 * slack_m) || is_held(first, &oldest))
      continue;
    double worst_m = 0.0;
    for (std::size_t i = 0; i + 1 < sweeps_.size(); ++i) {
      const Pose expected{end - along * (speed_mps * to_seconds(now - sweeps_[i].tick)), along};
      double off_m = kInfinity;
      for (const Vec2 one : sweeps_[i].ends) {
        const Vec2 local = expected.to_local(one);
        if (std::abs(local.y) < kAcrossSlackM) off_m = std::min(off_m, std::abs(local.x));
      }
      worst_m = std::max(worst_m, off_m);
    }
    if (worst_m < least_m) best_mps = along * speed_mps;
    least_m = std::min(least_m, worst_m);
  }
  return best_mps;
}

std::vector<ChainFinder::Mover> ChainFinder::update(const RoadMap& map, std::vector<Sighting> loose,
                                                    Vec2 sensor, Tick now) {
  std::vector<Mover> movers;
  Sweep sweep{now, sensor, {}};
  for (Sighting& sighting : loose) {
    if (sighting.top_m < kLowestTopM || sweep.ends.size() == kMostEnds) continue;
    const std::optional<Vec2> along = lane_direction(map, bounds_of(sighting.points).centre());
    if (!along) continue;
    const Box shown = box_around(sighting.points, *along);
    const Vec2 end = shown.centre.to_local(sensor).x > 0.0 ? shown.front() : shown.rear();
    sweep.ends.push_back(end);
    if (sweeps_.size() < kEarlierSweeps || is_held(end, nullptr)) continue;
    const std::optional<Vec2> velocity_mps = velocity_of_chain(end, *along, now);
    const Vec2 own_mps = (sensor - sweeps_.back().sensor) / to_seconds(now - sweeps_.back().tick);
    if (velocity_mps && distance(*velocity_mps, own_mps) > kKeepingPaceMps)
      movers.push_back({std::move(sighting), *velocity_mps});
  }
  sweeps_.push_front(std::move(sweep));
  if (sweeps_.size() > kEarlierSweeps) sweeps_.pop_back();
  return movers;
}

}  // namespace fourway::autonomy
