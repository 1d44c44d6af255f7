#pragma once

#include "common/text/json_writer.h"
#include "sim/scenario/place_reader.h"
#include "sim/scenario/scenario.h"

namespace fourway::sim {

/// The part of a scenario's writer that writes places, conditions and events.
class StoryboardWriter {
 protected:
  static constexpr int kDecimals = 3;

  StoryboardWriter(const RoadMap& map, const Scenario& scenario)
      : map_(&map), scenario_(&scenario) {}

  template <typename Item, typename Write>
  void write_objects(std::string_view key, const std::vector<Item>& items, Write write) {
    if (items.empty()) return;
    json_.key(key).begin_array();
    for (const Item& item : items) {
      json_.begin_object();
      write(item);
      json_.end_object();
    }
    json_.end_array();
  }
  void write_unless(std::string_view key, double value, double usual);
  void write_if(std::string_view key, std::optional<double> value);
  void write_place(const Place& place, std::string_view key = "at");
  void write_points(std::string_view key, const std::vector<Vec2>& points);
  /// The `when` and `delay_s` of an event or a fault.
  void write_time(const Event& event);
  /// Without what is about actors that the scenario no longer has, and without the faults.
  void write_events();

  const RoadMap* map_;
  const Scenario* scenario_;
  JsonWriter json_;

 private:
  [[nodiscard]] bool exists(Who who) const;
  [[nodiscard]] bool can_be_written(const Action& action) const;
  void write_who(std::string_view key, Who who);
  void write_point(Vec2 point);
  void write_condition(const Condition& condition);
  void write_action(const Action& action);
  void write(const manoeuvre::SetSpeed& change);
  void write(const manoeuvre::MoveOver& move);
  void write(const manoeuvre::FollowPath& path);
  void write(const manoeuvre::Arrive& meeting);
};

}  // namespace fourway::sim
