#include "tools/search/finding.h"

#include <fmt/core.h>

#include "tools/search/way_through.h"

namespace fourway::tools {
namespace {

using Category = Finding::Category;

/// Within 45° of our heading, or of the opposite, another goes along our way.
constexpr double kAlongCosine = 0.7;
constexpr double kInTheWayM = 20.0;

/// Coarser than `name_of`, so that a van and a bus in the same trouble are one kind.
std::string_view class_of(const sim::Body& body) {
  if (body.kind == sim::BodyKind::kPedestrian) return "person";
  if (body.type == sim::ActorType::kBicycle || body.type == sim::ActorType::kMotorcycle)
    return "two-wheeler";
  return body.is_driven() || body.kind == sim::BodyKind::kParkedCar ? "vehicle" : "fixed thing";
}

std::string_view motion_of(const sim::Body& other, const sim::Body& ours) {
  if (std::abs(other.speed_mps) < sim::kAtRestMps) return other.is_actor() ? " standing" : "";
  const double cosine = dot(unit(other.velocity_mps()), ours.footprint.centre.direction);
  if (std::abs(cosine) < kAlongCosine) return " crossing";
  return cosine > 0.0 ? " going our way" : " oncoming";
}

std::string_view place_of(const sim::World& world) {
  const RoadMap& map = *world.stage().map;
  const Box& ours = world.bodies().front().footprint;
  if (map.zone_at(ours.centre.position)) return " in a zone";
  return map.intersection_at(ours.front()) || map.intersection_at(ours.centre.position)
             ? " at a junction"
             : "";
}

Finding judge_contact(const Session& session, const sim::Contact& contact) {
  const sim::World& world = session.world();
  const sim::Body& ours = world.bodies().front();
  const sim::Body* other = world.find_body(contact.other);
  if (other == nullptr) other = world.stage().clutter.find(contact.other);
  const std::vector<sim::Violation>& charges = session.referee().violations();
  const auto charge = std::find_if(charges.begin(), charges.end(), [](const sim::Violation& one) {
    return one.rule == sim::Rule::kCollision;
  });
  return {session.verdict().was_preventable == true ? Category::kContact : Category::kUnpreventable,
          fmt::format("contact with a {}{}{}{}", class_of(*other), motion_of(*other, ours),
                      place_of(world), ours.speed_mps < -sim::kAtRestMps ? ", in reverse" : ""),
          charge->message};
}

/// The nearest thing that stands ahead, or null.
const sim::Body* in_the_way(const sim::World& world) {
  const Box& ours = world.bodies().front().footprint;
  const Box ahead{ours.centre.advanced(kInTheWayM / 2.0), kInTheWayM / 2.0,
                  ours.half_width_m + 2.0 * sim::criteria::kSeparationM};
  const sim::Body* nearest = nullptr;
  for (const sim::Body& body : world.bodies().subspan(1)) {
    if (std::abs(body.speed_mps) < sim::kAtRestMps && axis_gap_m(ahead, body.footprint) < 0.0 &&
        (nearest == nullptr ||
         axis_gap_m(ours, body.footprint) < axis_gap_m(ours, nearest->footprint)))
      nearest = &body;
  }
  return nearest;
}

/// Whether it is a driver who would go on, but for someone other than our car.
bool is_queueing(const sim::World& world, const sim::Body& body) {
  const std::vector<sim::Human>& humans = world.traffic().humans();
  return std::any_of(humans.begin(), humans.end(), [&](const sim::Human& human) {
    return human.id == body.id && human.order().value_or(sim::Order::kGo) == sim::Order::kGo &&
           human.braking_for != sim::World::kOurId;
  });
}

}  // namespace

Finding judge_wait(const Session& session) {
  if (const std::optional<Finding> excuse = excuse_for_waiting(session)) return *excuse;
  const sim::Body* const other = in_the_way(session.world());
  return {Category::kEndlessWait,
          fmt::format("endless wait{}{}",
                      other != nullptr ? fmt::format(" behind a {}", class_of(*other)) : "",
                      place_of(session.world())),
          "stuck, although there is a way through"};
}

std::optional<Finding> excuse_for_waiting(const Session& session) {
  const sim::World& world = session.world();
  for (std::size_t i = 0; i < world.scenario().faults.size(); ++i) {
    if (world.robot().faults.is_active(static_cast<sim::FaultId>(i)))
      return Finding{Category::kNoWayThrough, "a fault that does not end"};
  }
  if (const sim::Body* const other = in_the_way(world);
      other != nullptr && is_queueing(world, *other))
    return Finding{Category::kNoWayThrough, "a queue that does not move"};
  const std::vector<NodeId>& checkpoints = world.stage().mission.checkpoints;
  const std::size_t next = std::min(session.referee().checkpoints_behind(), checkpoints.size() - 1);
  if (has_way_through(world, checkpoints[next])) return std::nullopt;
  return Finding{Category::kNoWayThrough, "the road is blocked"};
}

Finding judge(const Session& session) {
  if (session.driver_failure())
    return {Category::kBreakdown, "the driver failed", *session.driver_failure()};
  if (const std::optional<sim::Contact>& contact = session.referee().contact())
    return judge_contact(session, *contact);
  switch (session.verdict().outcome) {
    case sim::Outcome::kCollision:
      return {Category::kContact, "contact of another robot", "another robot touched something"};
    case sim::Outcome::kStuck:
    case sim::Outcome::kTrafficJam:
      return judge_wait(session);
    default:
      return {};
  }
}

}  // namespace fourway::tools
