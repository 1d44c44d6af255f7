#include "tools/report/trace.h"

#include <fmt/core.h>

#include "common/math/id_vector.h"
#include "common/text/escape.h"
#include "common/text/json_writer.h"
#include "sim/world/world.h"

namespace fourway::tools {
namespace {

constexpr Tick kRowTicks = to_ticks(0.1);

std::string row(Tick tick, const sim::Body& body, std::string_view kind) {
  const Box& box = body.footprint;
  return fmt::format("{:.2f},{},{},{},{},{},{},{:.3f},{:.3f}\n", to_seconds(tick),
                     index_of(body.id), kind, fixed(body.centre().x, 3), fixed(body.centre().y, 3),
                     fixed(box.centre.heading_rad(), 5), fixed(body.speed_mps, 3),
                     2.0 * box.half_length_m, 2.0 * box.half_width_m);
}

std::string_view kind_of(const sim::Body& actor) {
  if (actor.kind == sim::BodyKind::kRobot) return "robot";
  if (actor.kind == sim::BodyKind::kPedestrian) return "pedestrian";
  return actor.type == sim::ActorType::kBicycle ? "cyclist" : "human";
}

std::vector<sim::Body> missing_from(const std::vector<sim::Body>& these,
                                    const std::vector<sim::Body>& those) {
  std::vector<sim::Body> missing;
  std::set_difference(these.begin(), these.end(), those.begin(), those.end(),
                      std::back_inserter(missing),
                      [](const sim::Body& a, const sim::Body& b) { return a.id < b.id; });
  return missing;
}

}  // namespace

std::string Tracer::rows(Tick tick, std::span<const sim::Body> bodies) {
  std::string text;
  std::vector<sim::Body> obstacles;
  for (const sim::Body& body : bodies) {
    if (!body.is_actor()) {
      obstacles.push_back(body);
    } else if (tick % kRowTicks == 0) {
      text += row(tick, body, &body == &bodies.front() ? "ego" : kind_of(body));
    }
  }
  for (const sim::Body& body : missing_from(obstacles_, obstacles))
    text += row(tick, body, "removed");
  for (const sim::Body& body : missing_from(obstacles, obstacles_))
    text += row(tick, body, "static");
  obstacles_ = std::move(obstacles);
  return text;
}

std::string story_trace_header() {
  std::string header = Tracer::header();
  return header.insert(header.size() - 1, ",name,reference_x_m,reference_y_m");
}

std::string story_trace_rows(const sim::World& world) {
  if (world.tick() % kRowTicks != 0) return {};
  const sim::openscenario::Cast& cast = world.story()->performance().cast();
  std::string text;
  for (const sim::Body& body : world.bodies()) {
    const std::string_view kind = body.is_actor() ? kind_of(body) : "static";
    text += row(world.tick(), body, body.id == sim::World::kOurId ? "ego" : kind);
    std::string more = ",,,";
    if (const auto entity = world.story()->entity_of(body.id)) {
      const Vec2 reference = cast[*entity].spot.pose.position;
      more = fmt::format(",{},{},{}", escape_csv(cast.story().entities[*entity].name),
                         fixed(reference.x, 3), fixed(reference.y, 3));
    }
    text.insert(text.size() - 1, more);
  }
  return text;
}

}  // namespace fourway::tools
