#include "tools/gui/scene/plan_painter.h"

#include "autonomy/pilot/steering_law.h"
#include "tools/gui/scene/ribbons.h"

namespace fourway::gui {
namespace {

constexpr int kShownS = 7;
constexpr int kPredictedS = 4;
constexpr double kStepM = 1.0;

void paint_path(Canvas& canvas, const autonomy::PredictedPath& path, Colour colour) {
  std::vector<Vec2> likely;
  std::vector<Vec2> spread;
  for (const autonomy::PathSample& sample : path.samples) {
    if (sample.likely_s <= kPredictedS) likely.push_back(sample.pose.position);
    if (sample.soonest_s <= kPredictedS && sample.latest_s >= kPredictedS)
      spread.push_back(sample.pose.position);
  }
  canvas.line(likely, colour, std::max(0.2, canvas.metres(1.5)));
  canvas.line(spread, faded(colour, 0.4), std::max(0.9, canvas.metres(4.0)));
}

}  // namespace

void paint_predictions(Canvas& canvas, const Sight& sight) {
  for (const autonomy::HiddenStretch& hidden : sight.stack->model().hidden)
    paint_watched(canvas, sight.map().lanes[hidden.span.lane].centre, hidden.span.from_m,
                  hidden.span.to_m, false);
  for (const autonomy::Prediction& other : sight.stack->predictions()) {
    const bool is_hidden = other.evidence == autonomy::Evidence::kHidden;
    if (is_hidden) canvas.outline(other.box.corners(), kVermilion, canvas.metres(1.5));
    if (other.evidence == autonomy::Evidence::kGlimpsed) continue;
    for (const autonomy::PredictedPath& path : other.paths)
      paint_path(canvas, path,
                 faded(is_hidden ? kVermilion : kAmber, &path == &other.paths.front() ? 0.9 : 0.5));
  }
}

void paint_trajectories(Canvas& canvas, const Sight& sight) {
  const autonomy::RoutePlan& route = sight.stack->commander().route();
  const std::optional<autonomy::RoadPlan>& plan = sight.stack->road()->plan();
  if (!plan || plan->route_version != route.version) return;
  for (auto candidate = plan->candidates.rbegin(); candidate != plan->candidates.rend();
       ++candidate) {
    const autonomy::Guide guide{&route.path, &candidate->line};
    const double end_m = candidate->timetable.station_m(kShownS);
    std::vector<Vec2> stroke;
    for (int step = 0; route.front_axle_m + step * kStepM < end_m; ++step)
      stroke.push_back(guide.point_at(route.front_axle_m + step * kStepM));
    stroke.push_back(guide.point_at(end_m));
    if (&*candidate != &plan->chosen()) {
      canvas.line(stroke, faded(kText, 0.6), std::max(0.15, canvas.metres(1.5)));
      continue;
    }
    canvas.line(stroke, kGreen, std::max(0.45, canvas.metres(2.5)));
    for (int second = 1; second <= kShownS; ++second)
      canvas.disc(guide.point_at(candidate->timetable.station_m(second)),
                  std::max(0.4, canvas.metres(3.0)), kGreen);
    const double bumper_m = candidate->policy.stop.station_m + route.bumper_m - route.front_axle_m;
    if (candidate->policy.stop.station_m < end_m + kRibbonM)
      canvas.box({{guide.point_at(bumper_m), route.path.pose_at(bumper_m).direction},
                  0.15,
                  kRibbonM / 2.0},
                 kVermilion);
  }
}

}  // namespace fourway::gui
