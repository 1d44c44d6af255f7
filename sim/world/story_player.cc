#include "sim/world/story_player.h"

#include "sim/openscenario/staging.h"

namespace fourway::sim {
namespace {

using openscenario::Actor;
using openscenario::EntityId;

/// More than a car loses by coasting.
constexpr double kLitBrakeMps2 = 0.7;

}  // namespace

StoryPlayer::StoryPlayer(const Stage& stage, BodyId first)
    : stage_(&stage),
      performance_(stage.scenario.story->story, stage.scenario.is_scripted),
      first_(first),
      levels_(stage.scenario.story->story.entities.size()) {
  list_bodies();
}

void StoryPlayer::finish_tick() {
  performance_.finish_tick();
  list_bodies();
}

hal::Command StoryPlayer::overridden(hal::Command command) const {
  const openscenario::Overrides& overrides = performance_.overrides();
  const double limit_rad = stage_->vehicle.profile.steering.limit_rad;
  command.throttle = std::clamp(overrides.throttle.value_or(command.throttle), 0.0, 1.0);
  command.brake = std::clamp(overrides.brake.value_or(command.brake), 0.0, 1.0);
  command.steering_rad =
      std::clamp(overrides.wheel_rad.value_or(command.steering_rad), -limit_rad, limit_rad);
  return command;
}

bool StoryPlayer::agree_on(Car& car) {
  const openscenario::StagedStory& staged = *stage_->scenario.story;
  if (std::exchange(has_placed_car_, true) && performance_.is_ego_driven() &&
      !performance_.was_ego_moved()) {
    performance_.drive_ego(staged.reference_at(car.pose), car.forward_mps);
    return false;
  }
  const Actor& ego = performance_.cast()[staged.story.ego];
  const hal::VehicleProfile& profile = stage_->vehicle.profile;
  car.pose = staged.axle_at(ego.spot.pose);
  car.forward_mps = ego.speed_mps;
  const double tightest_per_m = profile.tightest_curvature_per_m();
  const double curvature_per_m = std::clamp(ego.curvature_per_m, -tightest_per_m, tightest_per_m);
  car.yaw_rate_radps = ego.speed_mps * curvature_per_m;
  car.leftward_mps = profile.chassis.mass_centre_m * car.yaw_rate_radps;
  car.actuators = {.steering_rad = profile.body.steering_rad(curvature_per_m),
                   .gear = ego.speed_mps < 0.0 ? hal::Gear::kReverse : hal::Gear::kDrive};
  return true;
}

void StoryPlayer::list_bodies() {
  bodies_.clear();
  const openscenario::Cast& cast = performance_.cast();
  for (const std::size_t index : stage_->scenario.entities) {
    const auto id = static_cast<EntityId>(index);
    const Actor& actor = cast[id];
    if (!actor.is_present) continue;
    Body& body = bodies_.emplace_back(cast.story().entities[id].body);
    body.id = static_cast<BodyId>(index_of(first_) + index);
    body.footprint = cast.footprint(id);
    body.footprint.centre.position = body.centre() - stage_->scenario.story->origin;
    body.speed_mps = actor.speed_mps;
    body.signal = actor.signal;
    body.has_brake_lights_on = actor.acceleration_mps2 < -kLitBrakeMps2;
    body.curvature_per_m = actor.curvature_per_m;
    body.level = levels_[id] = stage_->map->level_under(body.footprint.centre, levels_[id]);
  }
}

std::optional<EntityId> StoryPlayer::entity_of(BodyId id) const {
  if (id == BodyId{}) return performance_.cast().story().ego;
  if (id < first_ || index_of(id) - index_of(first_) >= levels_.size()) return std::nullopt;
  return static_cast<EntityId>(index_of(id) - index_of(first_));
}

bool StoryPlayer::is_sensed(BodyId id) const {
  const std::optional<EntityId> entity = entity_of(id);
  return !entity || performance_.cast()[*entity].is_sensed;
}

}  // namespace fourway::sim
