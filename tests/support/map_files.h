#pragma once

#include "common/maps/map_file.h"

namespace fourway::test {

struct ReadMap {
  RoadMap map;
  Warnings warnings;
  MapSummary summary;

  /// At ROAD:LANE:S.
  [[nodiscard]] LanePosition at(std::string_view place) const;
  [[nodiscard]] const Lane& lane(std::string_view place) const { return map.lanes[at(place).lane]; }
  /// The one from the lane at one place to that at another, or null.
  [[nodiscard]] const Lane* exit(std::string_view from, std::string_view to) const;
};

/// Pairs of a text that is in a file, and what its first occurrence becomes.
using Edits = std::vector<std::pair<std::string, std::string>>;

/// One of tests/maps.
SourceFile sample_map(const std::string& name, const Edits& edits = {});
ReadMap read_whole_map(const SourceFile& source, std::optional<Side> drive_on = {});

}  // namespace fourway::test
