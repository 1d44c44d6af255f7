#include "tools/gui/scene/mind_painter.h"

#include <fmt/core.h>

#include <algorithm>

#include "autonomy/perception/lidar/sick_view.h"

namespace fourway::gui {
namespace {

constexpr double kWatchedM = 45.0;
constexpr double kWatchedBehindM = 25.0;
constexpr double kRibbonM = 2.5;
constexpr double kHatchEveryM = 1.6;
constexpr double kLabelZoom = 6.0;

/// Poses at most `step_m` apart, from something that has `pose_at`.
template <typename Line>
std::vector<Pose> sampled(const Line& line, double from_m, double to_m, double step_m) {
  std::vector<Pose> poses;
  const int steps = static_cast<int>(std::ceil((to_m - from_m) / step_m));
  for (int i = 0; steps > 0 && i <= steps; ++i)
    poses.push_back(line.pose_at(std::min(from_m + i * step_m, to_m)));
  return poses;
}

std::vector<Vec2> positions(const std::vector<Pose>& poses) {
  std::vector<Vec2> points;
  points.reserve(poses.size());
  for (const Pose& pose : poses) points.push_back(pose.position);
  return points;
}

template <typename Line>
void paint_watched(Canvas& canvas, const Line& line, double from_m, double to_m, bool is_clear) {
  canvas.line(positions(sampled(line, from_m, to_m, 1.0)),
              is_clear ? faded(kBlue, 0.22) : faded(kVermilion, 0.2), kRibbonM);
  if (is_clear) return;
  // Hatching is fixed to the road, so that it does not crawl as the car moves.
  for (const Pose& at :
       sampled(line, std::ceil(from_m / kHatchEveryM) * kHatchEveryM, to_m, kHatchEveryM)) {
    canvas.line(at.to_world(Vec2{-0.5, -kRibbonM / 2.0}), at.to_world(Vec2{0.5, kRibbonM / 2.0}),
                faded(kVermilion, 0.6), 0.14);
  }
}

void paint_own_lane(Canvas& canvas, const Sight& sight) {
  const autonomy::RoutePlan& route = sight.stack->commander().route();
  const autonomy::Observations& seen = sight.stack->observations();
  const double tail_m = route.bumper_m - sight.stack->briefing().vehicle.body.length_m;
  if (const autonomy::Observation& ahead = seen.nearest_forward; ahead.is_applicable) {
    paint_watched(
        canvas, route.path, route.bumper_m,
        std::min(route.bumper_m + std::min(ahead.distance_m, kWatchedM), route.path.end_m()),
        ahead.distance_m > kWatchedM);
  }
  if (const autonomy::Observation& behind = seen.nearest_backward; behind.is_applicable) {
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
  const autonomy::Observation& seen = sight.stack->observations().adjacent(side);
  if (!beside || !seen.is_applicable) return;
  const Curve& lane = sight.map().lanes[beside->abreast.lane].centre;
  paint_watched(canvas, lane, std::max(beside->abreast.along_m - kWatchedM, 0.0),
                std::min(beside->abreast.along_m + kWatchedBehindM / 2.0, lane.length_m()),
                seen.is_clear);
}

/// Crossings share their approaches, and a stretch is drawn once: clear only if it is for all.
void paint_crossed_lanes(Canvas& canvas, const Sight& sight) {
  std::map<LaneId, std::pair<LaneSpan, bool>> lanes;
  for (const autonomy::WatchedLane& watched : sight.stack->observations().merging.lanes) {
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
  const autonomy::Observation& turn = sight.stack->observations().intersection;
  const std::optional<HoldLine>& gate = sight.stack->navigator().intent().gate;
  if (!gate || !gate->stop || !turn.is_applicable) return;
  const Pose& line = sight.map().nodes[*gate->stop].pose;
  canvas.box({line, 0.45, 1.8}, turn.is_clear ? kBlue : kVermilion);
  if (turn.count > 0 && canvas.camera().zoom >= kLabelZoom)
    canvas.tag(line.to_world(Vec2{0.0, -2.0 - canvas.metres(44.0)}),
               fmt::format("{} before us", turn.count), kInk, kVermilion);
}

}  // namespace

void paint_route(Canvas& canvas, const Sight& sight) {
  const autonomy::RoutePlan& route = sight.stack->commander().route();
  if (route.path.empty()) return;
  const double step_m = std::max(1.0, canvas.metres(2.0));
  canvas.line(positions(sampled(route.path, route.bumper_m, route.path.end_m(), step_m)),
              faded(kSky, 0.85), canvas.metres(2.0));
}

void paint_next_checkpoint(Canvas& canvas, const Sight& sight) {
  const autonomy::Commander& commander = sight.stack->commander();
  if (commander.is_mission_complete()) return;
  const Node& node =
      sight.map()
          .nodes[sight.stack->briefing().mission.checkpoints[commander.checkpoints_behind()]];
  const Vec2 place = node.pose.position;
  const double radius_m = std::max(1.3, canvas.metres(7.0));
  canvas.disc(place, radius_m, faded(kAmber, 0.2));
  canvas.ring(place, radius_m, kAmber, canvas.metres(2.0));

  const std::string name = node.checkpoint
                               ? fmt::format("Checkpoint {}", static_cast<int>(*node.checkpoint))
                               : to_string(node.id);
  const Camera& camera = canvas.camera();
  const Vec2 wanted =
      camera.to_screen(place + Vec2{0.0, radius_m + canvas.metres(14.0)}) - camera.screen.centre();
  const Vec2 room = camera.screen.size() / 2.0 - Vec2{90.0, wanted.y < 0.0 ? 16.0 : 64.0};
  const double beyond = std::max({1.0, std::abs(wanted.x) / room.x, std::abs(wanted.y) / room.y});
  draw_tag(
      canvas.list(), camera.screen.centre() + wanted / beyond, {0.5, 0.5},
      beyond > 1.0 ? fmt::format("{} · {:.0f} m", name, distance(place, sight.our_place())) : name,
      kInk, kAmber);
}

void paint_observers(Canvas& canvas, const Sight& sight) {
  if (sight.stack->commander().route().path.empty() ||
      sight.stack->navigator().free_plan().task != nullptr)
    return;
  paint_own_lane(canvas, sight);
  paint_crossed_lanes(canvas, sight);
  for (const Side side : {Side::kLeft, Side::kRight}) paint_adjacent(canvas, sight, side);
  paint_precedence(canvas, sight);
}

void paint_planned_path(Canvas& canvas, const Sight& sight) {
  const CarBody& body = sight.stack->briefing().vehicle.body;
  const autonomy::FreePlan plan = sight.stack->navigator().free_plan();
  const double width_m = std::max(0.45, canvas.metres(2.5));
  std::vector<Vec2> stroke;
  if (plan.task == nullptr) {
    if (sight.stack->commander().route().path.empty()) return;
    constexpr double kShownS = 7.0;
    for (const autonomy::SweptPose& at : sight.stack->navigator().intent().swept) {
      if (at.time_s <= kShownS) stroke.push_back(body.front_axle(at.pose));
    }
    return canvas.line(stroke, kGreen, width_m);
  }
  for (std::size_t i = 0; i < plan.path.size(); ++i) {
    stroke.push_back(plan.path[i].pose.position);
    if (i + 1 < plan.path.size() && plan.path[i + 1].is_reverse == plan.path[i].is_reverse)
      continue;
    canvas.line(stroke, plan.path[i].is_reverse ? kPink : kGreen, width_m);
    stroke = {plan.path[i].pose.position};
  }
  canvas.outline(body.footprint(plan.task->goal).corners(), kGreen, canvas.metres(1.5));
  if (!plan.aim) return;
  canvas.line(sight.our_place(), *plan.aim, kGreen, canvas.metres(1.5));
  canvas.disc(*plan.aim, canvas.metres(4.0), kGreen);
}

void paint_grid(Canvas& canvas, const Sight& sight) {
  const double side_m = std::max(autonomy::kCellM, canvas.metres(1.5));
  for (const autonomy::GridCell& cell : sight.stack->perception().grid().cells()) {
    if (!cell.is_occupied() || !canvas.shows(cell.point, side_m)) continue;
    const Vec2 centre = autonomy::CellIndex::of(cell.point).corner() +
                        Vec2{autonomy::kCellM, autonomy::kCellM} / 2.0;
    canvas.square(centre, side_m, faded(kPink, cell.is_moving ? 0.4 : 0.9));
  }
}

void paint_sick_scans(Canvas& canvas, const Sight& sight) {
  constexpr double kFanM = 25.0;
  for (std::size_t sick = 0; sick < hal::kSicks; ++sick) {
    const hal::Reading<hal::SickScan>& scan = sight.frame->sicks[sick];
    if (scan.age_s >= hal::kStaleS) continue;
    const Frame3 sensor =
        Frame3::on_ground(sight.stack->perception().localizer().pose_before(scan.age_s))
            .to_parent(sight.stack->briefing().vehicle.sicks[sick].mount);
    Vec2 before;
    for (std::size_t beam = 0; beam < hal::SickScan::kBeams; ++beam) {
      const double range_m = scan.value.ranges[beam] * hal::SickScan::kRangeUnitM;
      const Vec2 lit = sensor.to_parent(hal::sick_beam(beam) * std::min(range_m, kFanM)).flat();
      if (beam > 0) canvas.triangle(sensor.origin.flat(), before, lit, faded(kAmber, 0.09));
      if (scan.value.ranges[beam] < hal::SickScan::kNoReturn)
        canvas.disc(sensor.to_parent(hal::sick_beam(beam) * range_m).flat(), canvas.metres(1.6),
                    kAmber);
      before = lit;
    }
  }
}

void paint_tracks(Canvas& canvas, const Sight& sight) {
  for (const autonomy::Track& track : sight.stack->perception().tracks()) {
    const Box box = track.box();
    const Colour colour =
        faded(kYellow, (track.is_moving() ? 1.0 : 0.45) * (track.is_fresh(sight.now) ? 1.0 : 0.5));
    canvas.outline(box.corners(), colour, canvas.metres(1.5));
    if (!track.is_moving()) continue;
    // The arrow is as long as one second's travel.
    const Pose tip{box.front() + track.velocity_mps(), unit(track.velocity_mps())};
    const double head_m = std::min(canvas.metres(5.0), 1.0);
    canvas.line(box.front(), tip.position, colour, canvas.metres(1.5));
    canvas.convex(std::array{tip.ahead(head_m), tip.to_world(Vec2{-head_m, 0.7 * head_m}),
                             tip.to_world(Vec2{-head_m, -0.7 * head_m})},
                  colour);
  }
}

void SkeletonPainter::paint(Canvas& canvas, const Sight& sight) {
  const autonomy::FreeTask* task = sight.stack->navigator().free_plan().task;
  if (task == nullptr || task->kind == autonomy::FreeTask::Kind::kUTurn) return made_at_.reset();
  if (!made_at_ || std::abs(sight.now - *made_at_) >= kTicksPerSecond) {
    nodes_ = autonomy::skeleton_for(*task, sight.stack->perception().grid()).nodes();
    made_at_ = sight.now;
  }
  for (const autonomy::Skeleton::Node& node : nodes_)
    canvas.square(node.position, canvas.metres(2.0), faded(kSky, 0.8));
}

}  // namespace fourway::gui
