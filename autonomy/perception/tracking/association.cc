#include "autonomy/perception/tracking/association.h"

#include "autonomy/perception/tracking/clusters.h"
#include "common/math/polygon.h"

namespace fourway::autonomy {
namespace {

/// The gate of a low track, and that of any track for a low cell.
constexpr double kLowGateM = 0.3;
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
/// A longer low cluster starts no track.
constexpr double kLongestConeM = 0.9;
/// Cells this near to a small child's height are levelled.
constexpr double kMarginalM = 0.2;
/// Of a car right alongside, little but the roof is seen.
constexpr double kRoofsWithinM = 7.0;
/// The box of a tall vehicle that stands this near is right to within this.
constexpr double kSureWithinM = 7.0;
constexpr double kSureGateM = 0.4;
/// Fewer are dust.
constexpr std::size_t kLeastRoofCells = 5;

using Cells = std::vector<RaisedCell>;

bool stands_tall(const Track& track) {
  return track.object_class() == ObjectClass::kVehicle && track.is_settled() &&
         !track.is_moving() && track.top_m() > kLongVehicleTopM;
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
                                          : kNewTrackGateM;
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

bool is_wall(const Cells& cells, const Bounds& bounds) {
  const bool is_tall = std::any_of(cells.begin(), cells.end(), [](const RaisedCell& cell) {
    return cell.top_m > kLongVehicleTopM;
  });
  return norm(bounds.size()) > (is_tall ? kShortestTallWallM : kShortestLowWallM);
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

double slack_m(const Track& track, Vec2 sensor) {
  return track.is_moving() && track.speed_mps() > kRunningMps
             ? kSlackPerM * distance(track.box().centre.position, sensor)
             : 0.0;
}

/// The box of a bus that stands close by is sure, and someone may step out just beyond its end.
double gate_m(const Track& track, Vec2 sensor) {
  const bool is_sure = stands_tall(track) && track.box().distance_m(sensor) < kSureWithinM;
  return is_sure ? kSureGateM : kTrackGateM + slack_m(track, sensor);
}

bool is_piece_of(const Track& track, const Sighting& piece, Vec2 sensor) {
  if (track.object_class() != ObjectClass::kVehicle || piece.top_m <= kRoadUserTopM) return false;
  const Box box = track.box();
  if (norm_squared(piece.points.front() - box.centre.position) > square(kLongVehicleM))
    return false;
  const Vec2 from = box.centre.to_local(sensor);
  const double side_m = std::copysign(box.half_width_m, from.y);
  const double longest_m = track.top_m() > kLongVehicleTopM ? kLongVehicleM : kLongestCarM;
  const double gap_m = kTrackGateM + kPieceGapPerM * norm_squared(from) /
                                         std::max(std::abs(from.y - side_m), kOnSideM);
  const double reach_m = std::min(box.half_length_m + std::min(gap_m, kWidestPieceGapM),
                                  longest_m + kTrackGateM - box.half_length_m);
  return std::all_of(piece.points.begin(), piece.points.end(), [&](Vec2 point) {
    const Vec2 local = box.centre.to_local(point);
    return std::abs(local.y - side_m) < kOnSideM && std::abs(local.x) < reach_m;
  });
}

Association associate(std::span<const Track> tracks, std::span<const RaisedCell> raised,
                      Vec2 sensor) {
  Dealer dealer(tracks, sensor);
  Association association;
  association.unclaimed = deal_out(raised, sensor, dealer);
  association.loose = dealer.take_loose();
  association.of_tracks.reserve(tracks.size());
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    Sighting& sighting = association.of_tracks.emplace_back(std::move(dealer.sighting_of(i)));
    // Beyond the end of a standing vehicle there may be a person, who must not become part of it.
    const bool may_grow = tracks[i].is_moving() || !tracks[i].is_settled();
    for (const Sighting& piece : association.unclaimed) {
      if (may_grow && is_piece_of(tracks[i], piece, sensor))
        sighting.points.insert(sighting.points.end(), piece.points.begin(), piece.points.end());
    }
  }
  return association;
}

}  // namespace fourway::autonomy
