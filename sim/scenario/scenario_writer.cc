#include "sim/scenario/scenario_writer.h"

#include <algorithm>

#include <set>
#include "common/text/json_writer.h"
#include "sim/openscenario/staging.h"
#include "sim/scenario/place_reader.h"
#include "sim/scenario/story_part.h"
#include "sim/scenario/storyboard_writer.h"
#include "sim/scenario/vocabulary.h"

namespace fourway::sim {
namespace {

class ScenarioWriter : StoryboardWriter {
 public:
  ScenarioWriter(const RoadMap& map, const Scenario& scenario, const CarBody& our_body)
      : StoryboardWriter(map, scenario), our_body_(our_body) {}

  std::string write(const ScenarioHeader& header, const Mission& mission) {
    json_.begin_object().key("format_version").integer(kScenarioFormatVersion);
    json_.key("description").text(header.description);
    if (!header.map.empty()) json_.key(header.map_key).text(header.map);
    if (header.drive_on) json_.key("drive_on").text(word_for(*header.drive_on, kSideWords));
    if (header.mdf) {
      json_.key("mdf").text(*header.mdf);
    } else if (!header.story ||
               mission.checkpoints != scenario_->story->mission_on(*map_).checkpoints) {
      write_mission(mission);
    }
    if (header.story) {
      write_story(*header.story, *scenario_, json_);
    } else {
      json_.key("start").begin_object();
      write_place(Place::of(*map_, scenario_->start.advanced(our_body_.centre_m())));
      write_unless("speed_mps", scenario_->start_mps, 0.0);
      json_.end_object();
    }
    json_.key("duration_s").number(to_seconds(scenario_->duration), 2);
    if (scenario_->goal_laps) json_.key("goal_laps").integer(*scenario_->goal_laps);
    if (scenario_->conditions != Conditions{})
      write_conditions(scenario_->conditions, json_.key("conditions"));

    write_list("lights", scenario_->lights);
    write_list("obstacles", scenario_->obstacles);
    const bool has_only_cars =
        std::all_of(scenario_->cars.begin(), scenario_->cars.end(),
                    [](const CarPlan& plan) { return plan.type == ActorType::kCar; });
    write_list(has_only_cars ? "cars" : "actors", scenario_->cars);
    write_list("robots", scenario_->robots);
    write_crowd();
    write_events();
    write_list("faults", fault_spells());
    return json_.end_object().str();
  }

  std::string write_additions() {
    json_.begin_object();
    write_list("obstacles", scenario_->obstacles);
    write_list("actors", scenario_->cars);
    write_events();
    write_list("faults", fault_spells());
    return json_.end_object().str();
  }

 private:
  static constexpr int kFineDecimals = 6;

  using SpeedLimit = std::pair<double, std::set<AreaId>>;
  struct FaultSpell {
    Fault fault;
    const Event* start;
    const Event* end;
  };

  template <typename Item>
  void write_list(std::string_view key, const std::vector<Item>& items) {
    write_objects(key, items, [&](const Item& item) { write_item(item); });
  }

  void write_waypoints(std::string_view key, const std::vector<NodeId>& nodes) {
    json_.key(key).begin_array();
    for (const NodeId node : nodes) json_.text(to_string(map_->nodes[node].id));
    json_.end_array();
  }

  void write_mission(const Mission& mission) {
    json_.key("mission").begin_object();
    write_waypoints("checkpoints", mission.checkpoints);
    std::map<double, std::set<AreaId>> areas_by_limit;
    for (const Node& node : map_->nodes)
      areas_by_limit[mission.speed_limit_mps(node.id.area)].insert(node.id.area);
    const auto commonest = std::max_element(
        areas_by_limit.begin(), areas_by_limit.end(),
        [](const auto& a, const auto& b) { return a.second.size() < b.second.size(); });
    json_.key("speed_limit_mph").number(commonest->first / kMpsPerMph, kDecimals);
    areas_by_limit.erase(commonest);
    write_list("speed_limits",
               std::vector<SpeedLimit>(areas_by_limit.begin(), areas_by_limit.end()));
    json_.end_object();
  }

  void write_item(const SpeedLimit& limit) {
    json_.key("mph").number(limit.first / kMpsPerMph, kDecimals).key("areas").begin_array();
    for (const AreaId area : limit.second) json_.integer(static_cast<int>(area));
    json_.end_array();
  }

  void write_name(std::optional<NameId> name, bool is_hidden) {
    if (name) json_.key("name").text(scenario_->names[index_of(*name)]);
    if (is_hidden) json_.key("hidden").boolean(true);
  }

  void write_appearance(Tick appears_at) {
    if (appears_at > 0) json_.key("appears_s").number(to_seconds(appears_at), 2);
  }

  void write_item(const ObstaclePlan& plan) {
    const Body& body = plan.body;
    const Body usual = usual_obstacle(body.kind, {}, body.type);
    json_.key("kind").text(word_for(body.kind, kObstacleWords));
    if (body.type != ActorType::kCar) json_.key("type").text(word_for(body.type, kTypeWords));
    write_name(plan.name, plan.is_hidden);
    write_appearance(plan.appears_at);
    write_place(Place::of(*map_, body.footprint.centre));
    write_unless("length_m", 2.0 * body.footprint.half_length_m,
                 2.0 * usual.footprint.half_length_m);
    write_unless("width_m", 2.0 * body.footprint.half_width_m, 2.0 * usual.footprint.half_width_m);
    write_unless("base_m", body.base_m, usual.base_m);
    write_unless("top_m", body.top_m, usual.top_m);
  }

  void write_item(const RobotPlan& plan) {
    write_place(Place::of(*map_, plan.start.advanced(our_body_.centre_m())));
    write_name(plan.name, false);
    write_waypoints("checkpoints", plan.mission.checkpoints);
  }

  void write_route(const CarPlan& plan) {
    // No waypoint lies inside a junction, so a car there is given by where it turned off.
    const std::optional<LanePosition>& source = map_->lanes[plan.start.lane].source;
    Place place = Place::of(*map_, source.value_or(plan.start));
    // Rounding away from the waypoint could put the start past an end of its lane.
    place.along_m = std::trunc(place.along_m * 1e3) / 1e3;
    write_place(place);
    if (plan.goals.empty()) return;
    write_waypoints("route", plan.goals);
    json_.key("then").text(word_for(plan.then, kRouteEndWords));
    if (source) write_unless("ahead_m", plan.start.along_m, 0.0);
  }

  void write_item(const CarPlan& plan) {
    write_name(plan.name, plan.is_hidden);
    write_appearance(plan.appears_at);
    if (plan.type != ActorType::kCar) json_.key("type").text(word_for(plan.type, kTypeWords));
    if (plan.is_off_lanes()) {
      write_points("through", plan.through);
      if (plan.then != RouteEnd::kLeave)
        json_.key("then").text(word_for(plan.then, kRouteEndWords));
    } else {
      write_route(plan);
    }
    write_if("left_m", plan.left_m);
    write_if("length_m", plan.length_m);
    write_if("width_m", plan.width_m);
    write_if("height_m", plan.height_m);
    write_if("start_mps", plan.start_mps);
    if (plan.is_careless) json_.key("careless").boolean(true);
    if (plan.style != DrivingStyle::kOrdinary)
      json_.key("style").text(word_for(plan.style, kStyleWords));
    if (plan.speed_mps && plan.speed_mps->low == plan.speed_mps->high) {
      write_if("speed_mps", plan.speed_mps->low);
    } else if (plan.speed_mps) {
      json_.key("speed_mps")
          .begin_array()
          .number(plan.speed_mps->low, kDecimals)
          .number(plan.speed_mps->high, kDecimals)
          .end_array();
    }
    if (plan.order && !word_for(*plan.order, kOrderWords).empty())
      json_.key("order").text(word_for(*plan.order, kOrderWords));
    if (plan.is_replaced) json_.key("replaced").boolean(true);
    if (plan.character) json_.key("character").integer(*plan.character);
  }

  void write_item(const Phase& phase) {
    for (const auto& [key, lights] : {std::pair{"green", &phase.green}, {"arrow", &phase.arrow}}) {
      std::vector<NodeId> lines;
      for (const LightId light : *lights) lines.push_back(map_->lights[light].stop);
      if (!lines.empty()) write_waypoints(key, lines);
    }
    if (phase.is_walk) json_.key("walk").boolean(true);
    write_if("for_s", to_seconds(phase.duration));
  }

  void write_item(const LightPlan& plan) {
    write_name(plan.name, false);
    json_.key("at").text(to_string(map_->nodes[plan.at].id));
    write_list("phases", plan.phases);
    write_if("amber_s", to_seconds(plan.amber));
    write_if("all_red_s", to_seconds(plan.all_red));
    write_unless("start_s", to_seconds(plan.start), 0.0);
    if (plan.is_off) json_.key("off").boolean(true);
  }

  void write_mix() {
    json_.key("mix").begin_object();
    for (std::size_t type = 0; type < scenario_->mix.size(); ++type) {
      if (scenario_->mix[type] > 0.0)
        json_.key(kTypeWords[type].first).number(scenario_->mix[type], kFineDecimals);
    }
    json_.end_object();
  }

  void write_crowd() {
    const auto is_replaced = [](const CarPlan& plan) { return plan.is_replaced; };
    if (std::any_of(scenario_->cars.begin(), scenario_->cars.end(), is_replaced)) write_mix();
    if (scenario_->people > 0) json_.key("people").integer(scenario_->people);
    write_objects("crosswalks", scenario_->crosswalks,
                  [&](LanePosition at) { write_place(Place::of(*map_, at)); });
  }

  [[nodiscard]] std::vector<FaultSpell> fault_spells() const {
    const auto event_that = [&](Action::Kind kind, std::size_t fault) -> const Event* {
      for (const Event& event : scenario_->events) {
        for (const Action& action : event.actions) {
          if (action.kind == kind && index_of(action.fault) == fault) return &event;
        }
      }
      return nullptr;
    };
    std::vector<FaultSpell> spells;
    for (std::size_t i = 0; i < scenario_->faults.size(); ++i) {
      if (const Event* start = event_that(Action::Kind::kBreak, i))
        spells.push_back({scenario_->faults[i], start, event_that(Action::Kind::kMend, i)});
    }
    return spells;
  }

  void write_item(const FaultSpell& spell) {
    using Kind = Fault::Kind;
    const Fault& fault = spell.fault;
    const auto is = [&](auto... kinds) { return ((fault.kind == kinds) || ...); };
    json_.key("kind").text(word_for(fault.kind, kFaultWords));
    if (is(Kind::kPacketLoss, Kind::kGhostReturns, Kind::kWeakBrake, Kind::kCameraBlinded))
      json_.key("share").number(fault.share, kFineDecimals);
    if (is(Kind::kSilence, Kind::kLatency))
      json_.key("device").text(word_for(fault.device, kDeviceWords));
    if (is(Kind::kLatency)) json_.key("latency_s").number(to_seconds(fault.latency), 2);
    if (is(Kind::kGpsOutage, Kind::kGpsBias))
      json_.key("drift_mps").number(fault.drift_mps, kFineDecimals);
    if (is(Kind::kGpsJump, Kind::kGpsBias)) json_.key("offset_m").number(fault.offset_m, kDecimals);
    if (is(Kind::kCameraMisaimed)) json_.key("yaw_deg").number(degrees(fault.yaw_rad), kDecimals);
    write_time(*spell.start);
    const auto tick_of = [](const Event& event) { return event.when.tick + event.delay; };
    if (spell.end != nullptr)
      json_.key("for_s").number(to_seconds(tick_of(*spell.end) - tick_of(*spell.start)), 2);
  }

  CarBody our_body_;
};

}  // namespace

std::string write_scenario(const ScenarioHeader& header, const RoadMap& map,
                           const StagedScenario& staged, const CarBody& our_body) {
  return ScenarioWriter(map, staged.scenario, our_body).write(header, staged.mission);
}

std::string write_additions(const RoadMap& map, const Scenario& additions) {
  return ScenarioWriter(map, additions, {}).write_additions();
}

}  // namespace fourway::sim
