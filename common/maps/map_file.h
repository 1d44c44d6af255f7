#pragma once

#include "common/road/road_map.h"
#include "common/text/errors.h"
#include "common/text/source_file.h"

namespace fourway {

enum class MapFormat : std::uint8_t { kRndf, kOpenDrive, kOpenStreetMap };

/// By content. Nothing for text that is no map.
std::optional<MapFormat> map_format_of(std::string_view text);

/// For a file with this content, without the dot.
std::string_view usual_ending(std::string_view text);

/// As `read_source_file`, but a map may be larger, and a PBF file keeps its bytes.
SourceFile read_map_file(const std::string& path);

/// What `check` tells of a map's file.
struct MapSummary {
  std::string name;
  std::vector<std::pair<std::string_view, std::size_t>> counts;
  /// What the file left open, and had to be derived.
  std::vector<std::string> assumptions;
};

/// Reads a map of any format. `drive_on` is for one that does not say. It throws InputError, and by
/// then `summary` has the counts if the file could be read at all.
RoadMap read_map(const SourceFile& source, std::optional<Side> drive_on, Warnings& warnings,
                 MapSummary& summary);

/// The table of `check --lanes`. Throws InputError for a map that is not OpenDRIVE.
std::string lane_table(const SourceFile& source);

}  // namespace fourway
