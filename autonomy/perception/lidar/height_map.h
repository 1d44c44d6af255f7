#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "autonomy/perception/lidar/cell.h"
#include "autonomy/perception/lidar/point_kernel.h"
#include "common/math/box.h"
#include "common/math/scratch.h"

namespace fourway::autonomy {

/// A cell with returns from above the ground.
struct RaisedCell {
  CellKey key{};
  /// The lowest of those returns, which for an upright thing lies on its face. On uneven ground
  /// one that a kerb could have given is taken only if there is no other.
  Vec2 point;
  double top_m = 0.0;
  /// Whether it is steep and tall enough. A car's roof or a slope is raised without being either.
  bool is_obstacle = false;
};

enum class PointLabel : std::uint8_t { kNeither = 0, kGround = 1, kObstacle = 2 };

/// The paper's height-difference map, on heights above the estimated ground: an obstacle is 25 cm
/// tall, at a slope of 45 degrees or more. Where the ground all round is level, anything that
/// stands out of it is one too, and elsewhere a bump is. Ground that was level is not estimated
/// again for as long as that explains the sweep.
class HeightMap {
 public:
  /// The raised cells of one sweep, in order of key. Returns within `own_body` are the car itself.
  std::vector<RaisedCell> find_raised(const hal::VelodyneGeometry& geometry, const Frame3& sensor,
                                      const Box& own_body, const hal::VelodyneSweep& sweep,
                                      const hal::Smear& smear = {});
  /// The same for returns that are points already, in the sensor's frame and stored laser by laser.
  /// `labels` gets what was made of each.
  std::vector<RaisedCell> find_raised(const Frame3& sensor, const Box& own_body,
                                      std::span<const Vec3> cloud, std::vector<PointLabel>& labels);
  /// The middles of the nearby cells in which the latest sweep's ground stepped up by a kerb's
  /// height, and no obstacle stood.
  [[nodiscard]] std::vector<Vec2> find_kerbs(Vec2 sensor);
  /// Under the latest sweep, and shared with snapshots. Null if it was level.
  [[nodiscard]] const std::shared_ptr<const Ground>& ground() const { return ground_; }

 private:
  struct Column {
    std::int32_t cell;
    std::int32_t lowest;
    std::int32_t highest;
    std::int32_t returns;
    float column;
    float row;
    /// Of the return that gave the place. The least is taken.
    std::int32_t rank = std::numeric_limits<std::int32_t>::max();
    bool is_obstacle = false;
    bool is_own_body = false;
    bool is_real = false;
    bool is_bump = false;

    [[nodiscard]] Vec2 from_corner_m() const { return Vec2{column, row} * kCellM; }
  };
  struct Workspace {
    GroundSamples samples;
    GroundTiles ground;
    PackedPoints points;
    std::vector<Places> placed;
    /// For each cell, the lowest level, and 1 + its place in `columns` if it has one.
    std::vector<std::uint8_t> lowest;
    std::vector<std::uint16_t> slots;
    std::vector<Column> columns;
  };

  std::vector<RaisedCell> find_raised(const Returns& returns, CellIndex first, const Box& own_body);
  PointLabel label(const Places& places, std::size_t lane);
  void find_columns(const Returns& returns, Vec2 corner, const Box& own_body);
  bool is_explained_by_level_ground();
  void clear();
  void accumulate();
  void add_bumps(const Returns& returns);
  /// `place` is in cells.
  void add_bump(Vec2 place, double height_m);
  bool is_confirmed(const Column& column);
  bool is_by_obstacle(std::int32_t cell);
  bool is_steep(const Column& column);
  bool overhangs(const Column& column);
  bool lies_on_level_ground(const Column& column);

  Scratch<Workspace> work_;
  bool was_level_ = false;
  std::shared_ptr<const Ground> ground_;
};

}  // namespace fourway::autonomy
