#include "common/road/waypoint_id.h"

#include <fmt/core.h>

#include <array>

#include "common/text/words.h"

namespace fourway {

std::optional<WaypointId> parse_waypoint_id(std::string_view text) {
  constexpr std::int64_t kLargestPart = 1'000'000;
  const std::vector<std::string_view> parts = split(text, '.');
  std::array<int, 3> numbers{};
  if (parts.size() != numbers.size()) return std::nullopt;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const std::int64_t number = parse_integer(parts[i]).value_or(-1);
    if (number < 0 || number > kLargestPart) return std::nullopt;
    numbers[i] = static_cast<int>(number);
  }
  return WaypointId{AreaId{numbers[0]}, numbers[1], numbers[2]};
}

std::string to_string(const WaypointId& id) {
  return fmt::format("{}.{}.{}", static_cast<int>(id.area), id.lane, id.point);
}

}  // namespace fourway
