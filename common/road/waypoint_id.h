#pragma once

#include <compare>
#include <optional>
#include <string>
#include <string_view>

namespace fourway {

/// The number of a segment or of a zone. The two share one range.
enum class AreaId : int {};
/// The number by which a mission refers to a checkpoint.
enum class CheckpointId : int {};

/// An RNDF id such as 1.2.10. `lane` is 0 for a perimeter, and a spot's number for a spot.
struct WaypointId {
  AreaId area{};
  int lane = 0;
  int point = 0;

  friend constexpr auto operator<=>(const WaypointId&, const WaypointId&) = default;
};

std::optional<WaypointId> parse_waypoint_id(std::string_view text);
std::string to_string(const WaypointId& id);

}  // namespace fourway
