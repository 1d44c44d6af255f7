#include "tools/gui/scene/observer_painter.h"

#include <fmt/core.h>
#include "tools/gui/scene/ribbons.h"

namespace fourway::gui {
namespace {

constexpr double kWatchedM = 45.0;
constexpr double kWatchedBehindM = 25.0;
constexpr double kLabelZoom = 6.0;

void paint_own_lane(Canvas& canvas, const Sight& sight) {
  const autonomy::RoutePlan& route = sight.stack->commander().route();
  const autonomy::art2007::Observations& seen = sight.stack->paper_road()->observations();
  const double tail_m = route.bumper_m - sight.stack->briefing().vehicle.body.length_m;
  if (const autonomy::art2007::Observation& ahead = seen.nearest_forward; ahead.is_applicable) {
    paint_watched(
        canvas, route.path, route.bumper_m,
        std::min(route.bumper_m + std::min(ahead.distance_m, kWatchedM), route.path.end_m()),
        ahead.distance_m > kWatchedM);
  }
  if (const autonomy::art2007::Observation& behind = seen.nearest_backward; behind.is_applicable) {
    paint_watched(canvas, route.path,
                  std::max(tail_m - std::min(behind.distance_m, kWatchedBehindM),
                           route.path.pieces().front().start_m),
                  tail_m, behind.distance_m > kWatchedBehindM);
  }
}

void paint_adjacent(Canvas& canvas, const Sight& sight, Side side) {
  const autonomy::RoutePlan& route = sight.stack->commander().route();
  const std::optional<Neighbour>& beside =
      route.path.section_at(route.front_axle_m).edge(side).neighbour;
  const autonomy::art2007::Observation& seen =
      sight.stack->paper_road()->observations().adjacent(side);
  if (!beside || !seen.is_applicable) return;
  const Curve& lane = sight.map().lanes[beside->abreast.lane].centre;
  paint_watched(canvas, lane, std::max(beside->abreast.along_m - kWatchedM, 0.0),
                std::min(beside->abreast.along_m + kWatchedBehindM / 2.0, lane.length_m()),
                seen.is_clear);
}

/// Crossings share their approaches, and a stretch is drawn once: clear only if it is for all.
void paint_crossed_lanes(Canvas& canvas, const Sight& sight) {
  std::map<LaneId, std::pair<LaneSpan, bool>> lanes;
  for (const autonomy::art2007::WatchedLane& watched :
       sight.stack->paper_road()->observations().merging.lanes) {
    for (const Upstream& stretch : upstream_of(sight.map(), watched.place, kWatchedM)) {
      auto& [span, is_clear] =
          lanes.try_emplace(stretch.span.lane, stretch.span, true).first->second;
      span = {span.lane, std::min(span.from_m, stretch.span.from_m),
              std::max(span.to_m, stretch.span.to_m)};
      is_clear = is_clear && watched.is_clear;
    }
  }
  for (const auto& [lane, watched] : lanes)
    paint_watched(canvas, sight.map().lanes[lane].centre, watched.first.from_m, watched.first.to_m,
                  watched.second);
}

void paint_precedence(Canvas& canvas, const Sight& sight) {
  const autonomy::art2007::Observation& turn =
      sight.stack->paper_road()->observations().intersection;
  const std::optional<HoldLine>& gate = sight.stack->paper_road()->intent().gate;
  if (!gate || !gate->stop || !turn.is_applicable) return;
  const Pose& line = sight.map().nodes[*gate->stop].pose;
  canvas.box({line, 0.45, 1.8}, turn.is_clear ? kBlue : kVermilion);
  if (turn.count > 0 && canvas.camera().zoom >= kLabelZoom)
    canvas.tag(line.to_world(Vec2{0.0, -2.0 - canvas.metres(44.0)}),
               fmt::format("{} before us", turn.count), kInk, kVermilion);
}

}  // namespace

void paint_watched_lanes(Canvas& canvas, const Sight& sight) {
  paint_own_lane(canvas, sight);
  paint_crossed_lanes(canvas, sight);
  for (const Side side : {Side::kLeft, Side::kRight}) paint_adjacent(canvas, sight, side);
  paint_precedence(canvas, sight);
}

}  // namespace fourway::gui
