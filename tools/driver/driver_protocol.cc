#include "tools/driver/driver_protocol.h"

#include "autonomy/navigator/road_rules.h"
#include "autonomy/perception/lidar/fused_scan.h"
#include "autonomy/pilot/trajectory.h"
#include "common/text/json_reader.h"
#include "common/text/json_writer.h"
#include "sim/scenario/vocabulary.h"
#include "tools/observe/observations.h"

namespace fourway::tools {
namespace {

constexpr int kMetreDecimals = 3;
constexpr int kAngleDecimals = 5;

constexpr auto kGearWords = std::to_array<sim::Word<hal::Gear>>({{"park", hal::Gear::kPark},
                                                                 {"reverse", hal::Gear::kReverse},
                                                                 {"neutral", hal::Gear::kNeutral},
                                                                 {"drive", hal::Gear::kDrive}});
constexpr auto kSignalWords =
    std::to_array<sim::Word<hal::Signal>>({{"none", hal::Signal::kNone},
                                           {"left", hal::Signal::kLeft},
                                           {"right", hal::Signal::kRight},
                                           {"hazard", hal::Signal::kHazard}});
/// In the order of their enums.
constexpr std::array<std::string_view, 3> kSwitchWords{"pause", "run", "disable"};
constexpr std::array<std::string_view, 3> kLaneWords{"road", "exit", "change"};
constexpr std::array<std::string_view, 5> kColourWords{"unknown", "dark", "red", "amber", "green"};

void write_pose(const Pose& pose, JsonWriter& json) {
  json.key("x_m")
      .number(pose.position.x, kMetreDecimals)
      .key("y_m")
      .number(pose.position.y, kMetreDecimals);
  json.key("heading_rad").number(pose.heading_rad(), kAngleDecimals);
}

void write_points(std::string_view key, const std::vector<Vec2>& points, JsonWriter& json) {
  json.key(key).begin_array();
  for (const Vec2 point : points)
    json.begin_array().number(point.x, kMetreDecimals).number(point.y, kMetreDecimals).end_array();
  json.end_array();
}

void write_names(std::string_view key, const RoadMap& map, const std::vector<NodeId>& nodes,
                 JsonWriter& json) {
  json.key(key).begin_array();
  for (const NodeId node : nodes) json.text(to_string(map.nodes[node].id));
  json.end_array();
}

void write_map(const RoadMap& map, const Mission& mission, JsonWriter& json) {
  json.key("map").begin_object().key("lanes").begin_array();
  for (std::size_t index = 0; index < map.lanes.size(); ++index) {
    const Lane& lane = map.lanes[static_cast<LaneId>(index)];
    json.begin_object()
        .key("name")
        .text(map.lane_name(static_cast<LaneId>(index)))
        .key("kind")
        .text(kLaneWords[index_of(lane.kind)]);
    json.key("width_m")
        .number(lane.width_m, kMetreDecimals)
        .key("speed_limit_mps")
        .number(mission.speed_limit_mps(lane), kMetreDecimals);
    write_names("waypoints", map, lane.nodes, json);
    write_points("centre", lane.centre.points(), json);
    json.end_object();
  }
  json.end_array().key("waypoints").begin_array();
  for (const auto& [name, id] : map.node_ids) {
    write_pose(map.nodes[id].pose, json.begin_object().key("name").text(to_string(name)));
    json.key("is_stop").boolean(map.nodes[id].is_stop).end_object();
  }
  json.end_array().key("zones").begin_array();
  for (const Zone& zone : map.zones) {
    json.begin_object()
        .key("name")
        .text(std::to_string(static_cast<int>(zone.area)))
        .key("speed_limit_mps")
        .number(mission.speed_limit_mps(zone.area), kMetreDecimals);
    write_points("perimeter", zone.perimeter, json);
    json.end_object();
  }
  json.end_array().end_object();
}

void write_briefing(const autonomy::Briefing& briefing, JsonWriter& json) {
  const CarBody& body = briefing.vehicle.body;
  json.key("car").begin_object();
  for (const auto& [key, value] : {std::pair{"length_m", body.length_m},
                                   {"width_m", body.width_m},
                                   {"wheelbase_m", body.wheelbase_m},
                                   {"front_bumper_m", body.front_bumper_m},
                                   {"steering_limit_rad", briefing.vehicle.steering.limit_rad},
                                   {"steering_rate_radps", briefing.vehicle.steering.rate_radps}})
    json.key(key).number(value, kAngleDecimals);
  json.end_object();
  write_names("mission", *briefing.map, briefing.mission.checkpoints, json);
  write_map(*briefing.map, briefing.mission, json);
}

void write_light(const autonomy::Stack& stack, JsonWriter& json) {
  const std::optional<HoldLine>& line = stack.light_ahead().line();
  if (!line || !line->light) return;
  const Aspect aspect = stack.perception().lights().aspects()[*line->light];
  json.key("light").begin_object();
  json.key("line_m").number(line->hold_m - stack.commander().route().bumper_m, kMetreDecimals);
  json.key("colour").text(kColourWords[index_of(aspect.for_way(line->is_far_turn))]);
  json.key("is_arrow").boolean(aspect.protects(line->is_far_turn)).end_object();
}

void write_route(const autonomy::Stack& stack, JsonWriter& json) {
  const autonomy::RoutePlan& route = stack.commander().route();
  const LanePath& path = route.path;
  std::vector<Vec2> points;
  json.key("route").begin_object().key("speed_limits_mps").begin_array();
  for (int ahead_m = 0; !path.empty() && ahead_m <= kRouteAheadM; ++ahead_m) {
    points.push_back(path.point_at(route.front_axle_m + ahead_m));
    json.number(
        stack.briefing().mission.speed_limit_mps(path.lane_at(route.front_axle_m + ahead_m)),
        kMetreDecimals);
    if (route.front_axle_m + ahead_m > path.end_m()) break;
  }
  write_points("points", points, json.end_array());
  const auto [stop_m, give_way_m] = hold_lines_ahead(stack);
  json.key("stop_line_m")
      .number(stop_m, kMetreDecimals)
      .key("give_way_m")
      .number(give_way_m, kMetreDecimals);
  json.key("end_m").number(path.empty() ? 0.0 : path.end_m() - route.bumper_m, kMetreDecimals);
  json.key("signal").text(sim::word_for(signal_for_route(route), kSignalWords));
  write_light(stack, json);
  json.key("checkpoints_reached").integer(stack.commander().checkpoints_behind());
  if (const std::optional<Leg>& leg = route.manoeuvre) {
    json.key("then").begin_object().key("kind").text(leg->kind == LegKind::kUTurn ? "u_turn"
                                                                                  : "zone");
    write_pose(autonomy::goal_of(*stack.believed().briefing().map, *leg), json);
    json.end_object();
  }
  json.end_object();
}

/// The protocol lists what moves, wherever it is, and what stands on a road or in a zone.
bool is_listed(const RoadMap& map, const autonomy::Track& track) {
  constexpr double kRoadMarginM = 0.4;
  const Vec2 centre = track.box().centre.position;
  const std::vector<LaneMatch> lanes = map.lanes_near(centre, LaneIndex::kReachM / 2.0);
  return track.has_moved() || map.zone_at(centre) ||
         std::any_of(lanes.begin(), lanes.end(), [&](const LaneMatch& match) {
           return match.at.distance_m <
                  map.lanes[match.lane].width_m / 2.0 + kRoadMarginM + track.box().half_width_m;
         });
}

void write_surroundings(const RoadMap& map, const autonomy::Perception& perception,
                        JsonWriter& json) {
  const Pose& pose = perception.odometry().pose;
  json.key("scan_m").begin_array();
  for (const std::optional<Vec2>& point : autonomy::scan_grid(perception.grid(), pose).nearest)
    json.number(point ? distance(*point, pose.position) : kInfinity, 2);
  json.end_array().key("tracks").begin_array();
  for (const autonomy::Track& track : perception.tracks()) {
    if (!is_listed(map, track)) continue;
    const Box box = track.box();
    write_pose(box.centre, json.begin_object()
                               .key("id")
                               .integer(index_of(track.id()))
                               .key("kind")
                               .text(track.is_moving()      ? "moving_car"
                                     : track.is_road_user() ? "standing_car"
                                                            : "cone")
                               .key("class")
                               .text(name_of(track.object_class())));
    for (const auto& [key, value] : {std::pair{"length_m", 2.0 * box.half_length_m},
                                     {"width_m", 2.0 * box.half_width_m},
                                     {"vx_mps", track.velocity_mps().x},
                                     {"vy_mps", track.velocity_mps().y}})
      json.key(key).number(value, kMetreDecimals);
    json.end_object();
  }
  json.end_array();
}

/// As lists within lists.
void write_table(std::span<const float> table, std::span<const std::size_t> shape,
                 JsonWriter& json) {
  if (shape.empty()) {
    json.number(table.front(), kAngleDecimals);
    return;
  }
  const std::size_t each = table.size() / shape.front();
  json.begin_array();
  for (std::size_t i = 0; i < shape.front(); ++i)
    write_table(table.subspan(i * each, each), shape.subspan(1), json);
  json.end_array();
}

void write_observed(const Session& session, std::span<const Observation> observed,
                    JsonWriter& json) {
  if (observed.empty()) return;
  json.key("observed").begin_object();
  for (const Observation what : std::set(observed.begin(), observed.end())) {
    std::vector<float> table(size_of(what, session));
    observe(what, session, table);
    write_table(table, shape_of(what, session), json.key(kObservationNames[index_of(what)]));
  }
  json.end_object();
}

std::vector<autonomy::TrajectoryPoint> read_trajectory(const JsonValue& list) {
  constexpr Limits kPlaceLimitsM{-1e7, 1e7};
  constexpr Limits kSpeedLimitsMps{0.0, 100.0};
  std::vector<autonomy::TrajectoryPoint> points;
  for (const JsonValue& item : list.items()) {
    const std::vector<JsonValue> row = item.items();
    if (row.size() != 3) item.fail("must be [x, y, speed]");
    points.push_back({{row[0].number(kPlaceLimitsM), row[1].number(kPlaceLimitsM)},
                      row[2].number(kSpeedLimitsMps)});
  }
  if (points.size() < 2) list.fail("needs two points or more");
  return points;
}

Answer read_wishes(JsonObject& json, const autonomy::Stack& stack) {
  constexpr Limits kFractionLimits{0.0, 1.0};
  constexpr Limits kLargeLimits{-100.0, 100.0};
  const std::optional<JsonValue> signal_word = json.optional("signal");
  const hal::Signal signal =
      signal_word ? signal_word->choice_among(kSignalWords) : hal::Signal::kNone;
  if (json.boolean_or("expert", false)) return Expert{};
  if (const std::optional<JsonValue> points = json.optional("trajectory")) {
    autonomy::Setpoint setpoint = autonomy::follow_trajectory(
        stack.briefing(), stack.perception().odometry(), read_trajectory(*points));
    setpoint.signal = signal;
    return setpoint;
  }
  if (const std::optional<JsonValue> speed = json.optional("speed_mps")) {
    const double speed_mps = speed->number(kLargeLimits);
    return autonomy::Setpoint{std::abs(speed_mps),
                              json.number_or("acceleration_mps2", kLargeLimits, 0.0),
                              json.number("curvature_per_m", kLargeLimits),
                              speed_mps < 0.0 ? hal::Gear::kReverse : hal::Gear::kDrive, signal};
  }
  if (!json.optional("throttle"))
    json.self().fail("needs speed_mps and curvature_per_m, or throttle, brake and steering_rad");
  const std::optional<JsonValue> gear = json.optional("gear");
  return hal::Command{json.number("throttle", kFractionLimits),
                      json.number("brake", kFractionLimits),
                      json.number("steering_rad", {-kPi / 2.0, kPi / 2.0}),
                      gear ? gear->choice_among(kGearWords) : hal::Gear::kDrive, signal};
}

}  // namespace

std::string question_line(const Session& session, std::span<const Observation> observed,
                          bool is_first) {
  const autonomy::Stack& stack = session.stack();
  const hal::RunSwitch run_switch = session.world().frame().run_switch.value;
  const Tick tick = session.world().tick();
  const autonomy::Odometry& odometry = stack.perception().odometry();
  JsonWriter json(JsonWriter::Layout::kOneLine);
  json.begin_object()
      .key("format_version")
      .integer(kDriverProtocolVersion)
      .key("tick")
      .integer(tick);
  json.key("time_s")
      .number(to_seconds(tick), 2)
      .key("run_switch")
      .text(kSwitchWords[index_of(run_switch)]);
  write_pose(odometry.pose, json.key("pose").begin_object());
  json.key("speed_mps")
      .number(odometry.speed_mps, kMetreDecimals)
      .key("yaw_rate_radps")
      .number(odometry.yaw_rate_radps, kAngleDecimals);
  json.key("steering_rad")
      .number(odometry.actuators.steering_rad, kAngleDecimals)
      .key("gear")
      .text(sim::word_for(odometry.actuators.gear, kGearWords))
      .end_object();
  write_route(stack, json);
  write_surroundings(*stack.believed().briefing().map, stack.perception(), json);
  write_observed(session, observed, json);
  if (is_first) write_briefing(stack.briefing(), json);
  return json.end_object().str();
}

Reply read_answer_line(const std::string& line, Tick tick, const autonomy::Stack& stack) {
  Reply reply;
  JsonDocument({"its answer " + quote(line), line}).root().object([&](JsonObject& json) {
    json.require_format_version(kDriverProtocolVersion);
    const JsonValue answered = json.required("tick");
    if (answered.number({0.0, kInfinity}) != static_cast<double>(tick))
      answered.fail("is not that of the question, " + std::to_string(tick));
    reply.answer = read_wishes(json, stack);
    if (const std::optional<JsonValue> sketch = json.optional("draw"))
      reply.sketch = std::make_shared<const Sketch>(read_sketch(*sketch));
  });
  return reply;
}

}  // namespace fourway::tools
