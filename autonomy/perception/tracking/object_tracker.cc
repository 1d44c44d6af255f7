#include "autonomy/perception/tracking/object_tracker.h"

#include "autonomy/perception/tracking/clusters.h"
#include "autonomy/perception/tracking/scenery.h"

namespace fourway::autonomy {
namespace {

/// A point belongs to a track whose box it is this near. A new track may be going at any speed.
constexpr double kGateM = 0.7;
constexpr double kNewGateM = 1.5;
constexpr double kLowGateM = 0.3;
constexpr double kSlackPerM = 0.014;
/// Two tracks whose velocities differ by more are not on one object.
constexpr double kSameVelocityMps = 3.5;
/// Points are up to a sweep old, and those on the two sides of the sweep's seam differ by as much.
constexpr double kSweepS = 0.1;
/// The gaps between the pieces of a vehicle's side, per metre of range when seen square on, and at
/// most. A piece lies this near to the plane of that side.
constexpr double kPieceGapPerM = 0.025;
constexpr double kWidestPieceGapM = 6.0;
constexpr double kOnSideM = 0.4;
constexpr double kLongestCarM = 6.0;
/// The side of a bus or a truck comes in pieces, which may lie this far from its near end.
constexpr double kLongVehicleM = 13.0;
/// A wall looks the same wherever along it a box is put, so a track on one could drift for ever.
constexpr double kShortestLowWallM = 7.5;
constexpr double kShortestTallWallM = 19.5;
constexpr double kLongestConeM = 0.9;
constexpr double kMarginalM = 0.2;
constexpr double kOldGroundFraction = 0.9;
constexpr double kRoadMarginM = 0.4;
constexpr std::size_t kMostTracks = 300;
constexpr std::size_t kTracksKeptForRoads = 60;
/// A track that is not found is kept for a moment where it should have shown, and longer where it
/// may be hidden.
constexpr Tick kMissedTicks = to_ticks(0.35);
constexpr Tick kHiddenTicks = to_ticks(3.0);
/// Of a car right alongside, little but the roof is seen.
constexpr double kRoofsWithinM = 7.0;
/// The box of a tall vehicle that stands this near is right to within this.
constexpr double kSureWithinM = 7.0;
constexpr double kSureGateM = 0.4;
/// Fewer are dust.
constexpr std::size_t kLeastRoofCells = 5;
constexpr double kBlindRingM = 5.0;
/// Tracks that overlap by this much, or by the whole of the smaller, are one object.
constexpr double kSameObjectM = 0.5;
constexpr double kKeepingUpFraction = 0.35;
constexpr double kCoarseFitStepRad = radians(6.0);
constexpr int kCoarseFitSteps = 7;

using Cells = std::vector<RaisedCell>;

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

/// Far off, a car shows as a few pieces. What is too fast to be a person takes in those near it.
double slack_m(const Track& track, Vec2 sensor) {
  return track.is_moving() && track.speed_mps() > kRunningMps
             ? kSlackPerM * distance(track.box().centre.position, sensor)
             : 0.0;
}

bool stands_tall(const Track& track) {
  return track.object_class() == ObjectClass::kVehicle && track.is_settled() &&
         !track.is_moving() && track.top_m() > kLongVehicleTopM;
}

/// The box of a bus that stands close by is sure, and someone may step out just beyond its end.
double gate_m(const Track& track, Vec2 sensor) {
  const bool is_sure = stands_tall(track) && track.box().distance_m(sensor) < kSureWithinM;
  return is_sure ? kSureGateM : kGateM + slack_m(track, sensor);
}

/// Deals the cells of one sweep out to the tracks.
class Dealer {
 public:
  Dealer(std::span<const Track> tracks, Vec2 sensor) {
    claims_.reserve(tracks.size());
    for (const Track& track : tracks) {
      Claim& claim = claims_.emplace_back(Claim{track.box(), track.box()});
      claim.is_low = track.is_low();
      claim.is_sure = track.is_road_user() && track.is_settled();
      claim.stands_tall = stands_tall(track);
      if (track.is_moving()) claim.box.half_length_m += track.speed_mps() * kSweepS;
      claim.gate_m = claim.is_low         ? kLowGateM
                     : track.is_settled() ? gate_m(track, sensor)
                                          : kNewGateM;
      const double more_m = kLongVehicleM / 2.0 - claim.box.half_length_m;
      if (track.is_road_user() && track.top_m() > kLongVehicleTopM && more_m > 0.0) {
        const double away = claim.box.centre.to_local(sensor).x > 0.0 ? -1.0 : 1.0;
        claim.tall_box.centre = claim.box.centre.advanced(away * more_m);
        claim.tall_box.half_length_m += more_m;
      }
      claim.reach_m = claim.tall_box.radius_m() + track.speed_mps() * kSweepS + claim.gate_m;
    }
  }

  /// Returns the cells that no track takes.
  Sighting deal(const Cells& cells, const Bounds& bounds) {
    near_.clear();
    for (Claim& claim : claims_) {
      if (bounds.grown(claim.reach_m).contains(claim.tall_box.centre.position))
        near_.push_back(&claim);
    }
    Sighting spare;
    bool is_explained = false;
    Claim* tall = nullptr;
    for (const RaisedCell& cell : cells) {
      Claim* const owner = owner_of(cell);
      (owner != nullptr ? owner->sighting : spare).add(cell);
      is_explained = is_explained || (owner != nullptr && owner->is_sure);
      if (owner != nullptr && owner->stands_tall) tall = owner;
    }
    // What is joined to a standing bus or truck, and as tall, is more of it. A track of its own
    // would take over that side bit by bit, and so seem to drive along it.
    if (tall != nullptr && spare.top_m > kLongVehicleTopM) {
      std::vector<Vec2>& points = tall->sighting.points;
      points.insert(points.end(), spare.points.begin(), spare.points.end());
      spare = {};
    }
    if (!is_explained && cells.front().is_obstacle && norm(bounds.size()) < kLongVehicleM) {
      Sighting& whole = loose_.emplace_back();
      for (const RaisedCell& cell : cells) whole.add(cell);
    }
    return spare;
  }
  /// The clusters of which no settled road user has taken a part.
  std::vector<Sighting> take_loose() { return std::move(loose_); }
  [[nodiscard]] Sighting& sighting_of(std::size_t track) { return claims_[track].sighting; }

 private:
  struct Claim {
    Box box;
    /// Where its cells may be that are higher than any car.
    Box tall_box;
    double gate_m = 0.0;
    double reach_m = 0.0;
    bool is_low = false;
    bool is_sure = false;
    bool stands_tall = false;
    Sighting sighting{};
  };

  Claim* owner_of(const RaisedCell& cell) {
    const bool is_tall = cell.top_m > kRoadUserTopM;
    Claim* owner = nullptr;
    double nearest_m2 = kInfinity;
    for (Claim* claim : near_) {
      if (is_tall && claim->is_low) continue;
      const double away_m2 =
          std::min(claim->box.distance_squared_m2(cell.point),
                   cell.top_m > kLongVehicleTopM ? claim->tall_box.distance_squared_m2(cell.point)
                                                 : kInfinity);
      if (away_m2 < square(is_tall ? claim->gate_m : kLowGateM) && away_m2 < nearest_m2) {
        nearest_m2 = away_m2;
        owner = claim;
      }
    }
    return owner;
  }

  std::vector<Claim> claims_;
  std::vector<Claim*> near_;
  std::vector<Sighting> loose_;
};

/// Calls `visit` with each cluster of the cells that pass `test`, and with its bounds.
template <typename Test, typename Visit>
void for_each_cluster(std::span<const RaisedCell> raised, Test test, Visit visit) {
  std::vector<const RaisedCell*> chosen;
  std::vector<Vec2> points;
  chosen.reserve(raised.size());
  points.reserve(raised.size());
  for (const RaisedCell& cell : raised) {
    if (!test(cell)) continue;
    chosen.push_back(&cell);
    points.push_back(cell.point);
  }
  Cells cells;
  for (const std::vector<std::size_t>& members : cluster(points)) {
    Bounds bounds;
    cells.clear();
    for (const std::size_t member : members) bounds.add(cells.emplace_back(*chosen[member]).point);
    visit(cells, bounds);
  }
}

/// Gives neighbouring cells of about a small child's height their median height. Noise would
/// otherwise break a barrier of that height into pieces that come and go, like a crowd. Long low
/// walls are left out.
Cells levelled(std::span<const RaisedCell> raised) {
  const auto is_marginal = [](const RaisedCell& cell) {
    return cell.is_obstacle && std::abs(cell.top_m - kRoadUserTopM) < kMarginalM;
  };
  Cells all;
  all.reserve(raised.size());
  std::remove_copy_if(raised.begin(), raised.end(), std::back_inserter(all), is_marginal);
  for_each_cluster(raised, is_marginal, [&](Cells& cells, const Bounds& bounds) {
    std::vector<double> tops_m;
    for (const RaisedCell& cell : cells) tops_m.push_back(cell.top_m);
    const auto median = tops_m.begin() + static_cast<std::ptrdiff_t>(tops_m.size() / 2);
    std::nth_element(tops_m.begin(), median, tops_m.end());
    if (*median <= kRoadUserTopM && norm(bounds.size()) > kShortestLowWallM) return;
    for (RaisedCell& cell : cells) cell.top_m = *median;
    all.insert(all.end(), cells.begin(), cells.end());
  });
  return all;
}

bool is_on_old_ground(const Sighting& sighting, const FusionGrid& grid) {
  const auto held = std::count_if(sighting.keys.begin(), sighting.keys.end(),
                                  [&](CellKey key) { return grid.has_long_held(key); });
  return static_cast<double>(held) > kOldGroundFraction * static_cast<double>(sighting.keys.size());
}

bool is_wall(const Cells& cells, const Bounds& bounds) {
  const bool is_tall = std::any_of(cells.begin(), cells.end(), [](const RaisedCell& cell) {
    return cell.top_m > kLongVehicleTopM;
  });
  return norm(bounds.size()) > (is_tall ? kShortestTallWallM : kShortestLowWallM);
}

/// Whether a piece carries on the side of a vehicle that faces the sensor. Far away, or at a
/// glancing angle, the beams fall too far apart on a side to join it up.
bool is_piece_of(const Track& track, const Sighting& piece, Vec2 sensor) {
  if (track.object_class() != ObjectClass::kVehicle || piece.top_m <= kRoadUserTopM) return false;
  const Box box = track.box();
  if (norm_squared(piece.points.front() - box.centre.position) > square(kLongVehicleM))
    return false;
  const Vec2 from = box.centre.to_local(sensor);
  const double side_m = std::copysign(box.half_width_m, from.y);
  const double longest_m = track.top_m() > kLongVehicleTopM ? kLongVehicleM : kLongestCarM;
  const double gap_m =
      kGateM + kPieceGapPerM * norm_squared(from) / std::max(std::abs(from.y - side_m), kOnSideM);
  const double reach_m = std::min(box.half_length_m + std::min(gap_m, kWidestPieceGapM),
                                  longest_m + kGateM - box.half_length_m);
  return std::all_of(piece.points.begin(), piece.points.end(), [&](Vec2 point) {
    const Vec2 local = box.centre.to_local(point);
    return std::abs(local.y - side_m) < kOnSideM && std::abs(local.x) < reach_m;
  });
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

/// Gives the tracks their cells, and returns the pieces that could start new ones.
std::vector<Sighting> deal_out(std::span<const RaisedCell> raised, Vec2 sensor, Dealer& dealer) {
  const Cells all = levelled(raised);
  std::vector<Sighting> unclaimed;
  for_each_cluster(
      all, [](const RaisedCell& cell) { return cell.is_obstacle && cell.top_m > kRoadUserTopM; },
      [&](const Cells& cells, const Bounds& bounds) {
        if (is_wall(cells, bounds)) return;
        if (Sighting spare = dealer.deal(cells, bounds); !spare.points.empty())
          unclaimed.push_back(std::move(spare));
      });
  // Roofs help to place a known car, but start no track.
  for_each_cluster(
      all,
      [&](const RaisedCell& cell) {
        return !cell.is_obstacle && cell.top_m > kRoadUserTopM &&
               distance(cell.point, sensor) < kRoofsWithinM;
      },
      [&](const Cells& cells, const Bounds& bounds) {
        if (cells.size() >= kLeastRoofCells) dealer.deal(cells, bounds);
      });
  for_each_cluster(
      all, [](const RaisedCell& cell) { return cell.is_obstacle && cell.top_m <= kRoadUserTopM; },
      [&](const Cells& cells, const Bounds& bounds) {
        if (Sighting spare = dealer.deal(cells, bounds);
            !spare.points.empty() && norm(bounds.size()) < kLongestConeM)
          unclaimed.push_back(std::move(spare));
      });
  return unclaimed;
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
           std::abs(track.box().centre.to_local(other.box().centre.position).y) < kNewGateM;
  };
  if (std::any_of(tracks_.begin(), tracks_.end(), [&](const Track& other) {
        // A young track that is keeping up will measure the speed better than four sightings do.
        const bool keeps_up =
            other.last_seen() == now && dot(other.velocity_mps(), mover.velocity_mps) >
                                            kKeepingUpFraction * norm_squared(mover.velocity_mps);
        return other.is_road_user() && (other.is_settled() || keeps_up) && is_within(other, kGateM);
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

  Dealer dealer(tracks_, sensor);
  std::vector<Sighting> unclaimed = deal_out(raised, sensor, dealer);
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    Sighting& sighting = dealer.sighting_of(i);
    // Beyond the end of a standing vehicle there may be a person, who must not become part of it.
    const bool may_grow = tracks_[i].is_moving() || !tracks_[i].is_settled();
    for (const Sighting& piece : unclaimed) {
      if (may_grow && is_piece_of(tracks_[i], piece, sensor))
        sighting.points.insert(sighting.points.end(), piece.points.begin(), piece.points.end());
    }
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
  for (const ChainFinder::Mover& mover : chains_.update(map, dealer.take_loose(), sensor, now))
    start_mover(mover, sensor, now);
  start_tracks(map, std::move(unclaimed), seen, sensor, now);
}

}  // namespace fourway::autonomy
