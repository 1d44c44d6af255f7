#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/road/marking.h"
#include "common/road/projection.h"
#include "common/road/waypoint_id.h"
#include "common/text/errors.h"
#include "common/text/source_file.h"

namespace fourway {

/// A Route Network Definition File as written, with the lines that its records came from.
struct Rndf {
  struct Waypoint {
    WaypointId id;
    GeoPoint place;
    int line = 0;
  };
  /// A lane, a perimeter or a spot: a numbered run of waypoints.
  struct Run {
    int number = 0;
    std::optional<double> width_m;
    Marking left_marking = Marking::kUnstated;
    Marking right_marking = Marking::kUnstated;
    std::vector<Waypoint> waypoints;
  };
  struct Segment {
    AreaId id{};
    std::vector<Run> lanes;
  };
  struct Zone {
    AreaId id{};
    Run perimeter;
    std::vector<Run> spots;
  };
  struct Exit {
    WaypointId from;
    WaypointId to;
    int line = 0;
  };
  struct Stop {
    WaypointId at;
    int line = 0;
  };
  struct Checkpoint {
    WaypointId at;
    CheckpointId id{};
    int line = 0;
  };

  std::string file;
  std::string name;
  std::vector<Segment> segments;
  std::vector<Zone> zones;
  std::vector<Exit> exits;
  std::vector<Stop> stops;
  std::vector<Checkpoint> checkpoints;

  /// Every waypoint: of lanes, then of perimeters and spots.
  [[nodiscard]] std::vector<Waypoint> waypoints() const;
};

/// Reads the grammar, with the deviations that real files have. Throws InputError at the first
/// record that cannot be understood. References are not followed; see `find_faults`.
Rndf read_rndf(const SourceFile& source, Warnings& warnings);

/// Located messages for all that makes a readable file unusable, such as exits to nowhere.
std::vector<std::string> find_faults(const Rndf& rndf);

}  // namespace fourway
