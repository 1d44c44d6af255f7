#include "sim/traffic/sweep.h"

#include <algorithm>

#include "sim/traffic/occupancy.h"

namespace fourway::sim {
namespace {

/// The other may be wider than a car, or be cutting a corner too.
constexpr double kSpareM = 0.3;
constexpr double kMostMovedOverM = 1.2;

/// The part of a span on which following and giving way do not already keep traffic from this path.
std::optional<LaneSpan> untied_part(const LanePath& path, LaneSpan span) {
  const Lane& lane = path.map().lanes[span.lane];
  for (const LanePath::Piece& piece : path.pieces()) {
    if (piece.span.lane == span.lane) return std::nullopt;
    for (const ConflictZone& crossing : lane.crossings) {
      if (lane.kind != LaneKind::kRoad && crossing.theirs.lane == piece.span.lane &&
          crossing.theirs.from_m < piece.span.to_m && crossing.theirs.to_m > piece.span.from_m)
        span.to_m = std::min(
            span.to_m, crossing.kind == ConflictKind::kDiverge ? -kInfinity : crossing.ours.from_m);
    }
  }
  return span.from_m <= span.to_m ? std::optional(span) : std::nullopt;
}

}  // namespace

std::vector<Pose> sweep_of(const Human& human, const Detour* by, double to_m) {
  std::vector<Pose> poses{human.pose};
  for (int step = 1; human.station_m + step * kSweepStepM <= to_m; ++step)
    poses.push_back(human.trail(poses.back(), human.station_m + step * kSweepStepM, by));
  return poses;
}

bool add_needed_lanes(const Human& human, const Pose& pose, double station_m, Detour& detour) {
  Body body = human.outline();
  body.footprint = human.body.footprint(pose).grown(kSpareM);
  // One from the other way may be moving over as far.
  body.footprint.half_width_m += std::min(std::abs(detour.left_at_m(station_m)), kMostMovedOverM);
  bool is_any = false;
  for (const Occupant& brushed : occupants_for(human.path.map(), body)) {
    const std::optional<LaneSpan> part = untied_part(human.path, brushed.span);
    if (!part) continue;
    const LaneSpan& span = *part;
    is_any = true;
    const auto known =
        std::find_if(detour.needed.begin(), detour.needed.end(), [&](const Detour::Needed& one) {
          return one.span.lane == span.lane && one.span.from_m <= span.to_m + kSweepStepM &&
                 one.span.to_m >= span.from_m - kSweepStepM;
        });
    if (known == detour.needed.end()) {
      detour.needed.push_back({span, station_m + kSweepStepM});
    } else {
      *known = {{span.lane, std::min(known->span.from_m, span.from_m),
                 std::max(known->span.to_m, span.to_m)},
                station_m + kSweepStepM};
    }
  }
  return is_any;
}

std::optional<double> distance_to_hit_m(const Human& human, const std::vector<Pose>& sweep,
                                        const Box& box, double margin_m) {
  constexpr double kCloserM = 0.02;
  const double limit_m =
      std::min(margin_m, axis_gap_m(human.body.footprint(human.pose), box) - kCloserM);
  for (std::size_t step = 1; step < sweep.size(); ++step) {
    if (axis_gap_m(human.body.footprint(sweep[step]), box) < limit_m)
      return static_cast<double>(step - 1) * kSweepStepM;
  }
  return std::nullopt;
}

}  // namespace fourway::sim
