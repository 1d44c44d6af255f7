#include "sim/world/world.h"

#include "common/math/check.h"

namespace fourway::sim {
namespace {

Terrain::Footing footing_of(const Stage& stage, const Pose& car) {
  constexpr double kTyreInsetM = 0.2;
  const CarBody& body = stage.vehicle.profile.body;
  return stage.terrain.footing({car.advanced(body.wheelbase_m / 2.0), body.wheelbase_m / 2.0,
                                body.width_m / 2.0 - kTyreInsetM});
}

void move(const Stage& stage, const hal::Command& asked, Robot& robot) {
  Car& car = robot.car;
  const hal::Command command = robot.faults.inject(asked, car.actuators.steering_rad);
  const ActualVehicle& actual = stage.vehicle.actual;
  const Terrain::Footing footing = footing_of(stage, car.pose);
  const double before_mps = car.forward_mps;
  car.step(actual.profile, command, {footing.slope, actual.steering_error});
  const double wheelbase_m = actual.profile.body.wheelbase_m;
  if (stage.scenario.conditions.is_sprung) {
    car.suspension.step(
        footing_of(stage, car.pose), wheelbase_m,
        {(car.forward_mps - before_mps) / kTickS, car.forward_mps * car.yaw_rate_radps});
  } else if (!stage.terrain.is_level()) {
    car.suspension.settle(footing_of(stage, car.pose), wheelbase_m);
  }
}

std::vector<Robot> robots_for(const Stage& stage, SensorChoice ours) {
  std::vector<Robot> robots;
  const auto add = [&](const Pose& start, SensorChoice sensors) {
    const auto id = static_cast<BodyId>(robots.size());
    Car car;
    car.pose = start;
    car.suspension.settle(footing_of(stage, start), stage.vehicle.profile.body.wheelbase_m);
    robots.push_back({id,
                      car,
                      SensorSuite(stage.vehicle, stage.seed, id, sensors),
                      FaultInjector(stage.seed),
                      SimulatedGate(stage.vehicle.profile, sensors.has_velodyne),
                      {},
                      {},
                      {}});
  };
  add(stage.scenario.start, ours);
  if (stage.scenario.start_mps > 0.0) {
    robots.front().car.forward_mps = stage.scenario.start_mps;
    robots.front().car.actuators = {.gear = hal::Gear::kDrive};
  }
  for (const RobotPlan& plan : stage.scenario.robots) add(plan.start, {});
  return robots;
}

/// Moves the plans that are due from one list to the other. Returns whether there were any.
template <typename Plan>
bool take_due(Tick now, std::vector<const Plan*>& late, std::vector<const Plan*>& waiting) {
  return 0 < std::erase_if(late, [&](const Plan* plan) {
           if (plan->appears_at <= now) waiting.push_back(plan);
           return plan->appears_at <= now;
         });
}

}  // namespace

World::World(const World& other) = default;
World::World(World&& other) noexcept = default;
World& World::operator=(const World& other) = default;
World& World::operator=(World&& other) noexcept = default;
World::~World() = default;

World::World(std::shared_ptr<const Stage> stage, SensorChoice sensors)
    : stage_(std::move(stage)),
      scenario_(stage_, &stage_->scenario),
      robots_(robots_for(*stage_, sensors)),
      traffic_(stage_->roads, stage_->seed, stage_->scenario.lights),
      script_(stage_->scenario.events),
      next_id_(static_cast<std::uint32_t>(robots_.size())) {
  if (stage_->scenario.story) {
    agree_with(story_.emplace(*stage_, BodyId{next_id_}));
    next_id_ += static_cast<std::uint32_t>(story_->performance().cast().story().entities.size());
  }
  expect(scenario_->obstacles, scenario_->cars);
  list_bodies();
  admit_waiting();
  for (const FootNodeId start : stage_->people)
    traffic_.add(Pedestrian(BodyId{next_id_++}, start, stage_->walkways, stage_->seed));
  list_bodies();
  for (const Action& action : script_.step(*this)) act(action);
  admit_waiting();
}

void World::expect(std::span<const ObstaclePlan> obstacles, std::span<const CarPlan> cars) {
  for (const ObstaclePlan& plan : obstacles) {
    if (!plan.is_hidden)
      (plan.appears_at > 0 ? late_obstacles_ : waiting_obstacles_).push_back(&plan);
  }
  for (const CarPlan& plan : cars) {
    if (!plan.is_hidden) (plan.appears_at > 0 ? late_cars_ : waiting_cars_).push_back(&plan);
  }
}

void World::extend(std::shared_ptr<const Scenario> longer) {
  FOURWAY_CHECK(scenario_.get() == &stage_->scenario);
  scenario_ = std::move(longer);
  expect(std::span(scenario_->obstacles).subspan(stage_->scenario.obstacles.size()),
         std::span(scenario_->cars).subspan(stage_->scenario.cars.size()));
  script_.extend(scenario_->events);
}

void World::admit_latecomers() {
  const bool has_obstacles = take_due(tick_, late_obstacles_, waiting_obstacles_);
  if (take_due(tick_, late_cars_, waiting_cars_) || has_obstacles) admit_waiting();
}

const hal::SensorFrame& World::sense(BodyId id) {
  Robot& robot = robots_[index_of(id)];
  const Projection& projection = stage_->map->projection;
  const bool is_in_other_hands = robot.hand || is_ours_scripted();
  Surroundings around{tick_,
                      &projection,
                      bodies().subspan(1),
                      is_in_other_hands && run_switch_ == hal::RunSwitch::kRun
                          ? hal::RunSwitch::kPause
                          : run_switch_,
                      &stage_->terrain,
                      &stage_->clutter,
                      &stage_->surface,
                      robot.faults.camera_yaw_rad(),
                      stage_->map.get(),
                      &traffic_.lights().aspects()};
  std::vector<Body> others;
  if (id != kOurId || robot.level.is_known() || story_) {
    std::copy_if(bodies_.begin(), bodies_.end(), std::back_inserter(others), [&](const Body& body) {
      return body.id != id && (!story_ || story_->is_sensed(body.id)) &&
             !robot.level.is_apart_from(body.level,
                                        distance(body.centre(), robot.car.pose.position));
    });
    around.bodies = others;
  }
  if (id != kOurId) around.run_switch = hal::RunSwitch::kRun;
  robot.frame = robot.faults.inject(robot.sensors.sense(robot.car, around), projection);
  hal::RunSwitch& position = robot.frame.run_switch.value;
  if (robot.gate) position = robot.gate->see(robot.frame, position, tick_);
  return robot.frame;
}

void World::command(const hal::Command& command, BodyId id) {
  Robot& robot = robots_[index_of(id)];
  robot.command = robot.gate ? robot.gate->pass(command, robot.command, tick_) : command;
}

void World::retire(BodyId robot) {
  robots_[index_of(robot)].has_left = true;
  list_bodies();
}

void World::step() {
  for (Robot& robot : robots_) {
    if (robot.hand && run_switch_ == hal::RunSwitch::kRun)
      robot.command = command_for(*robot.hand, stage_->vehicle.profile, robot.car);
  }
  step_with({});
}

void World::step_with(std::span<const hal::Command> commands) {
  for (std::size_t i = 0; i < commands.size(); ++i) robots_[i].command = commands[i];
  traffic_.step(tick_, bodies_, story_ ? story_->bodies() : std::span<const Body>());
  move_ours();
  for (Robot& robot : std::span(robots_).subspan(1)) {
    if (!robot.has_left) move(*stage_, robot.command, robot);
  }
  ++tick_;
  list_bodies();
  // Before the script, so that an event at the same time finds them there.
  admit_latecomers();
  for (const Action& action : script_.step(*this)) act(action);
  replace_leavers();
  admit_waiting();
}

void World::move_ours() {
  Robot& robot = ours();
  if (!story_) return move(*stage_, robot.command, robot);
  if (is_ours_scripted())
    robot.command = {0.0, 0.0, robot.car.actuators.steering_rad, robot.car.actuators.gear};
  story_->step();
  if (is_ours_scripted()) {
    robot.car.odometer_m += std::abs(robot.car.forward_mps) * kTickS;
  } else {
    move(*stage_, story_->overridden(robot.command), robot);
  }
  agree_with(*story_);
  story_->finish_tick();
}

void World::agree_with(StoryPlayer& story) {
  Car& car = ours().car;
  if (story.agree_on(car))
    car.suspension.settle(footing_of(*stage_, car.pose), stage_->vehicle.profile.body.wheelbase_m);
}

void World::replace_leavers() {
  for (int count = traffic_.take_vacancies(); count > 0; --count) {
    Rng rng = Rng::derive(stage_->seed, Stream::kRoaming, next_id_ + waiting_cars_.size());
    if (const CarPlan* const plan = stage_->newcomers.draw(rng)) waiting_cars_.push_back(plan);
  }
}

void World::act(const Action& action) {
  const auto is_target = [&](const auto* plan) { return plan->name == action.target; };
  switch (action.kind) {
    case Action::Kind::kAppear:
      for (const ObstaclePlan& plan : stage_->scenario.obstacles) {
        if (is_target(&plan)) waiting_obstacles_.push_back(&plan);
      }
      for (const CarPlan& plan : stage_->scenario.cars) {
        if (is_target(&plan)) waiting_cars_.push_back(&plan);
      }
      admit_waiting();
      break;
    case Action::Kind::kLeave:
      std::erase_if(waiting_obstacles_, is_target);
      std::erase_if(waiting_cars_, is_target);
      std::erase_if(late_obstacles_, is_target);
      std::erase_if(late_cars_, is_target);
      traffic_.remove(action.target);
      for (std::size_t i = obstacles_.size(); i-- > 0;) {
        if (is_target(obstacle_plans_[i])) erase_obstacle(i);
      }
      traffic_.set_obstacles(obstacles_);
      list_bodies();
      break;
    case Action::Kind::kOrder:
      traffic_.give_order(action.target, action.order);
      break;
    case Action::Kind::kNextPhase:
      traffic_.lights().next_phase(action.target);
      break;
    case Action::Kind::kSwitchOff:
      traffic_.lights().switch_off(action.target);
      break;
    case Action::Kind::kCareless:
      traffic_.make_careless(action.target);
      break;
    case Action::Kind::kSpeed:
    case Action::Kind::kChangeLane:
    case Action::Kind::kLaneOffset:
    case Action::Kind::kFollowPath:
    case Action::Kind::kReverse:
    case Action::Kind::kArrive:
      start_manoeuvre(action);
      break;
    case Action::Kind::kPause:
    case Action::Kind::kResume:
      if (run_switch_ != hal::RunSwitch::kDisable) {
        run_switch_ =
            action.kind == Action::Kind::kPause ? hal::RunSwitch::kPause : hal::RunSwitch::kRun;
      }
      break;
    case Action::Kind::kDisable:
      run_switch_ = hal::RunSwitch::kDisable;
      break;
    case Action::Kind::kBreak:
      ours().faults.start(action.fault, scenario_->faults[index_of(action.fault)]);
      break;
    case Action::Kind::kMend:
      ours().faults.stop(action.fault);
      break;
  }
}

void World::start_manoeuvre(const Action& action) {
  const auto* const meeting = std::get_if<manoeuvre::Arrive>(&action.manoeuvre);
  const std::vector<const Body*> others = bodies_of(meeting != nullptr ? meeting->with : Who());
  if (others.empty()) return;
  traffic_.start(action.target, action.manoeuvre, others.front()->id);
  list_bodies();
}

std::vector<const Body*> World::bodies_of(Who who) const {
  if (!who) return {&bodies_.front()};
  std::vector<const Body*> found;
  const auto add = [&](std::optional<NameId> name, BodyId id) {
    if (const Body* const body = name == who ? find_body(id) : nullptr) found.push_back(body);
  };
  for (std::size_t i = 1; i < robots_.size(); ++i)
    add(stage_->scenario.robots[i - 1].name, robots_[i].id);
  for (const auto& [plan, id] : cast_) add(plan->name, id);
  for (std::size_t i = 0; i < obstacles_.size(); ++i)
    add(obstacle_plans_[i]->name, obstacles_[i].id);
  return found;
}

void World::erase_obstacle(std::size_t index) {
  obstacles_.erase(obstacles_.begin() + static_cast<std::ptrdiff_t>(index));
  obstacle_plans_.erase(obstacle_plans_.begin() + static_cast<std::ptrdiff_t>(index));
}

void World::admit_waiting() {
  const std::size_t obstacles_placed =
      std::erase_if(waiting_obstacles_, [&](const ObstaclePlan* plan) {
        if (is_under_a_car(plan->body)) return false;
        obstacles_.push_back(plan->body);
        obstacles_.back().id = BodyId{next_id_++};
        obstacles_.back().level = stage_->map->level_under(plan->body.footprint.centre, {});
        obstacle_plans_.push_back(plan);
        return true;
      });
  if (obstacles_placed > 0) {
    traffic_.set_obstacles(obstacles_);
    list_bodies();
  }
  const std::size_t cars_added = std::erase_if(waiting_cars_, [&](const CarPlan* plan) {
    const std::optional<Body> car = traffic_.try_add(BodyId{next_id_}, *plan, bodies_);
    if (!car) return false;
    ++next_id_;
    cast_.emplace_back(plan, car->id);
    bodies_.push_back(*car);
    return true;
  });
  if (cars_added > 0) list_bodies();
}

void World::list_bodies() {
  const CarBody& body = stage_->vehicle.profile.body;
  bodies_.clear();
  for (Robot& robot : robots_) {
    robot.level = stage_->map->level_under(robot.car.pose, robot.level);
    if (!robot.has_left)
      bodies_.push_back({robot.id, BodyKind::kRobot, body.footprint(robot.car.pose), 0.0,
                         body.height_m, robot.car.forward_mps, robot.command.signal,
                         ActorType::kCar, robot.car.actuators.brake > kLitBrake,
                         body.curvature_per_m(robot.car.actuators.steering_rad), robot.level});
  }
  traffic_.append_bodies(bodies_);
  if (story_) bodies_.insert(bodies_.end(), story_->bodies().begin(), story_->bodies().end());
  bodies_.insert(bodies_.end(), obstacles_.begin(), obstacles_.end());
}

}  // namespace fourway::sim
