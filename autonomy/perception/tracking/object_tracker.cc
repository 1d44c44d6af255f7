#include "autonomy/perception/tracking/object_tracker.h"

#include "autonomy/perception/tracking/clusters.h"

namespace fourway::autonomy {
namespace {

/// Cars are taller than this. Cones and concrete barriers are not, and never move.
constexpr double kTallM = 1.0;
/// A point belongs to a track whose box it is this near. A new track may be going at any speed.
constexpr double kGateM = 0.7;
constexpr double kNewGateM = 1.5;
constexpr double kLowGateM = 0.3;
constexpr double kLongestCarM = 6.5;
constexpr double kShortestWallM = 7.5;
constexpr double kLongestConeM = 0.9;
constexpr double kRoadMarginM = 0.4;
constexpr double kZoneMarginM = 1.0;
constexpr std::size_t kMostTracks = 200;

/// A track that is not found is kept for a moment where it should have shown, and longer where it
/// may be hidden.
constexpr Tick kMissedTicks = to_ticks(0.35);
constexpr Tick kHiddenTicks = to_ticks(3.0);
/// Of a car right alongside, little but the roof is seen.
constexpr double kRoofsWithinM = 7.0;
constexpr double kBlindRingM = 5.0;
/// Tracks that overlap by this much are one object.
constexpr double kSameObjectM = 0.5;

constexpr double kCoarseFitStepRad = radians(6.0);
constexpr int kCoarseFitSteps = 7;

/// The direction in which a new object most likely lies; none if it is off the road.
std::optional<Vec2> likely_direction(const RoadMap& map, std::span<const Vec2> points, Vec2 middle,
                                     Vec2 sensor) {
  std::optional<LaneMatch> nearest;
  for (const LaneMatch& match : map.lanes_near(middle, LaneIndex::kReachM / 2.0)) {
    const Lane& lane = map.lanes[match.lane];
    if (lane.kind != LaneKind::kChange && match.at.distance_m < lane.width_m / 2.0 + kRoadMarginM &&
        (!nearest || match.at.distance_m < nearest->at.distance_m)) {
      nearest = match;
    }
  }
  if (nearest) return map.pose_at(nearest->position()).direction;
  const std::optional<ZoneId> zone = map.zone_at(middle);
  if (!zone || signed_distance_m(map.zones[*zone].perimeter, middle) > -kZoneMarginM)
    return std::nullopt;
  return fit_direction(points, unit(middle - sensor), kCoarseFitStepRad, kCoarseFitSteps);
}

/// A wall looks the same wherever along it a box is put, so a track on one could drift for ever.
std::vector<Vec2> without_walls(std::span<const Vec2> points) {
  std::vector<Vec2> kept;
  for (const std::vector<Vec2>& piece : cluster(points)) {
    if (norm(bounds_of(piece).size()) < kShortestWallM)
      kept.insert(kept.end(), piece.begin(), piece.end());
  }
  return kept;
}

}  // namespace

ObjectTracker::Points ObjectTracker::feed_tracks(const Points& points, const Visibility& seen,
                                                 Vec2 sensor, Tick now) {
  struct Claim {
    Box box;
    double reach_m2;
    double tall_gate_m2;
    std::vector<Vec2> points;
  };
  std::vector<Claim> claims;
  for (const Track& track : tracks_) {
    const double gate_m = track.is_settled() ? kGateM : kNewGateM;
    claims.push_back({track.box(),
                      square(track.box().radius_m() + gate_m),
                      track.is_car() ? square(gate_m) : 0.0,
                      {}});
  }
  const auto deal = [&](Vec2 point, bool is_tall, std::vector<Vec2>& spare) {
    std::vector<Vec2>* owner = &spare;
    double nearest_m2 = kInfinity;
    for (Claim& claim : claims) {
      if (norm_squared(point - claim.box.centre.position) > claim.reach_m2) continue;
      const double away_m2 = claim.box.distance_squared_m2(point);
      if (away_m2 < (is_tall ? claim.tall_gate_m2 : square(kLowGateM)) && away_m2 < nearest_m2) {
        nearest_m2 = away_m2;
        owner = &claim.points;
      }
    }
    owner->push_back(point);
  };
  Points leftovers;
  for (const Vec2 point : points.tall) deal(point, true, leftovers.tall);
  for (const Vec2 point : points.roofs) deal(point, true, leftovers.roofs);
  for (const Vec2 point : points.low) deal(point, false, leftovers.low);
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    if (!claims[i].points.empty()) tracks_[i].correct(claims[i].points, sensor, seen, now);
  }
  return leftovers;
}

void ObjectTracker::drop_lost(const Visibility& seen, Vec2 sensor, Tick now) {
  std::vector<Track> kept;
  for (const Track& track : tracks_) {
    const Box box = track.box();
    const bool may_be_hidden = !seen.could_see_car_at(box.front()) ||
                               !seen.could_see_car_at(box.rear()) ||
                               distance(box.centre.position, sensor) < kBlindRingM;
    const Tick grace = may_be_hidden && track.is_settled() ? kHiddenTicks : kMissedTicks;
    // Older tracks come first, and of two on one object the older stays, unless it is only a guess.
    const auto twin = std::find_if(kept.begin(), kept.end(), [&](const Track& other) {
      return norm_squared(other.box().centre.position - box.centre.position) <
                 square(kLongestCarM) &&
             axis_gap_m(other.box(), box) < -kSameObjectM;
    });
    if (now - track.last_seen() > grace) continue;
    if (twin == kept.end()) {
      kept.push_back(track);
    } else if (twin->last_seen() < track.last_seen() || (track.is_car() && !twin->is_car())) {
      *twin = track;
    }
  }
  tracks_ = std::move(kept);
}

void ObjectTracker::start_tracks(const RoadMap& map, std::span<const Vec2> points, ObjectKind kind,
                                 Vec2 sensor, Tick now) {
  std::vector<std::vector<Vec2>> clusters = cluster(points);
  // A car's side, seen at a glancing angle, comes in pieces. The nearest piece is the one to start
  // from, and its box then covers the others.
  std::stable_sort(clusters.begin(), clusters.end(), [&](const auto& a, const auto& b) {
    return norm_squared(a.front() - sensor) < norm_squared(b.front() - sensor);
  });
  for (const std::vector<Vec2>& piece : clusters) {
    const Bounds bounds = bounds_of(piece);
    if (tracks_.size() == kMostTracks ||
        norm(bounds.size()) > (kind == ObjectKind::kCone ? kLongestConeM : kLongestCarM))
      continue;
    const bool is_covered = std::any_of(tracks_.begin(), tracks_.end(), [&](const Track& track) {
      return track.is_car() && track.box().distance_squared_m2(bounds.centre()) < square(kGateM);
    });
    if (is_covered) continue;
    if (const std::optional<Vec2> direction =
            likely_direction(map, piece, bounds.centre(), sensor)) {
      tracks_.emplace_back(TrackId{next_id_++}, kind, piece, *direction, sensor, now);
    }
  }
}

void ObjectTracker::update(const RoadMap& map, std::span<const RaisedCell> raised,
                           const Visibility& seen, Vec2 sensor, Tick now) {
  for (Track& track : tracks_) track.predict(to_seconds(now - last_update_));
  last_update_ = now;
  Points points;
  for (const RaisedCell& cell : raised) {
    if (cell.is_obstacle) {
      (cell.top_m > kTallM ? points.tall : points.low).push_back(cell.point);
    } else if (cell.top_m > kTallM && distance(cell.point, sensor) < kRoofsWithinM) {
      points.roofs.push_back(cell.point);
    }
  }
  points.tall = without_walls(points.tall);
  const Points leftovers = feed_tracks(points, seen, sensor, now);
  drop_lost(seen, sensor, now);
  start_tracks(map, leftovers.tall, ObjectKind::kStandingCar, sensor, now);
  start_tracks(map, leftovers.low, ObjectKind::kCone, sensor, now);
}

}  // namespace fourway::autonomy
