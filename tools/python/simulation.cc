#include "tools/python/simulation.h"

#include <fmt/core.h>

#include "autonomy/pilot/steering_law.h"
#include "common/math/check.h"
#include "tools/inputs/prepare.h"
#include "tools/observe/observations.h"
#include "tools/options/options.h"
#include "tools/python/reward.h"
#include "tools/run/outputs.h"

namespace fourway::tools {
namespace {

using autonomy::Setpoint;
using autonomy::TrajectoryPoint;

constexpr double kLargestValue = 100.0;
constexpr double kFarthestPointM = 1e4;
constexpr std::size_t kMostTrajectoryPoints = 1000;

void take_word(const std::string& key, const std::string& value, RunRequest& request) {
  for (const auto& [name, text] : {std::pair{"scenario", &request.scenario},
                                   {"map", &request.map},
                                   {"mdf", &request.mdf},
                                   {"data", &request.data_folder},
                                   {"conditions", &request.conditions},
                                   {"driver", &request.driver},
                                   {"vehicle-profile", &request.vehicle_profile}}) {
    if (key == name) *text = value;
  }
  if (key == "seed")
    request.seed = Options::read_number<std::uint64_t>("seed", value, 0, UINT64_MAX);
  if (key == "set") request.settings.push_back(value);
  if (key == "observe") request.observed.push_back(value);
}

double checked(std::string_view name, double value, double low, double high) {
  if (!(value >= low && value <= high))
    throw InputError(fmt::format("{} is {}; it must be from {} to {}", name, value, low, high));
  return value;
}

double large(std::string_view name, double value) {
  return checked(name, value, -kLargestValue, kLargestValue);
}

/// From rows of x, y and speed in the car's frame.
std::vector<TrajectoryPoint> trajectory_of(std::span<const double> values, const Pose& car) {
  if (values.size() % 3 != 0 || values.size() < 6 || values.size() > 3 * kMostTrajectoryPoints)
    throw InputError(
        fmt::format("a trajectory needs 2 to {} rows of x, y and speed", kMostTrajectoryPoints));
  std::vector<TrajectoryPoint> points;
  for (; !values.empty(); values = values.subspan(3)) {
    const Vec2 local{checked("x_m", values[0], -kFarthestPointM, kFarthestPointM),
                     checked("y_m", values[1], -kFarthestPointM, kFarthestPointM)};
    points.push_back({car.to_world(local), checked("speed_mps", values[2], 0.0, kLargestValue)});
  }
  return points;
}

/// It halts where the lanes end.
Setpoint along_route(const autonomy::Stack& stack, double speed_mps) {
  const autonomy::RoutePlan& route = stack.commander().route();
  const autonomy::Odometry& own = stack.perception().odometry();
  Setpoint setpoint;
  if (route.path.empty()) return setpoint;
  const autonomy::OffsetLine centre;
  setpoint.curvature_per_m =
      std::clamp(autonomy::steer_along(stack.believed().briefing(), {&route.path, &centre},
                                       own.pose, route.front_axle_m, positive_part(own.speed_mps)),
                 -1.0, 1.0);
  if (route.bumper_m < route.path.end_m() + route.run_out_m()) setpoint.speed_mps = speed_mps;
  setpoint.signal = signal_for_route(route);
  return setpoint;
}

}  // namespace

Simulation::Origin::Origin(std::span<const std::string_view> words) {
  RunRequest request;
  request.least_depth = CutIn::Depth::kOwnState;
  for (const std::string_view word : words) {
    const std::size_t equals = word.find('=');
    take_word(std::string(word.substr(0, equals)), std::string(word.substr(equals + 1)), request);
  }
  inputs = gather_inputs(request, Library::find());
  inputs.driver_name = "python";
  inputs.answers = std::make_shared<Answers>();
  setup = prepare(inputs, warnings);
  for (const std::string& name : request.observed) observed.push_back(observation_named(name));
}

Simulation::Simulation(std::span<const std::string_view> words)
    : origin_(std::make_shared<const Origin>(words)), session_(origin_->setup) {
  for (const Observation what : observed()) shape_of(what, session_);
  session_.look();
}

Answer Simulation::answer_for(const Wish& wish, std::span<const TrajectoryPoint> trajectory) const {
  const autonomy::Stack& stack = session_.stack();
  const std::span<const double> values = wish.values;
  Setpoint setpoint;
  switch (wish.kind) {
    case Wish::Kind::kExpert:
      if (origin_->setup.cut_in.depth != CutIn::Depth::kAction)
        throw InputError("the expert drives only if 'expert' is among the observations");
      return Expert{};
    case Wish::Kind::kPedals:
      FOURWAY_CHECK(values.size() == 3);
      return hal::Command{
          checked("throttle", values[0], 0.0, 1.0), checked("brake", values[1], 0.0, 1.0),
          checked("steering_rad", values[2], -kPi / 2.0, kPi / 2.0), wish.gear, wish.signal};
    case Wish::Kind::kSetpoint:
      FOURWAY_CHECK(values.size() == 3);
      setpoint = {std::abs(large("speed_mps", values[0])), large("acceleration_mps2", values[2]),
                  large("curvature_per_m", values[1]),
                  values[0] < 0.0 ? hal::Gear::kReverse : hal::Gear::kDrive};
      break;
    case Wish::Kind::kTrajectory:
      setpoint =
          autonomy::follow_trajectory(stack.briefing(), stack.perception().odometry(), trajectory);
      break;
    case Wish::Kind::kAlongRoute:
      FOURWAY_CHECK(values.size() == 1);
      return along_route(stack, checked("speed_mps", values[0], 0.0, kLargestValue));
  }
  setpoint.signal = wish.signal;
  return setpoint;
}

double Simulation::step(const Answer& answer) {
  const Standing before(session_);
  session_.act(replies_.emplace_back(Reply{answer, std::move(sketch_)}));
  sketch_.reset();
  session_.look();
  return before.reward_until(session_);
}

double Simulation::step(const Wish& wish, Tick ticks) {
  std::vector<TrajectoryPoint> trajectory;
  if (wish.kind == Wish::Kind::kTrajectory)
    trajectory = trajectory_of(wish.values, session_.stack().perception().odometry().pose);
  double reward = 0.0;
  for (; ticks > 0 && !session_.is_over(); --ticks) reward += step(answer_for(wish, trajectory));
  return reward;
}

std::string Simulation::report_json() const {
  return to_json(make_report(origin_->inputs, session_));
}

void Simulation::save_log(const std::string& path, const std::function<void()>& after_tick) const {
  RunOutputs outputs;
  outputs.log = path;
  guard_outputs(outputs.named(), origin_->inputs.files);
  RunInputs inputs = origin_->inputs;
  Setup setup = origin_->setup;
  setup.answers = inputs.answers = std::make_shared<Answers>(Answers::Source(), replies_);
  run_to_files(
      inputs, setup, outputs, [&](const Session& /*session*/) { after_tick(); },
      session_.world().tick());
}

}  // namespace fourway::tools
