#pragma once

#include <string>
#include <vector>

#include <map>
#include "common/road/route_search.h"
#include "sim/body/body.h"
#include "sim/referee/charge_sheet.h"
#include "sim/traffic/walkways.h"

namespace fourway::tools {

/// Violations at about one place.
struct MapMark {
  Vec2 position;
  /// By the rule's code.
  std::map<std::string, std::uint64_t> counts;

  [[nodiscard]] std::uint64_t total() const;
  void absorb(const MapMark& other);
};

/// A map, and whatever is to be drawn on it.
struct MapPicture {
  const RoadMap* map = nullptr;
  std::string title{};
  std::string subtitle{};
  /// With a mission, the picture shows only the part of the map that it needs.
  const Mission* mission = nullptr;
  Route route{};
  std::vector<sim::Body> bodies{};
  /// Where the middle of our car went.
  std::vector<Vec2> driven{};
  /// Those that would overlap are drawn as one.
  std::vector<MapMark> marks{};
  const sim::Walkways* walkways = nullptr;
  /// Where others went.
  std::vector<std::vector<Vec2>> trails{};
  /// Places that were tried.
  std::vector<Vec2> dots{};
  /// The part to show, whatever else there is.
  std::optional<Bounds> view{};
};

std::string to_svg(const MapPicture& picture);

}  // namespace fourway::tools
