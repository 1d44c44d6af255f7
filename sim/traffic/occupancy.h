#pragma once

#include <cstdint>
#include <vector>

#include "common/road/road_map.h"
#include "sim/world/body.h"

namespace fourway::sim {

struct RoadUser;

/// Something that takes up a stretch of one lane.
struct Occupant {
  enum class Kind : std::uint8_t {
    /// Travels along the lane, or stands in it. Drivers behind follow it.
    kLeader,
    /// Lies across the lane. Drivers brake only so as not to hit it.
    kIntruder,
    /// Not there yet, but a driver has set off across this stretch.
    kClaim,
  };

  LaneSpan span;
  Kind kind = Kind::kLeader;
  BodyId body{};
  /// Along the lane.
  double speed_mps = 0.0;
  /// Null for what keeps to no path here, so that nobody can tell where it is going.
  const RoadUser* user = nullptr;
  /// For a claim: when the driver will have left the stretch, at its present speed.
  double gone_in_s = kInfinity;
};

/// Who is on each lane in one tick. Its cost depends on the traffic, not on the size of the map.
class Occupancy {
 public:
  void clear(std::size_t lane_count) {
    newest_.resize(lane_count, kNone);
    for (const Entry& entry : entries_) newest_[index_of(entry.occupant.span.lane)] = kNone;
    entries_.clear();
  }

  void add(const Occupant& occupant) {
    std::uint32_t& newest = newest_[index_of(occupant.span.lane)];
    entries_.push_back({occupant, newest});
    newest = static_cast<std::uint32_t>(entries_.size() - 1);
  }

  /// Visits those, other than `self`, that overlap `span`.
  template <typename Visit>
  void for_each_in(const LaneSpan& span, BodyId self, Visit visit) const {
    for (std::uint32_t i = newest_[index_of(span.lane)]; i != kNone; i = entries_[i].older) {
      const Occupant& occupant = entries_[i].occupant;
      if (occupant.body != self && occupant.span.to_m >= span.from_m &&
          occupant.span.from_m <= span.to_m) {
        visit(occupant);
      }
    }
  }

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;
  struct Entry {
    Occupant occupant;
    std::uint32_t older;
  };

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> newest_;
};

/// Enters a vehicle on the lanes of its path.
void add_along_path(const RoadUser& user, Occupancy& occupancy);

/// Whether a vehicle is in a crossing that another is in, or has claimed.
bool shares_a_crossing(const RoadUser& user, const Occupancy& occupancy);

/// The stretches of lane on which a car would brush against a body that keeps to no lane of its
/// own.
std::vector<Occupant> occupants_for(const RoadMap& map, const Body& body);

}  // namespace fourway::sim
