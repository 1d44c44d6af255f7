#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/maps/network/defects.h"
#include "common/maps/network/network.h"
#include "common/maps/opendrive/geometry.h"
#include "common/text/source_file.h"

/// An ASAM OpenDRIVE file as it stands. Every s is from the start of its road.
namespace fourway::opendrive {

enum class End : std::uint8_t { kStart, kEnd };

/// By the side of the road that traffic keeps to, against that, or as the file says outright.
enum class Travel : std::uint8_t { kStandard, kReversed, kBoth, kForward, kBackward };

struct Lane {
  int id = 0;
  int line = 0;
  bool is_for_cars = false;
  bool is_sidewalk = false;
  /// Of type "none": room beside the road, and no part of it.
  bool is_spare = false;
  Travel travel = Travel::kStandard;
  Records<Cubic> widths_m;
  /// From the centre lane to its outer edge. They count only where it has no widths.
  Records<Cubic> borders_m;
  /// Along its outer edge.
  Records<Marking> markings;
  Records<std::optional<double>> limits_mps;
  std::vector<int> predecessors;
  std::vector<int> successors;

  [[nodiscard]] const std::vector<int>& links(End end) const {
    return end == End::kStart ? predecessors : successors;
  }
};

struct Section {
  double from_m = 0.0;
  double to_m = 0.0;
  /// From the centre outwards.
  std::vector<Lane> left;
  std::vector<Lane> right;
  Records<Marking> centre_markings;

  [[nodiscard]] const std::vector<Lane>& side_of(int lane) const { return lane > 0 ? left : right; }
};

struct RoadLink {
  std::string id;
  bool is_junction = false;
  std::optional<End> contact;
  int line = 0;
};

/// What a sign or a light says.
struct Meaning {
  Control control = Control::kNone;
  std::optional<double> speed_limit_mps;
  /// The place of its controller among those of the file.
  std::optional<int> group;

  [[nodiscard]] bool matters() const { return control != Control::kNone || speed_limit_mps; }
};

/// A sign or a light that bears on who goes first or how fast, or a reference to one.
struct Signal : Meaning {
  int line = 0;
  double s_m = 0.0;
  /// Whether it is for traffic that goes the way s grows. Absent if it is for both ways.
  std::optional<bool> is_forward;
  /// The lowest and highest lanes of each range that it names.
  std::vector<std::pair<int, int>> lanes;
};

struct Road {
  std::string id;
  int line = 0;
  double length_m = 0.0;
  /// Empty for a road that is in none.
  std::string junction;
  std::optional<Side> drive_on;
  std::optional<RoadLink> predecessor;
  std::optional<RoadLink> successor;
  /// These two are never empty.
  Records<Geometry> plan;
  std::vector<Section> sections;
  Records<Cubic> heights_m;
  Records<Cubic> rolls_rad;
  Records<Cubic> offsets_m;
  /// As stated, or the usual one for its type.
  Records<std::optional<double>> limits_mps;
  std::vector<Signal> signals;

  [[nodiscard]] const std::optional<RoadLink>& link(End end) const {
    return end == End::kStart ? predecessor : successor;
  }
};

struct Connection {
  int line = 0;
  std::string incoming;
  std::string onward;
  std::optional<End> contact;
  std::vector<std::pair<int, int>> lanes;
};

struct Junction {
  std::string id;
  std::vector<Connection> connections;
  /// The connecting roads that it ranks under another.
  std::vector<std::string> minor_roads;
};

struct Document {
  std::string name;
  std::vector<Road> roads;
  std::vector<Junction> junctions;
  std::size_t signal_count = 0;
  MapFeatures features;
  std::optional<Projection> projection;
};

/// Throws InputError, with the element and its line, for what cannot be read past.
Document read(const SourceFile& source, Defects& defects);

}  // namespace fourway::opendrive
