#include "common/road/lane_path.h"

#include "common/road/junctions.h"

namespace fourway {
namespace {

constexpr double kSameStationM = 1e-6;
/// A path that only grazes the end of a crossing does not take part in it.
constexpr double kGrazingM = 0.5;
/// Crossings with less room than this between them must be taken in one go.
constexpr double kWaitingRoomM = 8.0;
constexpr int kProjectionSteps = 4;

struct PathStop {
  NodeId node;
  double station_m;
};

std::optional<PathStop> next_stop(const LanePath& path, double after_m) {
  for (const LanePath::Piece& piece : path.pieces()) {
    const Lane& lane = path.map().lanes[piece.span.lane];
    for (const NodeId stop : lane.stops) {
      const double along_m = path.map().stop_along_m(lane, stop);
      if (piece.span.holds(along_m) && piece.station_m(along_m) > after_m + kSameStationM) {
        return PathStop{stop, piece.station_m(along_m)};
      }
    }
  }
  return std::nullopt;
}

/// The crossings and merges that start between two stations, in order.
std::vector<PathConflict> crossings_within(const LanePath& path, double from_m, double to_m) {
  std::vector<PathConflict> found;
  for (const LanePath::Piece& piece : path.pieces()) {
    if (piece.end_m() < from_m || piece.start_m > to_m) continue;
    for (const ConflictZone& crossing : path.map().lanes[piece.span.lane].crossings) {
      const double start_m = piece.station_m(std::max(crossing.ours.from_m, piece.span.from_m));
      const double end_m = piece.station_m(std::min(crossing.ours.to_m, piece.span.to_m));
      if (crossing.kind != ConflictKind::kDiverge && end_m - start_m >= kGrazingM &&
          start_m >= from_m && start_m < to_m) {
        found.push_back({crossing, start_m, end_m});
      }
    }
  }
  return found;
}

/// Whether a car has to look before a crossing. On lanes of true shape that holds also for its own
/// crossings in one exit with such a one, if there is no room to wait between them: standing there,
/// it would block those whom it may be waiting for.
bool needs_hold_line(const RoadMap& map, const ConflictZone& crossing) {
  if (crossing.right_of_way != RightOfWay::kOurs) return true;
  const Lane& lane = map.lanes[crossing.ours.lane];
  if (!map.has_exact_lanes || lane.kind != LaneKind::kExit) return false;
  double clear_m = -kInfinity;
  bool gives_way = false;
  for (const ConflictZone& other : lane.crossings) {
    if (other.kind == ConflictKind::kDiverge) continue;
    if (other.ours.from_m > clear_m + kWaitingRoomM) {
      if (other.ours.from_m > crossing.ours.from_m) break;
      gives_way = false;
    }
    clear_m = std::max(clear_m, other.ours.to_m);
    gives_way = gives_way || other.right_of_way != RightOfWay::kOurs;
  }
  return gives_way;
}

void collect_upstream(const RoadMap& map, LanePosition place, double then_m, double reach_m,
                      std::vector<Upstream>& found) {
  const Lane& lane = map.lanes[place.lane];
  LaneSpan span{place.lane, std::max(0.0, place.along_m - (reach_m - then_m)), place.along_m};
  // Until a car is over half way through a change of lane, it cannot be told from one that stays.
  constexpr double kPlainlyChangingFraction = 0.55;
  if (lane.kind == LaneKind::kChange)
    span.from_m = std::min(std::max(span.from_m, kPlainlyChangingFraction * lane.centre.length_m()),
                           span.to_m);
  bool starts_at_stop = false;
  for (const NodeId stop : lane.stops) {
    const double stop_m = map.stop_along_m(lane, stop);
    if (span.holds(stop_m) && !map.nodes[stop].light) {
      span.from_m = stop_m;
      starts_at_stop = true;
    }
  }
  const auto is_known = [&](const Upstream& known) {
    return known.span.lane == span.lane && known.span.from_m <= span.from_m &&
           known.span.to_m >= span.to_m;
  };
  if (std::any_of(found.begin(), found.end(), is_known)) return;
  found.push_back({span, then_m, starts_at_stop});
  for (const LaneId feeder : lane.feeders) {
    const Lane& transition = map.lanes[feeder];
    if (transition.target && span.holds(transition.target->along_m)) {
      collect_upstream(map, {feeder, transition.centre.length_m()},
                       then_m + span.to_m - transition.target->along_m, reach_m, found);
    }
  }

  if (lane.source && lane.kind == LaneKind::kExit && span.from_m == 0.0 && !starts_at_stop) {
    collect_upstream(map, *lane.source, then_m + span.to_m, reach_m, found);
  }
}

}  // namespace

void LanePath::append(const LaneSpan& span) {
  if (!empty() && pieces_.back().span.lane == span.lane &&
      std::abs(pieces_.back().span.to_m - span.from_m) < kSameStationM) {
    pieces_.back().span.to_m = span.to_m;
  } else {
    pieces_.push_back({span, end_m(), map_->lanes[span.lane].turn});
  }
}

void LanePath::drop_before(double station_m) {
  while (pieces_.size() > 1 && pieces_.front().end_m() < station_m) pieces_.erase(pieces_.begin());
}

void LanePath::drop_after(double station_m) {
  while (pieces_.size() > 1 && pieces_.back().start_m > station_m - kSameStationM)
    pieces_.pop_back();
  pieces_.back().span.to_m = pieces_.back().along_m(station_m);
}

LanePosition LanePath::position_at(double station_m) const {
  auto piece = pieces_.begin();
  while (piece + 1 != pieces_.end() && (piece + 1)->start_m <= station_m) ++piece;
  return {piece->span.lane, piece->along_m(station_m)};
}

const LaneSection& LanePath::section_at(double station_m) const {
  const LanePosition position = position_at(station_m);
  return map_->lanes[position.lane].section_at(position.along_m);
}

Vec2 LanePath::point_at(double station_m) const {
  const LanePosition position = position_at(station_m);
  return map_->lanes[position.lane].centre.point_at(position.along_m);
}

CurvePosition LanePath::project(Vec2 point, double guess_m) const {
  constexpr double kSettledM = 0.01;
  Vec2 local;
  for (int step = 0; step < kProjectionSteps; ++step) {
    local = pose_at(guess_m).to_local(point);
    guess_m += local.x;
    if (std::abs(local.x) < kSettledM) break;
  }
  return {guess_m, local.y, std::abs(local.y)};
}

std::optional<double> LanePath::station_of(LanePosition position, double from_m) const {
  for (const Piece& piece : pieces_) {
    if (piece.span.lane == position.lane && piece.span.holds(position.along_m) &&
        piece.station_m(position.along_m) >= from_m) {
      return piece.station_m(position.along_m);
    }
  }
  return std::nullopt;
}

std::optional<HoldLine> LanePath::next_hold_line(double after_m) const {
  const std::optional<PathStop> stop = next_stop(*this, after_m);
  // What lies right at a stop line belongs to that line.
  const double search_to_m = stop ? stop->station_m - kWaitingRoomM : end_m();
  std::optional<HoldLine> line;
  for (const PathConflict& candidate : crossings_within(*this, after_m, search_to_m)) {
    if (needs_hold_line(*map_, candidate.crossing) && candidate.from_m > after_m) {
      line = HoldLine{candidate.from_m, candidate.from_m, std::nullopt, {}};
      break;
    }
  }
  if (!line && !stop) return std::nullopt;
  if (!line) line = HoldLine{stop->station_m, stop->station_m, stop->node, {}};

  const std::optional<PathStop> following = next_stop(*this, line->hold_m);
  const double first_m = line->stop ? std::max(after_m, search_to_m) : line->hold_m;
  for (const PathConflict& next :
       crossings_within(*this, first_m, following ? following->station_m : end_m())) {
    const bool must_look = needs_hold_line(*map_, next.crossing);
    const bool is_guarded = line->stop && next.from_m < line->hold_m + kStopLineReachM && must_look;
    if (next.to_m <= line->hold_m) continue;
    if (!is_guarded && next.from_m > line->clear_m + kWaitingRoomM) break;
    // Crossings at which we have the right of way do not extend `clear_m`, or it could run on for
    // the length of a street.
    if (!must_look && next.from_m > line->clear_m) continue;
    line->crossings.push_back(next);
    line->clear_m = std::max(line->clear_m, next.to_m);
  }
  if (line->stop) line->light = map_->nodes[*line->stop].light;
  line->is_far_turn = line->light && turn_within(line->hold_m, line->hold_m + kStopLineReachM) ==
                                         turn_to(opposite(map_->drive_on));
  return line;
}

Turn LanePath::turn_within(double from_m, double to_m) const {
  for (const Piece& piece : pieces_) {
    if (piece.turn != Turn::kStraight && piece.end_m() > from_m && piece.start_m < to_m)
      return piece.turn;
  }
  return Turn::kStraight;
}

void LanePath::hash_into(Hasher& hasher) const {
  for (const Piece& piece : pieces_) hasher.add(piece.span.lane, piece.start_m, piece.span.to_m);
}

double next_junction_m(const LanePath& path, double from_m) {
  double nearest_m = kInfinity;
  for (const LanePath::Piece& piece : path.pieces()) {
    const Lane& lane = path.map().lanes[piece.span.lane];
    const auto consider = [&](double start_m, double end_m) {
      if (end_m >= piece.span.from_m && start_m <= piece.span.to_m &&
          piece.station_m(end_m) > from_m) {
        nearest_m = std::min(nearest_m, piece.station_m(start_m));
      }
    };
    for (const NodeId stop : lane.stops)
      consider(path.map().stop_along_m(lane, stop), path.map().stop_along_m(lane, stop));
    for (const ConflictZone& crossing : lane.crossings) {
      if (path.map().lanes[crossing.theirs.lane].kind != LaneKind::kChange)
        consider(crossing.ours.from_m, crossing.ours.to_m);
    }
  }
  return nearest_m;
}

std::vector<Upstream> upstream_of(const RoadMap& map, LanePosition place, double reach_m) {
  std::vector<Upstream> found;
  collect_upstream(map, place, 0.0, reach_m, found);
  return found;
}

}  // namespace fourway
