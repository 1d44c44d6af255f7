#pragma once

#include <utility>

#include "autonomy/pilot/offset_line.h"
#include "autonomy/planner/road/problem.h"
#include "common/math/polygon.h"

namespace fourway::autonomy {

inline constexpr double kRowM = OffsetLine::kStepM;
/// A plan covers at least this long, and candidates are compared by their progress in it.
inline constexpr double kPlanHorizonS = 8.0;

/// The route's centre line at one station.
struct Row {
  Pose pose;
  double curvature_per_m = 0.0;
  const Lane* lane = nullptr;
  LanePosition position;
  const LaneSection* section = nullptr;
  /// The offsets of the kerbs that have been seen on its two sides.
  double left_kerb_m = kInfinity;
  double right_kerb_m = -kInfinity;
};

/// A fixed point, by its station and its offset to the left.
struct Fixture {
  double station_m = 0.0;
  double left_m = 0.0;
  const FixedPoint* source = nullptr;
};

/// The frame that the planner works in (Werling and others, 2010): stations along the route, and
/// offsets to its left. Rows lie at whole multiples of `kRowM`, from behind the tail to as far as
/// the car could get in a plan's time, so that successive plans share them.
class Reference {
 public:
  /// Nothing further from the route than this is looked at.
  static constexpr double kReachM = 8.5;

  explicit Reference(const Problem& problem);

  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  [[nodiscard]] const Row& operator[](std::size_t row) const { return rows_[row]; }
  [[nodiscard]] double station_m(std::size_t row) const {
    return start_m_ + static_cast<double>(row) * kRowM;
  }
  /// The last row at or before a station, within those that there are.
  [[nodiscard]] std::size_t row_at(double station_m) const {
    return static_cast<std::size_t>(
        std::clamp((station_m - start_m_) / kRowM, 0.0, static_cast<double>(size() - 1)));
  }
  /// The last row that the front axle has passed.
  [[nodiscard]] std::size_t here() const { return here_; }
  /// In order of station.
  [[nodiscard]] const std::vector<Fixture>& fixtures() const { return fixtures_; }
  /// How far the front axle may be to one side with the body still in its lane.
  [[nodiscard]] double room_m(std::size_t row, Side side) const {
    return std::max(rows_[row].section->edge(side).half_width_m - half_width_m_, 0.0);
  }

  /// Calls `visit(station_m, left_m)` each time that the route passes near a point.
  template <typename Visit>
  void for_each_abreast(Vec2 point, Visit visit) const {
    if (!bounds_.contains(point)) return;
    const auto is_ahead_of = [&](std::size_t row) {
      return rows_[row].pose.to_local(point).x >= 0.0;
    };
    bool was_ahead = is_ahead_of(0);
    for (std::size_t first = 0; first + 1 < size(); first += kStrideRows) {
      std::size_t high = std::min(first + kStrideRows, size() - 1);
      const bool is_ahead = is_ahead_of(high);
      if (!std::exchange(was_ahead, is_ahead) || is_ahead) continue;
      while (!is_ahead_of(high - 1)) --high;
      const std::size_t low = high - 1;
      const Vec2 before = rows_[low].pose.to_local(point);
      const Vec2 after = rows_[high].pose.to_local(point);
      const double fraction = before.x / (before.x - after.x);
      if (std::abs(after.y) < kReachM)
        visit(station_m(low) + fraction * kRowM, mix(before.y, after.y, fraction));
    }
  }

 private:
  /// No route turns by a right angle in fewer.
  static constexpr std::size_t kStrideRows = 4;

  void find_kerbs(std::span<const Vec2> steps);

  double start_m_;
  double half_width_m_;
  std::size_t here_ = 0;
  std::vector<Row> rows_;
  Bounds bounds_;
  std::vector<Fixture> fixtures_;
};

}  // namespace fourway::autonomy
