#include "tools/observe/observations.h"

#include "autonomy/navigator/road_rules.h"
#include "common/math/check.h"

namespace fourway::tools {
namespace {

using autonomy::ObjectClass;
using enum Observation;

constexpr double kRouteStepM = 2.0;
constexpr std::size_t kRoutePoints = 40;
constexpr double kPredictionStepS = 0.5;
constexpr std::size_t kPredictionSteps = 12;
constexpr std::size_t kObjectColumns = 10;
constexpr double kObservedWithinM = 120.0;

/// Fills a table from its start. What is left stays 0.
class Filler {
 public:
  explicit Filler(std::span<float> table) : rest_(table) {}
  Filler(const Filler&) = delete;
  Filler(Filler&&) = delete;
  Filler& operator=(const Filler&) = delete;
  Filler& operator=(Filler&&) = delete;
  ~Filler() { std::fill(rest_.begin(), rest_.end(), 0.0F); }

  void add(std::initializer_list<double> values) {
    FOURWAY_CHECK(values.size() <= rest_.size());
    std::transform(values.begin(), values.end(), rest_.begin(),
                   [](double value) { return static_cast<float>(value); });
    rest_ = rest_.subspan(values.size());
  }
  /// The next `count` cells, for the caller to fill.
  std::span<float> take(std::size_t count) {
    FOURWAY_CHECK(count <= rest_.size());
    return std::exchange(rest_, rest_.subspan(count)).first(count);
  }

 private:
  std::span<float> rest_;
};

void add_ego(const autonomy::Stack& stack, Filler& table) {
  const autonomy::Odometry& own = stack.perception().odometry();
  const autonomy::RoutePlan& route = stack.commander().route();
  table.add({own.speed_mps, own.yaw_rate_radps, own.actuators.steering_rad});
  constexpr double kFarM = kRouteAheadM;
  if (route.path.empty()) return table.add({0.0, 0.0, 0.0, kFarM, kFarM, 0.0});
  const auto [stop_m, give_way_m] = hold_lines_ahead(stack);
  table.add({route.left_m,
             angle_between(route.path.pose_at(route.front_axle_m).direction, own.pose.direction),
             stack.briefing().mission.speed_limit_mps(route.path.lane_at(route.front_axle_m)),
             std::min(stop_m, kFarM), std::min(give_way_m, kFarM),
             std::min(route.path.end_m() - route.bumper_m, kFarM)});
}

/// Where there are no lanes to follow, every point is the goal of the manoeuvre.
void add_route(const autonomy::Stack& stack, Filler& table) {
  const autonomy::RoutePlan& route = stack.commander().route();
  if (route.path.empty() && !route.manoeuvre) return;
  for (std::size_t i = 0; i < kRoutePoints; ++i) {
    const Vec2 point = stack.perception().odometry().pose.to_local(
        route.path.empty() && route.manoeuvre
            ? autonomy::goal_of(*stack.believed().briefing().map, *route.manoeuvre).position
            : route.path.point_at(route.front_axle_m + kRouteStepM * static_cast<double>(i)));
    table.add({point.x, point.y});
  }
}

void add_points(const autonomy::Briefing& briefing, const hal::SensorFrame& frame, Filler& table) {
  if (frame.velodyne.age_s >= hal::kStaleS) return;
  const hal::SweepPlacer placer(briefing.velodyne, briefing.vehicle.velodyne.mount, {});
  const std::span blocks(*frame.velodyne.value);
  for (const hal::VelodyneBlock& block :
       blocks.first(std::min(blocks.size(), hal::kBlocksPerSweep))) {
    const hal::SweepPlacer::Head head = placer.head_at(block);
    const std::array axes{placer.along(0, head, block, {}), placer.along(1, head, block, {}),
                          placer.along(2, head, block, {})};
    const std::span<float> rows = table.take(4 * hal::kLasersPerBank);
    for (std::size_t slot = 0; slot < hal::kLasersPerBank; ++slot) {
      const float kept = block.ranges[slot] != 0 ? 1.0F : 0.0F;
      for (std::size_t axis = 0; axis < axes.size(); ++axis)
        rows[4 * slot + axis] = kept * axes[axis][slot];
      rows[4 * slot + 3] = kept * static_cast<float>(block.intensities[slot]);
    }
  }
}

void add_scans(const hal::SensorFrame& frame, Filler& table) {
  for (const hal::Reading<hal::SickScan>& scan : frame.sicks) {
    for (const std::uint16_t range : scan.value.ranges) {
      const bool is_return = scan.age_s < hal::kStaleS && range < hal::SickScan::kNoReturn;
      table.add({is_return ? range * hal::SickScan::kRangeUnitM : 0.0});
    }
  }
}

void add_object(const Pose& ours, const Box& box, Vec2 velocity_mps, ObjectClass kind,
                std::size_t id, Filler& table) {
  const Pose local = ours.to_local(box.centre);
  const Vec2 local_mps = unrotate(velocity_mps, ours.direction);
  table.add({1.0, local.position.x, local.position.y, local.heading_rad(), local_mps.x, local_mps.y,
             2.0 * box.half_length_m, 2.0 * box.half_width_m, static_cast<double>(index_of(kind)),
             static_cast<double>(id)});
}

template <typename Thing, typename Place>
std::vector<const Thing*> nearest(std::span<const Thing> things, Vec2 to, Place place_of) {
  std::vector<std::pair<double, const Thing*>> ranked;
  for (const Thing& thing : things) {
    const double away_m2 = norm_squared(place_of(thing) - to);
    if (away_m2 < square(kObservedWithinM)) ranked.emplace_back(away_m2, &thing);
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<const Thing*> first(std::min(ranked.size(), kMostObserved));
  for (std::size_t i = 0; i < first.size(); ++i) first[i] = ranked[i].second;
  return first;
}

ObjectClass class_of(const sim::Body& body) {
  if (body.kind == sim::BodyKind::kPedestrian) return ObjectClass::kPerson;
  if (body.type == sim::ActorType::kBicycle || body.type == sim::ActorType::kMotorcycle)
    return ObjectClass::kTwoWheeler;
  if (body.is_driven() || body.kind == sim::BodyKind::kParkedCar) return ObjectClass::kVehicle;
  return body.top_m < autonomy::kRoadUserTopM ? ObjectClass::kLow : ObjectClass::kStructure;
}

void add_truth(const sim::World& world, Filler& table) {
  const Pose& ours = world.robot().car.pose;
  for (const sim::Body* const body :
       nearest(world.bodies().subspan(1), ours.position, std::mem_fn(&sim::Body::centre))) {
    if (!body->is_apart_from(world.bodies().front()))
      add_object(ours, body->footprint, body->velocity_mps(), class_of(*body), index_of(body->id),
                 table);
  }
}

/// By its likeliest path. What has none stays where it is.
Vec2 predicted_place(const autonomy::Stack& stack, const autonomy::Object& object, double time_s) {
  const autonomy::Predictions& all = stack.predictions();
  const auto found = std::find_if(all.begin(), all.end(), [&](const autonomy::Prediction& one) {
    return one.id == object.id && one.evidence <= autonomy::Evidence::kCarriedOn;
  });
  if (found == all.end()) return object.box.centre.position;
  const std::vector<autonomy::PathSample>& samples = found->paths.front().samples;
  const auto after =
      std::find_if(samples.begin() + 1, samples.end(),
                   [&](const autonomy::PathSample& sample) { return sample.likely_s > time_s; });
  const autonomy::PathSample& before = *(after - 1);
  if (after == samples.end()) return before.pose.position;
  return mix(before.pose.position, after->pose.position,
             (time_s - before.likely_s) / (after->likely_s - before.likely_s));
}

void add_model(Observation what, const autonomy::Stack& stack, Filler& table) {
  const Pose& ours = stack.perception().odometry().pose;
  for (const autonomy::Object* const object :
       nearest(std::span(stack.model().objects), ours.position,
               [](const autonomy::Object& one) { return one.box.centre.position; })) {
    if (what == kObjects)
      add_object(ours, object->box, object->velocity_mps, object->kind, index_of(object->id),
                 table);
    for (std::size_t step = 1; what == kPredictions && step <= kPredictionSteps; ++step) {
      const Vec2 place = ours.to_local(
          predicted_place(stack, *object, kPredictionStepS * static_cast<double>(step)));
      table.add({place.x, place.y});
    }
  }
}

void add_expert(const autonomy::Stack& stack, Filler& table) {
  const autonomy::Setpoint& wish = stack.setpoint();
  const hal::Command command =
      autonomy::Pilot(stack.pilot()).step(wish, stack.perception().odometry());
  table.add({wish.gear == hal::Gear::kReverse ? -wish.speed_mps : wish.speed_mps,
             wish.curvature_per_m, wish.acceleration_mps2, command.throttle, command.brake,
             command.steering_rad});
}

}  // namespace

HoldLinesAhead hold_lines_ahead(const autonomy::Stack& stack) {
  const autonomy::RoutePlan& route = stack.commander().route();
  const Aspects& aspects = stack.perception().lights().aspects();
  HoldLinesAhead ahead;
  for (std::optional<HoldLine> line =
           route.path.next_hold_line(route.bumper_m - autonomy::kHoldLineBehindM);
       line && line->hold_m < route.bumper_m + kRouteAheadM;
       line = route.path.next_hold_line(line->last_start_m())) {
    const bool must_stop = stack.light_ahead().order_at(*line, aspects) != autonomy::LineOrder::kGo;
    double& nearest_m = must_stop ? ahead.stop_m : ahead.give_way_m;
    nearest_m = std::min(nearest_m, line->hold_m - route.bumper_m);
  }
  return ahead;
}

hal::Signal signal_for_route(const autonomy::RoutePlan& route) {
  std::optional<HoldLine> line =
      route.path.next_hold_line(route.bumper_m - autonomy::kHoldLineBehindM);
  while (line && !line->stop && line->hold_m < route.bumper_m + kRouteAheadM)
    line = route.path.next_hold_line(line->last_start_m());
  return autonomy::turn_signal(route, line);
}

std::vector<std::size_t> shape_of(Observation what, const Session& session) {
  const sim::VehicleModel& vehicle = session.world().stage().vehicle;
  switch (what) {
    case kEgo:
      return {9};
    case kPose:
      return {3};
    case kRoute:
      return {kRoutePoints, 2};
    case kPoints:
      return {hal::kBlocksPerSweep * hal::kLasersPerBank, 4};
    case kScans:
      return {hal::kSicks, hal::SickScan::kBeams};
    case kCamera:
      if (!vehicle.cameras)
        throw InputError(
            "the car has no camera; use the conditions 'field', or set conditions.camera");
      return {static_cast<std::size_t>(vehicle.profile.cameras.height_px),
              static_cast<std::size_t>(vehicle.profile.cameras.width_px), 3};
    case kPredictions:
      return {kMostObserved, kPredictionSteps, 2};
    case kExpert:
      return {6};
    case kObjects:
    case kTruth:
      break;
  }
  return {kMostObserved, kObjectColumns};
}

std::size_t size_of(Observation what, const Session& session) {
  std::size_t size = 1;
  for (const std::size_t length : shape_of(what, session)) size *= length;
  return size;
}

void observe(Observation what, const Session& session, std::span<float> table) {
  FOURWAY_CHECK(what != kCamera);
  const autonomy::Stack& stack = session.stack();
  const Pose& pose = stack.perception().odometry().pose;
  Filler filler(table);
  if (what == kEgo) add_ego(stack, filler);
  if (what == kPose) filler.add({pose.position.x, pose.position.y, pose.heading_rad()});
  if (what == kRoute) add_route(stack, filler);
  if (what == kPoints) add_points(stack.briefing(), session.world().frame(), filler);
  if (what == kScans) add_scans(session.world().frame(), filler);
  if (what == kObjects || what == kPredictions) add_model(what, stack, filler);
  if (what == kTruth) add_truth(session.world(), filler);
  if (what == kExpert) add_expert(stack, filler);
}

}  // namespace fourway::tools
