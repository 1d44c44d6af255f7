#include <fmt/core.h>

#include "sim/openscenario/readers.h"

namespace fourway::sim::openscenario {
namespace {

constexpr std::size_t kMostEntities = 1000;
constexpr double kLargestBodyM = 500.0;
/// So that every body has sides for a beam to meet.
constexpr double kThinnestBodyM = 0.01;
constexpr double kTallestChildM = 1.45;

ActorType vehicle_type(const Element& vehicle) {
  using enum ActorType;
  constexpr std::array kTypes{kCar,   kVan,   kBus,   kMotorcycle, kBicycle,
                              kTruck, kTruck, kTruck, kBus,        kBus};
  return kTypes[vehicle.word<std::size_t>(
      "vehicleCategory", {"car", "van", "bus", "motorbike", "bicycle", "truck", "trailer",
                          "semitrailer", "tram", "train"})];
}

BodyKind kind_of_object(const std::string& category) {
  if (category == "barrier" || category == "railing") return BodyKind::kBarrier;
  if (category == "building") return BodyKind::kBuilding;
  if (category == "pole" || category == "streetLamp") return BodyKind::kPole;
  return category == "soundBarrier" ? BodyKind::kWall : BodyKind::kDebris;
}

Body read_body(const Element& box) {
  const Element centre = box.child("Center");
  const Element dimensions = box.child("Dimensions");
  const auto half_m = [&](const char* attribute) {
    if (dimensions.size(attribute) > kLargestBodyM)
      dimensions.fail(fmt::format("{} is over the limit of {} m", attribute, kLargestBodyM));
    return std::max(dimensions.size(attribute), kThinnestBodyM) / 2.0;
  };
  const Vec2 middle{centre.number("x"), centre.number("y")};
  if (norm(middle) + std::abs(centre.number("z")) > kLargestBodyM)
    centre.fail(fmt::format("is over {} m from the reference point", kLargestBodyM));
  Body body;
  body.footprint = {{middle}, half_m("length"), half_m("width")};
  // Some files put the centre on the ground, and none means a body to be buried.
  body.base_m = positive_part(centre.number("z") - half_m("height"));
  body.top_m = body.base_m + 2.0 * half_m("height");
  return body;
}

void read_vehicle(const Element& vehicle, Entity& entity) {
  entity.body.kind = BodyKind::kHuman;
  entity.body.type = vehicle_type(vehicle);
  if (const std::optional<Element> limits = vehicle.first("Performance"))
    entity.limits = {limits->size("maxSpeed"), limits->size("maxAcceleration"),
                     limits->size("maxDeceleration")};
  if (const std::optional<Element> axles = vehicle.first("Axles")) {
    entity.rear_axle_m = axles->child("RearAxle").number("positionX");
    if (const std::optional<Element> front = axles->first("FrontAxle"))
      entity.front_axle_m = front->number("positionX");
    axles->ignore();
  }
  if (const std::optional<Element> hitch = vehicle.first("TrailerHitch"))
    entity.hitch_m = hitch->number("dx");
  if (const std::optional<Element> coupler = vehicle.first("TrailerCoupler"))
    entity.coupler_m = coupler->number("dx");
}

/// Each tractor, and the <TrailerRef> that names what it pulls.
using Couplings = std::vector<std::pair<EntityId, Element>>;

/// A trailer that is described within its tractor has that one's name and a plus.
void add_entity(const Element& object, Entity entity, Context& context, Couplings& couplings) {
  if (context.story->entities.size() == kMostEntities)
    object.fail(fmt::format("is over the limit of {} entities", kMostEntities));
  const std::vector<Element> children = object.children();
  const auto is_controller = [](const Element& one) { return one.name() == "ObjectController"; };
  const auto body = std::find_if_not(children.begin(), children.end(), is_controller);
  if (std::count_if(children.begin(), children.end(), is_controller) + 1 != std::ssize(children))
    object.fail("must have one vehicle, pedestrian or object");
  const Element thing = context.entry(*body, {"Vehicle", "Pedestrian", "MiscObject"});
  entity.body = read_body(thing.child("BoundingBox"));
  if (thing.name() == "Vehicle") read_vehicle(thing, entity);
  if (thing.name() == "MiscObject")
    entity.body.kind = kind_of_object(thing.text_or("miscObjectCategory", ""));
  if (thing.name() == "Pedestrian") {
    entity.body.kind = BodyKind::kPedestrian;
    entity.body.type = entity.body.top_m < kTallestChildM ? ActorType::kChild : ActorType::kAdult;
  }
  for (const Element& property : thing.all("Properties/Property")) {
    entity.is_marked_as_ego =
        entity.is_marked_as_ego || property.xml().text("value") == "ego_vehicle";
  }
  thing.ignore({"Properties"});
  for (const Element& controller : object.all("ObjectController")) {
    controller.ignore();
    entity.has_controller = entity.has_controller || !controller.children().empty();
  }
  Entity trailer;
  trailer.name = entity.name + "+";
  const EntityId id = context.story->entities.add(std::move(entity));
  trailer.tractor = id;
  if (const std::optional<Element> own = thing.first("Trailer/Trailer"))
    add_entity(*own, std::move(trailer), context, couplings);
  const std::optional<Element> named = thing.first("Trailer/TrailerRef");
  if (named && !named->text_or("entityRef", "").empty()) couplings.emplace_back(id, *named);
}

void couple(const Couplings& couplings, Context& context) {
  Story& story = *context.story;
  for (const auto& [tractor, reference] : couplings) {
    const EntityId trailer = context.entity(reference);
    if (story.entities[trailer].tractor || story.lead_of(tractor) == trailer)
      reference.fail("names what is pulled already, or pulls this vehicle");
    story.entities[trailer].tractor = tractor;
  }
  std::vector<EntityId> front;
  for (std::size_t i = 0; i < story.entities.size(); ++i) front.push_back(static_cast<EntityId>(i));
  std::erase_if(front, [&](EntityId id) { return story.entities[id].tractor.has_value(); });
  for (std::size_t done = 0; done < front.size(); ++done) {
    for (std::size_t i = 0; i < story.entities.size(); ++i) {
      if (story.entities[static_cast<EntityId>(i)].tractor != front[done]) continue;
      front.push_back(story.trailers.emplace_back(static_cast<EntityId>(i)));
    }
  }
}

}  // namespace

void read_entities(const Element& entities, Context& context) {
  std::set<std::string> names;
  Couplings couplings;
  for (const Element& object : entities.all("ScenarioObject")) {
    Entity entity;
    entity.name = object.text("name");
    if (!names.insert(entity.name).second) object.fail(quote(entity.name) + " is there twice");
    add_entity(object, std::move(entity), context, couplings);
  }
  couple(couplings, context);
}

}  // namespace fourway::sim::openscenario
