#include "sim/traffic/prefetching.h"

#include <array>

#include "common/math/prefetch.h"

namespace fourway::sim {
namespace {

/// A path names its lanes, and a lane points to its tables. Each of those steps is asked for this
/// many drivers ahead, when the step before it has arrived.
constexpr std::size_t kPathsAhead = 20;
constexpr std::size_t kLanesAhead = 15;
constexpr std::size_t kTablesAhead = 4;
constexpr std::size_t kBatch = 8;
static_assert(kTablesAhead + kBatch < kLanesAhead && kLanesAhead < kPathsAhead);
/// About as far as a driver looks in town.
constexpr double kPrefetchM = 60.0;

template <typename Visit>
[[gnu::always_inline]] inline void for_each_piece_ahead(const Human& human, Visit visit) {
  for (const LanePath::Piece& piece : human.path.pieces()) {
    if (piece.start_m > human.station_m + kPrefetchM) break;
    if (piece.end_m() >= human.station_m) visit(piece, piece.start_m <= human.station_m);
  }
}

/// Each driver's place on its lane is on another page of memory. Asked for together, the pages are
/// looked up side by side.
void prefetch_centres(std::span<const Human> batch) {
  std::array<const Vec2*, 2 * kBatch> wanted{};
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const LanePosition at = batch[i].path.position_at(batch[i].station_m);
    const Curve& centre = batch[i].path.map().lanes[at.lane].centre;
    const std::size_t sample = centre.nearest_sample(at.along_m);
    wanted[2 * i] = &centre.points()[sample == 0 ? 0 : sample - 1];
    wanted[2 * i + 1] = &centre.points()[std::min(sample + 1, centre.size() - 1)];
  }
  for (const Vec2* point : wanted) prefetch(point);
}

}  // namespace

void prefetch_places(std::span<const Human> to_come) {
  if (to_come.size() <= kPathsAhead) return;
  const Human& last = to_come[kPathsAhead];
  prefetch(last.path.pieces().data());
  if (last.gate && last.gate->is_committed) prefetch(std::span(last.gate->gate.crossings));
}

void prefetch_roads_ahead(std::span<const Human> to_come, const Outlook& outlook) {
  if (to_come.size() <= kPathsAhead) return;
  const Roads& roads = outlook.roads;
  prefetch(std::span(to_come[kPathsAhead].path.pieces()));
  prefetch(&to_come[kPathsAhead].plan->speed_mps);
  prefetch(&to_come[kPathsAhead].plan->route);
  for_each_piece_ahead(to_come[kLanesAhead], [&](const LanePath::Piece& piece, bool is_here) {
    roads.prefetch_lane(piece.span.lane);
    if (is_here) prefetch(std::span(&roads.map().lanes[piece.span.lane].centre, 1));
  });
  const Human& next = to_come[kTablesAhead];
  for_each_piece_ahead(next, [&](const LanePath::Piece& piece, bool is_here) {
    const LanePosition at{piece.span.lane,
                          is_here ? piece.along_m(next.station_m) : piece.span.from_m};
    prefetch(&roads.bend_speed_mps(at));
    prefetch(roads.forks(at.lane));
    outlook.occupancy.prefetch_lane(at.lane);
  });
  if (to_come.size() % kBatch == 0) prefetch_centres(to_come.subspan(kTablesAhead, kBatch));
}

}  // namespace fourway::sim
