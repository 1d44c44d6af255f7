#pragma once

#include <array>

#include "common/maps/opendrive/lane_links.h"

namespace fourway::sim::openscenario {

/// The place of a road among those of its file.
enum class RoadId : std::uint32_t {};

/// A point in OpenDRIVE's coordinates.
struct RoadPlace {
  RoadId road{};
  int lane = 0;
  double s_m = 0.0;
  /// From the middle of the lane, to the left as s grows.
  double offset_m = 0.0;
};

/// A stretch of one road. It runs against s if `to_m` is the lesser.
struct RouteLeg {
  RoadId road{};
  bool is_forward = true;
  double from_m = 0.0;
  double to_m = 0.0;

  [[nodiscard]] double length_m() const { return std::abs(to_m - from_m); }
};
using Route = std::vector<RouteLeg>;

/// A map as its file has it, with every lane and connecting road, since scenarios speak of those.
class RoadFrames {
 public:
  /// From one lane at the end of a section, to another.
  struct Link {
    int from_lane = 0;
    opendrive::SectionEnd to;
    int to_lane = 0;

    [[nodiscard]] RoadId road() const { return static_cast<RoadId>(to.road); }
    [[nodiscard]] bool is_forward() const { return to.end == opendrive::End::kStart; }
  };

  /// Open ground.
  RoadFrames() = default;
  /// Throws InputError.
  explicit RoadFrames(const SourceFile& map);

  [[nodiscard]] std::optional<RoadId> find(std::string_view id) const;
  [[nodiscard]] const opendrive::Road& road(RoadId id) const { return roads_[index_of(id)]; }
  [[nodiscard]] std::size_t size() const { return roads_.size(); }
  [[nodiscard]] bool has_lane(const RoadPlace& place) const;
  /// Whether the traffic on that side of a road goes the way s grows.
  [[nodiscard]] bool runs_forward(RoadId id, int lane) const;
  [[nodiscard]] double t_m(const RoadPlace& place) const;
  /// It points the way s grows.
  [[nodiscard]] Pose pose(const RoadPlace& place) const;
  /// From the nearest lane for cars.
  [[nodiscard]] RoadPlace place_at(RoadId id, double s_m, double t_m) const;
  /// In a lane for cars; in one of any kind.
  [[nodiscard]] bool is_in_a_lane(const RoadPlace& place) const;
  [[nodiscard]] bool is_on_road(const RoadPlace& place) const;
  /// On the road that fits best, which is `before` while the pose is on that.
  [[nodiscard]] std::optional<RoadPlace> locate(const Pose& pose,
                                                const std::optional<RoadPlace>& before) const;

  /// The links by which a road is left.
  [[nodiscard]] const std::vector<Link>& exits(RoadId id, bool is_forward) const;
  /// Goes on along a lane by a distance in s, straight on at junctions unless `route` says
  /// otherwise. Returns false if it came to the lane's end.
  bool advance(RoadPlace& place, bool& is_forward, double distance_m, const Route* route) const;

 private:
  struct Mark {
    Vec2 position;
    RoadId road{};
    double s_m = 0.0;
  };

  [[nodiscard]] std::size_t section_of(const RoadPlace& place) const;
  [[nodiscard]] std::pair<RoadPlace, double> project(const Pose& pose, RoadId id, double s_m) const;
  [[nodiscard]] const Link* choose(const std::vector<Link>& links, const RoadPlace& place,
                                   bool is_forward, const Route* route) const;

  std::vector<opendrive::Road> roads_;
  /// By road, section and end.
  std::vector<std::vector<std::array<std::vector<Link>, 2>>> links_;
  /// Points along the reference lines, from which a search starts.
  std::vector<Mark> marks_;
};

}  // namespace fourway::sim::openscenario
