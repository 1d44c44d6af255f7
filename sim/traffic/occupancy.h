#pragma once

#include <cstdint>
#include <vector>

#include "common/math/prefetch.h"
#include "common/road/road_map.h"
#include "sim/body/body.h"
#include "sim/traffic/road_user.h"

namespace fourway::sim {

/// A driver who looks for a gap takes anything slower than this to be standing.
inline constexpr double kStandingMps = 0.3;

/// Something that takes up a stretch of one lane.
struct Occupant {
  enum class Kind : std::uint8_t {
    /// Travels along the lane, or stands in it. Drivers behind follow it.
    kLeader,
    /// Lies across the lane. Drivers brake only so as not to hit it.
    kIntruder,
    /// Not there yet, but a driver has set off across this stretch.
    kClaim,
    /// Not there yet, but taken for a detour or by a person crossing. Drivers wait before it.
    kReserved,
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
  /// Those who are lower than this go under it.
  double base_m = 0.0;

  [[nodiscard]] bool is_there() const { return kind == Kind::kLeader || kind == Kind::kIntruder; }
};

/// Who is on each lane in one tick. Its cost depends on the traffic, not on the size of the map.
class Occupancy {
 public:
  void clear(std::size_t lane_count) {
    newest_.resize(lane_count, kNone);
    is_claimed_.resize(lane_count);
    for (const Entry& entry : entries_) {
      newest_[index_of(entry.occupant.span.lane)] = kNone;
      is_claimed_[index_of(entry.occupant.span.lane)] = 0;
    }
    entries_.clear();
  }

  void add(const Occupant& occupant) {
    std::uint32_t& newest = newest_[index_of(occupant.span.lane)];
    entries_.push_back({occupant, newest});
    newest = static_cast<std::uint32_t>(entries_.size() - 1);
    if (occupant.kind == Occupant::Kind::kClaim) is_claimed_[index_of(occupant.span.lane)] = 1;
  }

  [[nodiscard]] bool has_claim_on(LaneId lane) const { return is_claimed_[index_of(lane)] != 0; }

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

  /// Visits those that a vehicle would meet between two stations, each with the station of its
  /// tail.
  template <typename Visit>
  void for_each_on_path(const RoadUser& user, double from_m, double to_m, Visit visit) const {
    for (const LanePath::Piece& piece : user.path.pieces()) {
      if (piece.start_m > to_m) break;
      if (piece.end_m() < from_m) continue;
      for_each_in(piece.between(from_m, to_m), user.id, [&](const Occupant& other) {
        if (other.base_m <= user.body.height_m) visit(other, piece.station_m(other.span.from_m));
      });
    }
  }

  void prefetch_lane(LaneId lane) const {
    if (const std::uint32_t i = newest_[index_of(lane)]; i != kNone)
      prefetch(std::span(&entries_[i], 1));
  }

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;
  struct Entry {
    Occupant occupant;
    std::uint32_t older;
  };

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> newest_;
  std::vector<std::uint8_t> is_claimed_;
};

/// Enters a vehicle on the lanes of its path.
void add_along_path(const RoadUser& user, Occupancy& occupancy);

/// Whether a vehicle is in a crossing that another is in, or has claimed.
bool shares_a_crossing(const RoadUser& user, const Occupancy& occupancy);

/// Whether a vehicle will get to a stretch within `needed_s`, or could not stop before it with
/// ease. One whose nose is in it already is not coming.
bool is_anyone_coming(const RoadMap& map, const LaneSpan& span, double needed_s, BodyId self,
                      const Occupancy& occupancy);

/// Whether a stretch is empty, and can be reserved without alarming anyone.
bool can_reserve(const RoadMap& map, const LaneSpan& span, double needed_s, BodyId self,
                 const Occupancy& occupancy);

/// The stretches of lane on which a car would brush against a body that keeps to no lane of its
/// own.
std::vector<Occupant> occupants_for(const RoadMap& map, const Body& body);

}  // namespace fourway::sim
