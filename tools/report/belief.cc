#include "tools/report/belief.h"

#include <fmt/core.h>

#include "common/text/json_writer.h"
#include "common/text/words.h"

namespace fourway::tools {
namespace {

/// A track is of a body if the middle of either is this near to the other's outline.
constexpr double kSameThingM = 1.0;

std::string name_in_scenario(const sim::World& world, const sim::Body& body) {
  if (body.id == sim::World::kOurId) return "Our car";
  std::optional<sim::NameId> name;
  for (const auto& [plan, id] : world.cast()) {
    if (id == body.id) name = plan->name;
  }
  for (std::size_t i = 0; i < world.obstacles().size(); ++i) {
    const sim::ObstaclePlan* const plan = world.obstacle_plans()[i];
    if (world.obstacles()[i].id == body.id && plan != nullptr) name = plan->name;
  }
  return name ? world.scenario().names[index_of(*name)]
              : fmt::format("{} {}", name_of(body), index_of(body.id));
}

/// The stack's own place may be off, so the two are compared as they lie from the car.
Box in_believed_frame(const Session& session, Box box) {
  box.centre = session.stack().perception().odometry().pose.to_world(
      session.world().robot().car.pose.to_local(box.centre));
  return box;
}

const autonomy::Track* track_of(const autonomy::Stack& stack, const Box& box) {
  const autonomy::Track* nearest = nullptr;
  double nearest_m = kInfinity;
  for (const autonomy::Track& track : stack.perception().tracks()) {
    const Vec2 middle = track.box().centre.position;
    const double apart_m = distance(middle, box.centre.position);
    if (apart_m < nearest_m &&
        std::min(box.distance_m(middle), track.box().distance_m(box.centre.position)) <
            kSameThingM) {
      nearest_m = apart_m;
      nearest = &track;
    }
  }
  return nearest;
}

std::string_view word_for(autonomy::ObjectClass kind) {
  // In the order of `ObjectClass`.
  constexpr auto kWords = std::to_array<std::string_view>(
      {"low obstacle", "structure", "person", "two-wheeler", "vehicle"});
  return kWords[index_of(kind)];
}

std::string expectation(const autonomy::Prediction& prediction) {
  if (prediction.evidence == autonomy::Evidence::kWaiting) return "It may set off at any moment.";
  if (prediction.evidence == autonomy::Evidence::kGlimpsed)
    return "It has just shown, and may be at the limit.";
  std::vector<std::string> ways;
  for (const autonomy::PredictedPath& path : prediction.paths) {
    const std::string way = path.ends_at_rest           ? "stop at the line"
                            : path.turn == Turn::kLeft  ? "turn left"
                            : path.turn == Turn::kRight ? "turn right"
                                                        : "go straight on";
    if (!path.is_unlikely && std::find(ways.begin(), ways.end(), way) == ways.end())
      ways.push_back(way);
  }
  return fmt::format("It may {}.", ways.empty() ? "turn off" : join(ways, " or "));
}

std::vector<std::string> remarks_on(const Session& session, const autonomy::Track& track) {
  std::vector<std::string> remarks;
  if (!track.is_fresh(session.world().tick()))
    remarks.push_back(fmt::format("It has been out of sight for {:.1f} s.",
                                  to_seconds(session.world().tick() - track.last_seen())));
  if (track.is_scenery()) {
    remarks.emplace_back("It is taken for scenery.");
  } else if (!track.is_moving()) {
    remarks.emplace_back("It is taken to stand.");
  }
  for (const autonomy::Prediction& prediction : session.stack().predictions()) {
    if (prediction.id == track.id() && prediction.evidence != autonomy::Evidence::kHidden)
      remarks.push_back(expectation(prediction));
  }
  return remarks;
}

std::string speed_text(double speed_mps, SpeedUnit unit) {
  return fmt::format("{} {}", fixed(speed_mps / unit.mps, 1), unit.name);
}

std::string size_text(const Box& box) {
  return fmt::format("{:.1f} × {:.1f} m", 2.0 * box.half_length_m, 2.0 * box.half_width_m);
}

}  // namespace

Belief belief_about(const Session& session, const sim::Body& body, SpeedUnit unit) {
  const autonomy::Odometry& own = session.stack().perception().odometry();
  Belief belief{name_in_scenario(session.world(), body), {}, {}};
  if (body.id == sim::World::kOurId) {
    belief.rows = {{"Speed", speed_text(body.speed_mps, unit), speed_text(own.speed_mps, unit)}};
    belief.remarks = {
        fmt::format("Its believed place is {:.2f} m off.",
                    distance(own.pose.position, session.world().robot().car.pose.position))};
    return belief;
  }
  const Box box = in_believed_frame(session, body.footprint);
  const autonomy::Track* const track = track_of(session.stack(), box);
  const Vec2 ours = session.stack().briefing().vehicle.body.footprint(own.pose).centre.position;
  const auto away = [&](const Box& one) {
    return fmt::format("{:.1f} m", distance(one.centre.position, ours));
  };
  belief.rows = {{"Kind", std::string(name_of(body)), ""},
                 {"Speed", speed_text(std::abs(body.speed_mps), unit), ""},
                 {"Size", size_text(box), ""},
                 {"Distance", away(box), ""}};
  if (track == nullptr) {
    belief.remarks = {"The stack has no track of it."};
    return belief;
  }
  const std::array believed{std::string(word_for(track->object_class())),
                            speed_text(track->is_moving() ? track->speed_mps() : 0.0, unit),
                            size_text(track->box()), away(track->box())};
  for (std::size_t i = 0; i < believed.size(); ++i) belief.rows[i].believed = believed[i];
  belief.remarks = remarks_on(session, *track);
  return belief;
}

}  // namespace fourway::tools
