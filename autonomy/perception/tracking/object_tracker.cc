#include "autonomy/perception/tracking/object_tracker.h"

#include "autonomy/perception/tracking/association.h"
#include "autonomy/perception/tracking/clusters.h"
#include "autonomy/perception/tracking/scenery.h"

namespace fourway::autonomy {
namespace {

/// Two tracks whose velocities differ by more are not on one object.
constexpr double kSameVelocityMps = 3.5;
/// A sighting is on old ground if the grid has long held more than this fraction of its cells.
constexpr double kOldGroundFraction = 0.9;
constexpr double kRoadMarginM = 0.4;
constexpr std::size_t kMostTracks = 300;
constexpr std::size_t kTracksKeptForRoads = 60;
/// A track that is not found is kept for a moment where it should have shown, and longer where it
/// may be hidden.
constexpr Tick kMissedTicks = to_ticks(0.35);
constexpr Tick kHiddenTicks = to_ticks(3.0);
/// A track this near may be under the lowest beam.
constexpr double kBlindRingM = 5.0;
/// Tracks that overlap by this much, or by the whole of the smaller, are one object.
constexpr double kSameObjectM = 0.5;
constexpr double kKeepingUpFraction = 0.35;
constexpr double kCoarseFitStepRad = radians(6.0);
constexpr int kCoarseFitSteps = 7;

/// The direction in which a new object most likely lies.
Vec2 likely_direction(const RoadMap& map, std::span<const Vec2> points, Vec2 sensor) {
  const Vec2 middle = bounds_of(points).centre();
  std::optional<LaneMatch> nearest;
  for (const LaneMatch& match : map.lanes_near(middle, LaneIndex::kReachM / 2.0)) {
    const Lane& lane = map.lanes[match.lane];
    if (lane.kind != LaneKind::kChange && match.at.distance_m < lane.width_m / 2.0 + kRoadMarginM &&
        (!nearest || match.at.distance_m < nearest->at.distance_m)) {
      nearest = match;
    }
  }
  return nearest ? map.pose_at(nearest->position()).direction
                 : fit_direction(points, unit(middle - sensor), kCoarseFitStepRad, kCoarseFitSteps);
}

bool is_on_old_ground(const Sighting& sighting, const FusionGrid& grid) {
  const auto held = std::count_if(sighting.keys.begin(), sighting.keys.end(),
                                  [&](CellKey key) { return grid.has_long_held(key); });
  return static_cast<double>(held) > kOldGroundFraction * static_cast<double>(sighting.keys.size());
}

bool are_one_object(const Track& one, const Track& other, Vec2 sensor) {
  const Box a = one.box();
  const Box b = other.box();
  const double reach_m = a.half_length_m + a.half_width_m + b.half_length_m + b.half_width_m +
                         kSlackPerM * Visibility::kFarthestM;
  if (norm_squared(a.centre.position - b.centre.position) > square(reach_m)) return false;
  const bool move_as_one = !one.is_settled() || !other.is_settled() ||
                           distance(one.velocity_mps(), other.velocity_mps()) < kSameVelocityMps;
  // Two whole vehicles may well be that near to each other.
  const bool has_piece = std::min(one.object_class(), other.object_class()) < ObjectClass::kVehicle;
  const double apart_m =
      move_as_one && has_piece ? std::max(slack_m(one, sensor), slack_m(other, sensor)) : 0.0;
  return axis_gap_m(a, b) < apart_m - std::min({kSameObjectM, a.half_width_m, b.half_width_m});
}

/// Of two tracks on one object the older stays, unless it is only a guess or only a part of the
/// other.
bool supersedes(const Track& newer, const Track& older) {
  return older.last_seen() < newer.last_seen() ||
         (newer.object_class() > older.object_class() && !older.is_moving());
}

}  // namespace

void ObjectTracker::drop_lost(const Visibility& seen, Vec2 sensor, Tick now) {
  std::vector<Track> kept;
  kept.reserve(tracks_.size());
  for (const Track& track : tracks_) {
    const Box box = track.box();
    // A child can be wholly behind a car that another car would show over. And what shows of that
    // other is glass, which may return nothing; only its speed tells it from a scrap of scenery.
    const bool hides_easily = track.object_class() == ObjectClass::kPerson ||
                              (track.is_moving() && track.speed_mps() > kRunningMps);
    const auto would_show = [&](Vec2 place) {
      return seen.could_see_car_at(place) && (!hides_easily || seen.is_in_the_open(place));
    };
    const Vec2 away_m = box.centre.position - sensor;
    const bool may_be_hidden =
        !would_show(box.front()) || !would_show(box.rear()) || norm(away_m) < kBlindRingM;
    // What drives out of range is gone, not hidden.
    const bool has_left = norm(away_m) > Visibility::kFarthestM && track.is_moving() &&
                          dot(track.velocity_mps(), away_m) > 0.0;
    const Tick grace =
        may_be_hidden && !has_left && track.is_settled() ? kHiddenTicks : kMissedTicks;
    if (now - track.last_seen() > grace || box.contains(sensor)) continue;
    // Older tracks come first.
    const auto twin = std::find_if(kept.begin(), kept.end(), [&](const Track& other) {
      return are_one_object(other, track, sensor);
    });
    if (twin == kept.end()) {
      kept.push_back(track);
    } else if (supersedes(track, *twin)) {
      *twin = track;
    }
  }
  tracks_ = std::move(kept);
}

void ObjectTracker::start_tracks(const RoadMap& map, std::vector<Sighting> unclaimed,
                                 const Visibility& seen, Vec2 sensor, Tick now) {
  // A car's side, seen at a glancing angle, comes in pieces. The nearest piece is the one to start
  // from, and its box then covers the others.
  std::stable_sort(unclaimed.begin(), unclaimed.end(), [&](const Sighting& a, const Sighting& b) {
    return std::pair{a.top_m < kRoadUserTopM, norm_squared(a.points.front() - sensor)} <
           std::pair{b.top_m < kRoadUserTopM, norm_squared(b.points.front() - sensor)};
  });
  for (Sighting& piece : unclaimed) {
    const Vec2 middle = bounds_of(piece.points).centre();
    const bool is_covered = std::any_of(tracks_.begin(), tracks_.end(), [&](const Track& track) {
      return (!track.is_low() &&
              track.box().distance_squared_m2(middle) < square(gate_m(track, sensor))) ||
             is_piece_of(track, piece, sensor);
    });
    if (is_covered) continue;
    piece.is_scenery = may_be_scenery(map, piece, seen);
    if (tracks_.size() >= (piece.is_scenery ? kMostTracks - kTracksKeptForRoads : kMostTracks))
      continue;
    const Track track(TrackId{next_id_}, piece, likely_direction(map, piece.points, sensor), sensor,
                      now);
    // It would be dropped after one sweep and started again, each time as a car that has just
    // shown.
    if (std::any_of(tracks_.begin(), tracks_.end(), [&](const Track& other) {
          return are_one_object(other, track, sensor) && !supersedes(track, other);
        }))
      continue;
    tracks_.push_back(track);
    ++next_id_;
  }
}

void ObjectTracker::start_mover(const ChainFinder::Mover& mover, Vec2 sensor, Tick now) {
  const Track track =
      Track::under_way(TrackId{next_id_}, mover.sighting, mover.velocity_mps, sensor, now);
  const double step_m = track.speed_mps() * kSweepS;
  const auto is_within = [&](const Track& other, double gap_m) {
    return axis_gap_m(other.box(), track.box()) < gap_m &&
           std::abs(track.box().centre.to_local(other.box().centre.position).y) < kNewTrackGateM;
  };
  if (std::any_of(tracks_.begin(), tracks_.end(), [&](const Track& other) {
        // A young track that is keeping up will measure the speed better than four sightings do.
        const bool keeps_up =
            other.last_seen() == now && dot(other.velocity_mps(), mover.velocity_mps) >
                                            kKeepingUpFraction * norm_squared(mover.velocity_mps);
        return other.is_road_user() && (other.is_settled() || keeps_up) &&
               is_within(other, kTrackGateM);
      }))
    return;
  // Each of its last sights has left a track behind.
  std::erase_if(tracks_, [&](const Track& other) {
    return is_within(other, other.is_settled() ? 0.0 : step_m * to_seconds(kMissedTicks) / kSweepS);
  });
  tracks_.push_back(track);
  ++next_id_;
}

void ObjectTracker::update(const RoadMap& map, std::span<const RaisedCell> raised,
                           const FusionGrid& grid, const SightLog& sight, Vec2 sensor, Tick now) {
  const Visibility& seen = sight.latest();
  for (Track& track : tracks_) track.predict(to_seconds(now - last_update_));
  last_update_ = now;

  Association association = associate(tracks_, raised, sensor);
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    Sighting& sighting = association.of_tracks[i];
    if (sighting.points.empty()) continue;
    if (is_small_child(tracks_[i], sighting, grid, sight) && !is_on_old_ground(sighting, grid))
      sighting.top_m = kRoadUserTopM;
    sighting.is_on_old_ground =
        tracks_[i].is_road_user() && !tracks_[i].is_moving() && is_on_old_ground(sighting, grid);
    sighting.is_scenery = is_scenery(map, tracks_[i], sighting, sight);
    sighting.is_part_of_rail = is_rail_like_a_child(map, tracks_[i], sighting, grid, sight);
    tracks_[i].correct(sighting, sensor, seen, now);
  }
  drop_lost(seen, sensor, now);
  for (const ChainFinder::Mover& mover :
       chains_.update(map, std::move(association.loose), sensor, now))
    start_mover(mover, sensor, now);
  start_tracks(map, std::move(association.unclaimed), seen, sensor, now);
}

}  // namespace fourway::autonomy
