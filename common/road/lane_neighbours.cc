#include "common/road/lane_neighbours.h"

#include "common/road/lane_index.h"
#include "common/road/lane_spline.h"

namespace fourway {
namespace {

/// Two cars on lanes this far apart keep a metre between them, with some to spare.
constexpr double kPassingSpacingM = 3.55;
/// Lanes that run the same way nearer than this cross or merge, and are not side by side.
constexpr double kLeastSpacingM = 1.0;
constexpr double kMisplacedM = 2.0;
constexpr double kSmallestPushM = 0.02;
constexpr double kAlongsideCosine = 0.7;
/// A push fades over this many samples, so that it adds little curvature.
constexpr std::size_t kFadeSamples = 14;
constexpr int kSpreadPasses = 3;
/// A strip this narrow between two lanes is an error of survey, not a median.
constexpr double kWidestSeamM = 1.6;

LaneSection find_neighbours(const Lanes& lanes, const LaneIndex& index, LaneId id,
                            std::size_t sample) {
  const Lane& lane = lanes[id];
  const Pose here = lane.centre.sample(sample);
  LaneSection section;
  for (const LaneMatch& match : index.near(lanes, here.position, LaneIndex::kReachM)) {
    const Lane& other = lanes[match.lane];
    if (match.lane == id || other.from_area != lane.from_area || !match.at.is_abreast()) continue;
    const Pose there = other.centre.pose_at(match.at.along_m);
    const double alignment = dot(here.direction, there.direction);
    const double left_m = here.to_local(there.position).y;
    // An oncoming lane that was surveyed on top of this one, or just to its right, belongs on the
    // left.
    const bool is_misplaced = alignment < 0.0 && left_m > -kMisplacedM && left_m < kLeastSpacingM;
    const double spacing_m = is_misplaced ? left_m : match.at.distance_m;
    if (std::abs(alignment) < kAlongsideCosine || (spacing_m < kLeastSpacingM && !is_misplaced))
      continue;
    const Side side = left_m > 0.0 || is_misplaced ? Side::kLeft : Side::kRight;
    std::optional<Neighbour>& nearest = section.edge(side).neighbour;
    if (!nearest || spacing_m < nearest->spacing_m) {
      nearest = Neighbour{match.position(), spacing_m, alignment < 0.0};
    }
  }
  return section;
}

/// Raises `pushes_m` round one sample to a smooth hill of the given height.
void raise_hill(std::vector<double>& pushes_m, std::size_t sample, double height_m) {
  const std::size_t end = std::min(sample + kFadeSamples, pushes_m.size());
  for (std::size_t i = sample - std::min(sample, kFadeSamples); i < end; ++i) {
    const double away = std::abs(static_cast<double>(i) - static_cast<double>(sample));
    pushes_m[i] = std::max(pushes_m[i], height_m * smooth_step(1.0 - away / kFadeSamples));
  }
}

/// The lane's centre line, moved away from its neighbours by half of what the gap lacks.
std::optional<Curve> pushed_centre(const Lanes& lanes, const LaneIndex& index, LaneId id) {
  const Lane& lane = lanes[id];
  std::vector<double> leftward_m(lane.centre.size(), 0.0);
  std::vector<double> rightward_m(lane.centre.size(), 0.0);
  bool is_pushed = false;
  for (std::size_t i = 0; i < lane.centre.size(); ++i) {
    const LaneSection section = find_neighbours(lanes, index, id, i);
    for (const Side side : {Side::kLeft, Side::kRight}) {
      const std::optional<Neighbour>& neighbour = section.edge(side).neighbour;
      if (!neighbour) continue;
      const double push_m = (kPassingSpacingM - neighbour->spacing_m) / 2.0;
      if (push_m < kSmallestPushM) continue;
      raise_hill(side == Side::kLeft ? rightward_m : leftward_m, i, push_m);
      is_pushed = true;
    }
  }
  if (!is_pushed) return std::nullopt;
  std::vector<Vec2> points;
  for (std::size_t i = 0; i < lane.centre.size(); ++i) {
    points.push_back(lane.centre.sample(i).to_world(Vec2{0.0, leftward_m[i] - rightward_m[i]}));
  }
  limit_curvature(points, kTightestLaneRadiusM);
  return Curve(points);
}

double half_width_m(const Lanes& lanes, const Lane& lane, const std::optional<Neighbour>& beside) {
  if (!beside) return lane.width_m / 2.0;
  const double both_widths_m = lane.width_m + lanes[beside->abreast.lane].width_m;
  const double gap_m = beside->spacing_m - both_widths_m / 2.0;
  // A wider strip is paved less and less, so that the edge has no step in it.
  const double paved_m = std::min(gap_m, std::max(2.0 * kWidestSeamM - gap_m, 0.0));
  return lane.width_m * (0.5 + paved_m / both_widths_m);
}

}  // namespace

void spread_lanes(Lanes& lanes) {
  for (int pass = 0; pass < kSpreadPasses; ++pass) {
    const LaneIndex index(lanes);
    std::vector<std::pair<LaneId, Curve>> moved;
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      const auto id = static_cast<LaneId>(i);
      if (auto centre = pushed_centre(lanes, index, id)) moved.emplace_back(id, *std::move(centre));
    }
    if (moved.empty()) return;
    for (auto& [id, centre] : moved) lanes[id].centre = std::move(centre);
  }
}

void link_neighbours(Lanes& lanes) {
  const LaneIndex index(lanes);
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    const auto id = static_cast<LaneId>(i);
    Lane& lane = lanes[id];
    for (std::size_t sample = 0; sample < lane.centre.size(); ++sample) {
      LaneSection section = find_neighbours(lanes, index, id, sample);
      section.left.half_width_m = half_width_m(lanes, lane, section.left.neighbour);
      section.right.half_width_m = half_width_m(lanes, lane, section.right.neighbour);
      lane.sections.push_back(section);
    }
  }
}

}  // namespace fourway
