#include <fourway/driver.h>
#include <unistd.h>
#include <cstdio>
#include <iostream>
#include <limits>
#include <memory>
#include <nlohmann/json.hpp>

namespace fourway::driver {
namespace {

using Json = nlohmann::json;
using Words = std::vector<std::string_view>;

constexpr int kProtocolVersion = 1;

/// In the order of the enums.
Words gear_words() { return {"park", "reverse", "neutral", "drive"}; }
Words signal_words() { return {"none", "left", "right", "hazard"}; }

template <typename Enum>
Enum read_word(const Json& json, const Words& words) {
  const auto found = std::find(words.begin(), words.end(), json.get<std::string>());
  if (found == words.end()) throw std::runtime_error("unknown word " + json.dump());
  return static_cast<Enum>(found - words.begin());
}

template <typename Read>
auto read_list(const Json& json, Read read) {
  std::vector<decltype(read(json))> items;
  items.reserve(json.size());
  for (const Json& item : json) items.push_back(read(item));
  return items;
}

std::optional<double> read_distance(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<double>());
}
Point read_point(const Json& json) { return {json.at(0), json.at(1)}; }
Pose read_pose(const Json& json) {
  return {json.at("x_m"), json.at("y_m"), json.at("heading_rad")};
}
Waypoint read_waypoint(const Json& json) {
  return {json.at("name"), read_pose(json), json.at("is_stop")};
}
Zone read_zone(const Json& json) {
  return {json.at("name"), json.at("speed_limit_mps"), read_list(json.at("perimeter"), read_point)};
}

Lane read_lane(const Json& json) {
  return {json.at("name"),      read_word<Lane::Kind>(json.at("kind"), {"road", "exit", "change"}),
          json.at("width_m"),   json.at("speed_limit_mps"),
          json.at("waypoints"), read_list(json.at("centre"), read_point)};
}

Track read_track(const Json& json) {
  return {json.at("id"),
          read_word<Track::Kind>(json.at("kind"), {"cone", "standing_car", "moving_car"}),
          read_pose(json),
          json.at("length_m"),
          json.at("width_m"),
          json.at("vx_mps"),
          json.at("vy_mps")};
}

Briefing read_briefing(const Json& json) {
  const Json& car = json.at("car");
  const Json& map = json.at("map");
  return {{car.at("length_m"), car.at("width_m"), car.at("wheelbase_m"), car.at("front_bumper_m"),
           car.at("steering_limit_rad"), car.at("steering_rate_radps")},
          json.at("mission"),
          read_list(map.at("lanes"), read_lane),
          read_list(map.at("waypoints"), read_waypoint),
          read_list(map.at("zones"), read_zone)};
}

Route read_route(const Json& json) {
  Route route{read_list(json.at("points"), read_point),
              json.at("speed_limits_mps"),
              read_distance(json.at("stop_line_m")),
              read_distance(json.at("give_way_m")),
              json.at("end_m"),
              read_word<Signal>(json.at("signal"), signal_words()),
              json.at("checkpoints_reached"),
              std::nullopt};
  if (const auto then = json.find("then"); then != json.end())
    route.then = {read_word<Manoeuvre::Kind>(then->at("kind"), {"u_turn", "zone"}),
                  read_pose(*then)};
  if (const auto light = json.find("light"); light != json.end())
    route.light = {
        light->at("line_m"),
        read_word<Light::Colour>(light->at("colour"), {"unknown", "dark", "red", "amber", "green"}),
        light->at("is_arrow")};
  return route;
}

Cycle read_cycle(const Json& json) {
  if (json.at("format_version") != kProtocolVersion)
    throw std::runtime_error("Fourway speaks another version of the protocol");
  const Json& pose = json.at("pose");
  const auto read_range = [](const Json& range) {
    return read_distance(range).value_or(std::numeric_limits<double>::infinity());
  };
  return {json.at("tick"),
          json.at("time_s"),
          read_word<RunSwitch>(json.at("run_switch"), {"pause", "run", "disable"}),
          read_pose(pose),
          pose.at("speed_mps"),
          pose.at("yaw_rate_radps"),
          pose.at("steering_rad"),
          read_word<Gear>(pose.at("gear"), gear_words()),
          read_route(json.at("route")),
          read_list(json.at("scan_m"), read_range),
          read_list(json.at("tracks"), read_track)};
}

Json wishes_of(const Motion& motion) {
  return {{"speed_mps", motion.speed_mps},
          {"curvature_per_m", motion.curvature_per_m},
          {"acceleration_mps2", motion.acceleration_mps2}};
}

Json wishes_of(const Pedals& pedals) {
  return {{"throttle", pedals.throttle},
          {"brake", pedals.brake},
          {"steering_rad", pedals.steering_rad},
          {"gear", gear_words().at(static_cast<std::size_t>(pedals.gear))}};
}

std::string answer_to(const Json& question, Driver& driver) {
  const Cycle cycle = read_cycle(question);
  if (question.contains("map")) driver.begin(read_briefing(question));
  return std::visit(
      [&](const auto& answer) {
        Json json = wishes_of(answer);
        json.update({{"format_version", kProtocolVersion},
                     {"tick", cycle.tick},
                     {"signal", signal_words().at(static_cast<std::size_t>(answer.signal))}});
        return json.dump() + "\n";
      },
      driver.drive(cycle));
}

}  // namespace

int serve(Driver& driver) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> answers(fdopen(dup(STDOUT_FILENO), "w"),
                                                                &std::fclose);
  if (!answers || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) return EXIT_FAILURE;
  if (isatty(STDIN_FILENO) == 1)
    std::cerr << "This is a driver; give it to: fourway run SCENARIO --driver-cmd PROGRAM\n";
  try {
    for (std::string line; std::getline(std::cin, line);) {
      if (std::fputs(answer_to(Json::parse(line), driver).c_str(), answers.get()) < 0 ||
          std::fflush(answers.get()) != 0)
        return EXIT_FAILURE;
    }
  } catch (const std::exception& error) {
    std::cerr << "driver: " << error.what() << '\n';
    return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}

}  // namespace fourway::driver
