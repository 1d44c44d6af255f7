#include "sim/traffic/occupancy.h"
#include "sim/traffic/road_user.h"

namespace fourway::sim {
namespace {

/// Half a human's car, and room for its corners in a turn.
constexpr double kBrushM = 1.3;
constexpr double kProbeStepM = 0.5;
constexpr double kAlignedCosine = 0.94;
/// A long body is looked up piece by piece, each small enough for the lane index.
constexpr double kPieceM = 6.0;

void add_piece(const RoadMap& map, const Body& body, const Box& piece,
               std::vector<Occupant>& found) {
  const double reach_m = piece.radius_m() + kBrushM;
  const int probes = static_cast<int>(reach_m / kProbeStepM) + 1;
  for (const LaneMatch& match : map.lanes_near(piece.centre.position, reach_m)) {
    const Curve& centre = map.lanes[match.lane].centre;
    LaneSpan span{match.lane, kInfinity, -kInfinity};
    for (int probe = -probes; probe <= probes; ++probe) {
      const double along_m =
          std::clamp(match.at.along_m + probe * kProbeStepM, 0.0, centre.length_m());
      const Pose at = centre.pose_at(along_m);
      if (axis_gap_m({at, kProbeStepM / 2.0, kBrushM}, piece) > 0.0) continue;
      span.from_m = std::min(span.from_m, along_m);
      span.to_m = std::max(span.to_m, along_m);
    }
    if (span.from_m > span.to_m) continue;
    const double alignment =
        dot(centre.pose_at(match.at.along_m).direction, piece.centre.direction);
    const bool is_across = body.is_driven() && alignment < kAlignedCosine;
    found.push_back({span, is_across ? Occupant::Kind::kIntruder : Occupant::Kind::kLeader, body.id,
                     body.speed_mps * alignment, nullptr});
  }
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
    if (piece.end_m() < user.tail_m()) continue;
    const LaneSpan under{piece.span.lane, std::max(piece.span.from_m, piece.along_m(user.tail_m())),
                         std::min(piece.span.to_m, piece.along_m(user.bumper_m()))};
    occupancy.for_each_in(under, user.id, [&](const Occupant& other) {
      is_shared = is_shared || other.kind == Occupant::Kind::kClaim;
    });
  }
  if (!user.gate || !user.gate->is_committed) return is_shared;
  for (const PathCrossing& at : user.gate->gate.crossings) {
    if (at.from_m > user.bumper_m() || at.to_m < user.tail_m()) continue;
    occupancy.for_each_in(at.crossing->theirs, user.id, [&](const Occupant& other) {
      is_shared = is_shared || other.kind == Occupant::Kind::kLeader;
    });
  }
  return is_shared;
}

}  // namespace fourway::sim
