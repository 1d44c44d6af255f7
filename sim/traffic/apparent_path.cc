#include "sim/traffic/apparent_path.h"

#include <algorithm>
#include <utility>

namespace fourway::sim {
namespace {

/// A vehicle is taken to be still on the path that it was on while it is this near and this
/// aligned.
constexpr double kSamePathM = 1.4;
constexpr double kSamePathAlignment = 0.75;
constexpr int kMostPieces = 40;

/// The exit by which a car at `from` is expected to leave its lane.
std::optional<LaneId> expected_exit(const RoadMap& map, LanePosition from, hal::Signal signal) {
  const Lane& lane = map.lanes[from.lane];
  std::optional<LaneId> best;
  double best_cost = kInfinity;
  for (const LaneId id : lane.branches) {
    const Lane& exit = map.lanes[id];
    if (exit.kind != LaneKind::kExit || !exit.source || exit.source->along_m < from.along_m)
      continue;
    const double ahead_m = exit.source->along_m - from.along_m;
    const bool is_signalled = exit.turn != Turn::kStraight &&
                              hal::signal_for(exit.turn) == signal && ahead_m < kSignalReachM;
    if (!is_signalled && exit.source->along_m < lane.centre.length_m()) continue;
    const double cost =
        is_signalled ? ahead_m : kSignalReachM + (exit.turn == Turn::kStraight ? 0.0 : 1.0);
    if (cost < best_cost) {
      best_cost = cost;
      best = id;
    }
  }
  return best;
}

}  // namespace

std::optional<double> ApparentPath::station_on_same_path(const Pose& axle) const {
  if (path_.empty()) return std::nullopt;
  const CurvePosition at = path_.project(axle.position, front_axle_m_);
  const bool is_on_it =
      at.distance_m < kSamePathM && at.along_m < path_.end_m() &&
      at.along_m > path_.pieces().front().start_m &&
      dot(path_.pose_at(at.along_m).direction, axle.direction) > kSamePathAlignment;
  return is_on_it ? std::optional(at.along_m) : std::nullopt;
}

void ApparentPath::keep_behind(double station_m) {
  const LanePath before = std::exchange(path_, LanePath(path_.map()));
  for (const LanePath::Piece& piece : before.pieces()) {
    const double from_m = std::max(piece.start_m, station_m - kBehindM);
    const double to_m = std::min(piece.end_m(), station_m);
    if (from_m < to_m) path_.append({piece.span.lane, piece.along_m(from_m), piece.along_m(to_m)});
  }
}

void ApparentPath::guess_behind(LanePosition at) {
  if (const std::optional<LanePosition>& source = path_.map().lanes[at.lane].source) {
    path_.append({source->lane, source->along_m - kBehindM, source->along_m});
    path_.append({at.lane, 0.0, std::max(at.along_m, 0.0)});
  } else {
    path_.append({at.lane, at.along_m - kBehindM, at.along_m});
  }
}

void ApparentPath::lay_ahead(LanePosition at, hal::Signal signal) {
  const RoadMap& map = path_.map();
  front_axle_m_ = path_.end_m();
  for (int piece = 0; piece < kMostPieces && path_.end_m() < front_axle_m_ + kAheadM; ++piece) {
    const Lane& lane = map.lanes[at.lane];
    const std::optional<LaneId> exit = expected_exit(map, at, signal);
    const std::optional<LanePosition> leaves = exit ? map.lanes[*exit].source : std::nullopt;
    path_.append({at.lane, at.along_m,
                  std::max(at.along_m, leaves ? leaves->along_m : lane.centre.length_m())});
    if (lane.turn != Turn::kStraight) signal = hal::Signal::kNone;
    if (exit) {
      at = {*exit, 0.0};
    } else if (lane.target) {
      at = *lane.target;
    } else {
      return;
    }
  }
}

void ApparentPath::update(const Pose& front_axle, hal::Signal signal, bool is_in_zone) {
  if (const std::optional<double> station_m = station_on_same_path(front_axle)) {
    const LanePosition at = path_.position_at(*station_m);
    keep_behind(*station_m);
    return lay_ahead(at, signal);
  }
  path_ = LanePath(path_.map());
  const std::optional<LaneMatch> match = path_.map().lane_under(front_axle, LaneIndex::kReachM);
  if (!match || (is_in_zone && !match->at.is_abreast())) return;
  guess_behind(match->position());
  lay_ahead(match->position(), signal);
}

}  // namespace fourway::sim
