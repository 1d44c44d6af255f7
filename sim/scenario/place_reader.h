#pragma once

#include "sim/scenario/scenario.h"

namespace fourway::sim {

/// A place given by a waypoint and offsets from it.
struct Place {
  NodeId node{};
  /// Along the waypoint's lane, or in a zone along the waypoint's own direction.
  double along_m = 0.0;
  double left_m = 0.0;
  double turn_rad = 0.0;

  /// By a nearby waypoint, on a lane that runs the same way if there is one.
  static Place of(const RoadMap& map, const Pose& pose);
  /// `position` must be on a road lane.
  static Place of(const RoadMap& map, LanePosition position);

  [[nodiscard]] Pose pose(const RoadMap& map) const;
};

/// Reads the values that all parts of a scenario share, drawing from the seed where there is a
/// choice.
class PlaceReader {
 public:
  PlaceReader(const RoadMap& map, std::uint64_t seed)
      : map_(&map), rng_(Rng::derive(seed, Stream::kPlacement)) {}

  [[nodiscard]] const RoadMap& map() const { return *map_; }
  /// Gives "spot" its meaning.
  void set_mission(const Mission& mission);
  Rng& rng() { return rng_; }

  /// A number, or `[low, high]`.
  [[nodiscard]] static Range range(const JsonValue& value, Limits limits);
  [[nodiscard]] static Range range_or(JsonObject& json, std::string_view key, Limits limits,
                                      double fallback);
  double number_or(JsonObject& json, std::string_view key, Limits limits, double fallback) {
    return range_or(json, key, limits, fallback).draw(rng_);
  }
  /// Draws only if the key is there, so that a newer key leaves an older file's draws alone.
  std::optional<double> number_if(JsonObject& json, std::string_view key, Limits limits) {
    const std::optional<JsonValue> value = json.optional(key);
    return value ? std::optional(range(*value, limits).draw(rng_)) : std::nullopt;
  }
  double number(JsonObject& json, std::string_view key, Limits limits) {
    return range(json.required(key), limits).draw(rng_);
  }
  int count_or(JsonObject& json, std::string_view key, Limits limits, int fallback);

  /// A waypoint id, ROAD:LANE:S, LAT,LON, "spot" for the mission's parking spot, or a list to
  /// choose from.
  Place chosen_place(const JsonValue& value);
  /// The waypoint nearest to the chosen place.
  NodeId waypoint(const JsonValue& value) { return chosen_place(value).node; }
  /// The keys `at`, `along_m`, `left_m` and `turn_deg`.
  Place place(JsonObject& json);

  /// A list of places.
  std::vector<Vec2> points(const JsonValue& list);
  /// One place, as an object of its own.
  Vec2 point(const JsonValue& value);

  /// Reads one obstacle or actor by `read`, which is given its `appears_s` as a tick, or 0. What a
  /// latecomer draws leaves the draws of the others alone.
  void entry(const JsonValue& value, const std::function<void(JsonObject&, Tick)>& read);

  /// For adding to a scenario that has these already.
  void set_names(std::vector<std::string> names) { names_ = std::move(names); }
  /// The optional key `name`.
  std::optional<NameId> declare_name(JsonObject& json);
  [[nodiscard]] NameId known_name(const JsonValue& value) const {
    return static_cast<NameId>(value.index_among(names_));
  }

  /// A name, or our car if the key is absent or "ego".
  [[nodiscard]] Who who(JsonObject& json, std::string_view key) const;
  void declare_event(const JsonValue& name);
  [[nodiscard]] std::string known_event(const JsonValue& value) const {
    return events_[value.index_among(events_)];
  }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  static constexpr Limits kOffsetLimitsM{-5000.0, 5000.0};
  static constexpr Limits kTurnLimitsDeg{-360.0, 360.0};

 private:
  [[nodiscard]] Place one_place(const JsonValue& value) const;

  const RoadMap* map_;
  std::optional<NodeId> spot_;
  Rng rng_;
  std::vector<std::string> names_;
  std::vector<std::string> events_;
};

}  // namespace fourway::sim
