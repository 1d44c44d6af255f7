#include "autonomy/perception/overhead_view.h"

#include <algorithm>

namespace fourway::autonomy {
namespace {

constexpr int kGroundColumnStep = 4;
constexpr std::size_t kLeastGroundPoints = 8;
constexpr double kLowFraction = 0.25;
constexpr double kHighFraction = 0.9;

/// What is lower cannot be told from a kerb, or from the error of the ground, which grows with
/// range.
constexpr double kRaisedM = 0.25;
constexpr double kRaisedPerM = 0.015;
/// An upright whose foot is higher is a branch, or a wrong match in the sky.
constexpr double kHighestFootM = 1.4;
constexpr double kSameUprightPx = 1.0;
constexpr int kLongestHoleRows = 3;
constexpr int kLeastRows = 4;
constexpr double kLeastUprightM = 0.15;
/// A cell needs uprights in so many columns.
constexpr std::ptrdiff_t kLeastColumns = 2;

class Cloud {
 public:
  Cloud(const StereoRig& rig, const Disparities& disparities, const Frame3& sensor)
      : rig_(&rig),
        disparities_(&disparities),
        sensor_(sensor),
        least_px_(rig.point_at({}, 1.0).x / rig.reach_m()) {}

  [[nodiscard]] int columns() const { return disparities_->width(); }
  [[nodiscard]] int rows() const { return disparities_->height(); }
  /// Nothing if it is unknown, or out of reach.
  [[nodiscard]] std::optional<double> disparity_px(int x, int y) const {
    const double found_px = disparities_->at(x, y) / double{kDisparityUnitsPerPx};
    return found_px >= least_px_ ? std::optional(found_px) : std::nullopt;
  }
  /// The place is measured from the sensor, and the height from the plane of the wheels.
  [[nodiscard]] Vec3 point(int x, int y, double disparity_px) const {
    return sensor_.rotate(
               rig_->point_at({static_cast<double>(x), static_cast<double>(y)}, disparity_px)) +
           Vec3{0.0, 0.0, sensor_.origin.z};
  }

 private:
  const StereoRig* rig_;
  const Disparities* disparities_;
  Frame3 sensor_;
  double least_px_;
};

Ground ground_of(const Cloud& cloud) {
  GroundSamples samples;
  std::vector<std::vector<std::pair<float, float>>> bins(samples.bins.size());
  for (int y = 0; y < cloud.rows(); ++y) {
    for (int x = 0; x < cloud.columns(); x += kGroundColumnStep) {
      const std::optional<double> disparity_px = cloud.disparity_px(x, y);
      if (!disparity_px) continue;
      const Vec3 point = cloud.point(x, y, *disparity_px);
      bins[GroundSamples::bin_of(point.flat())].emplace_back(point.z, norm(point.flat()));
    }
  }
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    auto& points = bins[bin];
    if (points.size() < kLeastGroundPoints) continue;
    for (const double fraction : {kLowFraction, kLowFraction, kHighFraction}) {
      const auto nth = points.begin() +
                       static_cast<std::ptrdiff_t>(fraction * static_cast<double>(points.size()));
      std::nth_element(points.begin(), nth, points.end());
      samples.add(bin, nth->second, nth->first);
    }
  }
  return Ground(samples);
}

/// Raised pixels of one column that have about one disparity.
struct Upright {
  int foot_y = 0;
  int top_y = 0;
  int rows = 0;
  double sum_px = 0.0;

  [[nodiscard]] double disparity_px() const { return sum_px / rows; }
  [[nodiscard]] bool goes_on_to(int y, double next_px) const {
    return rows > 0 && top_y - y <= kLongestHoleRows + 1 &&
           std::abs(next_px - disparity_px()) < kSameUprightPx;
  }
};

double above_m(const Ground& ground, Vec3 point) { return point.z - ground.height_m(point.flat()); }

/// From the foot of the picture up.
std::vector<Upright> uprights_in(const Cloud& cloud, const Ground& ground, int x) {
  std::vector<Upright> uprights;
  for (int y = cloud.rows() - 1; y >= 0; --y) {
    const std::optional<double> disparity_px = cloud.disparity_px(x, y);
    if (!disparity_px) continue;
    if (uprights.empty() || !uprights.back().goes_on_to(y, *disparity_px)) {
      const Vec3 point = cloud.point(x, y, *disparity_px);
      if (above_m(ground, point) < kRaisedM + kRaisedPerM * norm(point.flat())) continue;
      uprights.push_back({y, y});
    }
    Upright& upright = uprights.back();
    upright = {upright.foot_y, y, upright.rows + 1, upright.sum_px + *disparity_px};
  }
  return uprights;
}

/// One for each upright, in no order.
std::vector<RaisedCell> cells_of(const Cloud& cloud, const Ground& ground, Vec2 sensor) {
  std::vector<RaisedCell> cells;
  for (int x = 0; x < cloud.columns(); ++x) {
    for (const Upright& upright : uprights_in(cloud, ground, x)) {
      if (upright.rows < kLeastRows) continue;
      const Vec3 foot = cloud.point(x, upright.foot_y, upright.disparity_px());
      const double foot_m = above_m(ground, foot);
      const double tall_m = cloud.point(x, upright.top_y, upright.disparity_px()).z - foot.z;
      if (foot_m > kHighestFootM || tall_m < kLeastUprightM) continue;
      const Vec2 place = sensor + foot.flat();
      cells.push_back({CellIndex::of(place).key(), place, foot_m + tall_m, true});
    }
  }
  return cells;
}

}  // namespace

OverheadView::OverheadView(const StereoRig& rig, const Disparities& disparities,
                           const Frame3& sensor) {
  const Cloud cloud(rig, disparities, sensor);
  const auto ground = std::make_shared<const Ground>(ground_of(cloud));
  if (!ground->is_level()) relief = ground;
  std::vector<RaisedCell> cells = cells_of(cloud, *ground, sensor.origin.flat());
  std::stable_sort(cells.begin(), cells.end(), [](const RaisedCell& a, const RaisedCell& b) {
    return std::pair{a.key, -a.top_m} < std::pair{b.key, -b.top_m};
  });
  for (auto first = cells.begin(); first != cells.end();) {
    const auto end = std::find_if(first, cells.end(),
                                  [&](const RaisedCell& cell) { return cell.key != first->key; });
    if (end - first >= kLeastColumns) raised.push_back(*first);
    first = end;
  }
}

}  // namespace fourway::autonomy
