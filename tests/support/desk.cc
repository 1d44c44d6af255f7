#include "tests/support/desk.h"

#include <fmt/core.h>

#include "autonomy/model/lane_association.h"

namespace fourway::test {

using autonomy::ObjectClass;

Desk::Desk(double speed_mps, double limit_mph, const std::string& start,
           const std::string& checkpoint)
    : setup_(set_up(
          request_for("behaviours/follow", 1, "default",
                      {"cars=[]", fmt::format(R"(start={{"at": "{}"}})", start),
                       fmt::format(R"(mission={{"checkpoints": ["{}"], "speed_limit_mph": {}}})",
                                   checkpoint, limit_mph)}))),
      commander_(*setup_.briefing) {
  model.own.pose = setup_.stage->scenario.start;
  model.own.speed_mps = speed_mps;
  commander_.update(model.own, 0);
  frame_ = route().path.pose_at(here_m());
}

void Desk::move_aside(double left_m) {
  model.own.pose.position += left_of(frame_.direction) * left_m;
  commander_.update(model.own, 1);
}

void Desk::move_to(double station_m) {
  const double from_m = here_m();
  for (int step = 1; from_m + step - 1 < station_m; ++step) {
    model.own.pose = route()
                         .path.pose_at(std::min(from_m + step, station_m))
                         .advanced(-briefing().vehicle.body.wheelbase_m);
    commander_.update(model.own, step);
  }
}

autonomy::Object& Desk::add(ObjectClass kind, Vec2 at, Vec2 velocity_mps) {
  const Vec2 half_m = kind == ObjectClass::kPerson       ? Vec2{0.25, 0.25}
                      : kind == ObjectClass::kTwoWheeler ? Vec2{0.9, 0.3}
                                                         : Vec2{2.3, 0.9};
  const Vec2 velocity = rotate(velocity_mps, frame_.direction);
  const Pose pose{place(at), velocity == Vec2{} ? frame_.direction : unit(velocity)};
  autonomy::Object object{static_cast<autonomy::TrackId>(model.objects.size()),
                          kind,
                          {pose, half_m.x, half_m.y},
                          velocity};
  if (object.is_moving()) object.lanes = autonomy::associate_with_lanes(map(), pose);
  return model.objects.emplace_back(object);
}

void Desk::add_fixed(Vec2 low, Vec2 high, ObjectClass kind) {
  constexpr int kSteps = 20;
  const double top_m = kind == ObjectClass::kLow ? 0.5 : 1.5;
  for (int step = 0; step <= kSteps; ++step) {
    const Vec2 between = mix(low, high, static_cast<double>(step) / kSteps);
    for (const Vec2 at : {Vec2{between.x, low.y}, Vec2{between.x, high.y}, Vec2{low.x, between.y}})
      model.fixed.push_back({place(at), top_m, kind});
  }
}

autonomy::Predictions Desk::predict() const { return autonomy::predict(briefing(), model); }

autonomy::RoadPlan Desk::plan() const {
  const autonomy::Predictions predictions = predict();
  return autonomy::plan_road({&briefing(), &route(), &model, &predictions, &goal}, nullptr);
}

}  // namespace fourway::test
