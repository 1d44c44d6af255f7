#pragma once

#include <map>

#include "sim/body/body.h"
#include "sim/openscenario/conditions.h"

/// ASAM OpenSCENARIO XML: its reader, and a player with the standard's life cycle.
namespace fourway::sim::openscenario {

struct Entity {
  std::string name;
  /// Its footprint is in the frame of its reference point.
  Body body;
  Limits limits;
  /// From the reference point; a vehicle has both.
  double rear_axle_m = 0.0;
  double front_axle_m = 0.0;
  double hitch_m = 0.0;
  double coupler_m = 0.0;
  /// What pulls it.
  std::optional<EntityId> tractor;
  bool has_controller = false;
  bool is_marked_as_ego = false;
};

struct Part {
  enum class Kind : std::uint8_t { kStory, kAct, kGroup, kManeuver, kEvent, kAction };
  enum class Priority : std::uint8_t { kOverride, kSkip, kParallel };

  Kind kind = Kind::kStory;
  std::string name;
  std::optional<PartId> parent;
  std::vector<PartId> children{};
  /// Without conditions, it starts at once and is never stopped.
  Trigger start{};
  Trigger stop{};
  int most_runs = 1;
  Priority priority = Priority::kParallel;
  /// The first condition that was read after the part began. It gives the order in the file.
  ConditionId first_condition{};
  Action action{};
  /// Of an action. One that is about nobody has none.
  std::vector<EntityId> actors{};
  /// The act whose triggering entities are actors too, with `selectTriggeringEntities`.
  std::optional<PartId> actors_from{};
};

/// A scenario with its parameters and catalogs filled in. It never changes.
struct Story {
  RoadFrames roads;
  IdVector<EntityId, Entity> entities;
  EntityId ego{};
  IdVector<PartId, Part> parts;
  IdVector<ConditionId, Condition> conditions;
  /// Actions, in an order in which each entity is placed before another is placed by it.
  std::vector<PartId> init;
  std::vector<PartId> stories;
  Trigger stop;
  /// Each comes after the trailer that pulls it, if one does.
  std::vector<EntityId> trailers;
  /// Parameters and variables at the start.
  std::map<std::string, std::string, std::less<>> values;
  /// Whether the script drives the ego until an action hands it over.
  bool hands_over_later = false;

  /// The vehicle at the head of its chain of trailers, or the entity itself if nothing pulls it.
  [[nodiscard]] EntityId lead_of(EntityId id) const {
    while (entities[id].tractor) id = entities[id].tractor.value_or(id);
    return id;
  }
};

inline constexpr char kVariableMark = '#';

}  // namespace fourway::sim::openscenario
