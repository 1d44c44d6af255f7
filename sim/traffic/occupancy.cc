#include "sim/traffic/occupancy.h"
#include "sim/traffic/apparent_path.h"

namespace fourway::sim {
namespace {

/// Half a human's car, and room for its corners in a turn.
constexpr double kHalfCarM = 1.3;
constexpr double kProbeStepM = 0.5;
constexpr double kAlignedCosine = 0.94;
/// A long body is looked up piece by piece, each small enough for the lane index.
constexpr double kPieceM = 6.0;

/// A driver looks further up a road whose limit asks for it.
constexpr double kLookUpstreamM = 150.0;
/// A slow vehicle may pick up this much speed.
constexpr double kLeastComingMps = 3.8;
/// The most that pulling out may demand of a driver who has the right of way.
constexpr double kEasyBrakingMps2 = 2.4;
constexpr double kEasyReactionS = 0.6;
constexpr double kEasyStopMarginM = 2.0;

void add_piece(const RoadMap& map, const Body& body, const Box& piece,
               std::vector<Occupant>& found) {
  const double reach_m = piece.radius_m() + kHalfCarM;
  const int probes = static_cast<int>(reach_m / kProbeStepM) + 1;
  for (const LaneMatch& match : map.lanes_near(piece.centre.position, reach_m)) {
    if (body.level.is_apart_from(map.level_at(match.position()))) continue;
    const Curve& centre = map.lanes[match.lane].centre;
    LaneSpan span{match.lane, kInfinity, -kInfinity};
    for (int probe = -probes; probe <= probes; ++probe) {
      const double along_m =
          std::clamp(match.at.along_m + probe * kProbeStepM, 0.0, centre.length_m());
      const Pose at = centre.pose_at(along_m);
      if (axis_gap_m({at, kProbeStepM / 2.0, kHalfCarM}, piece) > 0.0) continue;
      span.from_m = std::min(span.from_m, along_m);
      span.to_m = std::max(span.to_m, along_m);
    }
    if (span.from_m > span.to_m) continue;
    const double alignment =
        dot(centre.pose_at(match.at.along_m).direction, piece.centre.direction);
    const bool is_across = body.is_driven() && alignment < kAlignedCosine;
    found.push_back({span, is_across ? Occupant::Kind::kIntruder : Occupant::Kind::kLeader, body.id,
                     body.speed_mps * alignment, nullptr, kInfinity, body.base_m});
  }
}

/// Whether a light will keep a driver from getting to a place.
bool is_held_short_of(const RoadUser* user, LanePosition place) {
  return user != nullptr && user->gate && user->gate->is_held_by_light &&
         user->path.station_of(place, user->bumper_m()).value_or(kInfinity) >
             user->gate->gate.hold_m;
}

}  // namespace

std::vector<Occupant> occupants_for(const RoadMap& map, const Body& body) {
  const Box& box = body.footprint;
  const int rows = static_cast<int>(std::ceil(2.0 * box.half_length_m / kPieceM));
  const int columns = static_cast<int>(std::ceil(2.0 * box.half_width_m / kPieceM));
  std::vector<Occupant> found;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      Box piece{box.centre, box.half_length_m / rows, box.half_width_m / columns};
      piece.centre.position =
          box.centre.to_world(Vec2{(2 * row + 1 - rows) * piece.half_length_m,
                                   (2 * column + 1 - columns) * piece.half_width_m});
      add_piece(map, body, piece, found);
    }
  }
  return found;
}

void add_along_path(const RoadUser& user, Occupancy& occupancy) {
  for (const LanePath::Piece& piece : user.path.pieces()) {
    if (piece.start_m > user.bumper_m()) break;
    if (piece.end_m() < user.tail_m()) continue;
    // The tail is given in full even where it lies on the piece before, so that gaps come out true.
    const LaneSpan span{piece.span.lane, piece.along_m(user.tail_m()),
                        std::min(piece.span.to_m, piece.along_m(user.bumper_m()))};
    occupancy.add({span, Occupant::Kind::kLeader, user.id, user.speed_mps, &user});
  }
}

bool shares_a_crossing(const RoadUser& user, const Occupancy& occupancy) {
  bool is_shared = false;
  for (const LanePath::Piece& piece : user.path.pieces()) {
    if (piece.start_m > user.bumper_m()) break;
    if (piece.end_m() < user.tail_m() || !occupancy.has_claim_on(piece.span.lane)) continue;
    occupancy.for_each_in(piece.between(user.tail_m(), user.bumper_m()), user.id,
                          [&](const Occupant& other) {
                            is_shared = is_shared || other.kind == Occupant::Kind::kClaim;
                          });
  }
  if (!user.gate || !user.gate->is_committed) return is_shared;
  for (const PathConflict& at : user.gate->gate.crossings) {
    if (at.from_m > user.bumper_m() || at.to_m < user.tail_m()) continue;
    occupancy.for_each_in(at.crossing.theirs, user.id, [&](const Occupant& other) {
      is_shared = is_shared || other.kind == Occupant::Kind::kLeader;
    });
  }
  return is_shared;
}

bool is_anyone_coming(const RoadMap& map, const LaneSpan& span, double needed_s, BodyId self,
                      const Occupancy& occupancy) {
  const LanePosition middle{span.lane, mix(span.from_m, span.to_m, 0.5)};
  bool is_coming = false;
  const double limit_mps = map.lanes[span.lane].speed_limit_mps;
  const double reach_m =
      std::max(kLookUpstreamM, limit_mps < kInfinity ? needed_s * limit_mps : 0.0);
  for (const Upstream& stretch : upstream_of(map, {span.lane, span.from_m}, reach_m)) {
    occupancy.for_each_in(stretch.span, self, [&](const Occupant& other) {
      if (!other.is_there() || other.speed_mps < kStandingMps ||
          is_held_short_of(other.user, {span.lane, span.from_m}))
        return;
      const double distance_m = stretch.distance_from_m(other.span.to_m);
      const double stopping_m = square(other.speed_mps) / (2.0 * kEasyBrakingMps2) +
                                kEasyReactionS * other.speed_mps + kEasyStopMarginM;
      if (distance_m < 0.0 ||
          distance_m > std::max(needed_s * std::max(other.speed_mps, kLeastComingMps), stopping_m))
        return;
      // An indicator shows which way a car will go, once it is near enough to use one.
      is_coming = is_coming || other.user == nullptr || distance_m > kSignalReachM ||
                  other.user->path.station_of({span.lane, span.from_m}, other.user->bumper_m()) ||
                  other.user->path.station_of(middle, other.user->bumper_m());
    });
  }
  return is_coming;
}

bool can_reserve(const RoadMap& map, const LaneSpan& span, double needed_s, BodyId self,
                 const Occupancy& occupancy) {
  bool is_taken = false;
  occupancy.for_each_in(span, self, [&](const Occupant& other) {
    // What is fixed is no part of the traffic, and is looked at by its shape.
    is_taken = is_taken || other.user != nullptr || other.kind != Occupant::Kind::kLeader ||
               other.speed_mps != 0.0;
  });
  return !is_taken && !is_anyone_coming(map, span, needed_s, self, occupancy);
}

}  // namespace fourway::sim
