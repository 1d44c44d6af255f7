#include "autonomy/calibration/survey.h"

#include "autonomy/perception/perception.h"

namespace fourway::autonomy {
namespace {

constexpr double kViewsApartM = 2.5;
constexpr std::size_t kMostViews = 240;
constexpr double kPathStepM = 0.5;
/// It has no factor in common with the pattern in which the banks fire.
constexpr std::size_t kEveryBlocks = 5;
constexpr double kFarthestM = 45.0;
constexpr double kLowestUprightM = 0.55;
/// This much to each side and this far is kept, which leaves room for a bad start.
constexpr Vec2 kTrackHalfM{26.0, 2.0};
constexpr double kStraightWithinM = 0.25;
/// A soft car dives and leans by up to a tenth of a degree at these.
constexpr double kSteadyForwardMps2 = 0.3;
constexpr double kSteadySidewaysMps2 = 0.12;
/// A swing of the body has died away after this long.
constexpr double kSettlingS = 0.8;

}  // namespace

Survey::Survey(const hal::VehicleProfile& vehicle)
    : vehicle_(vehicle), geometry_(vehicle.velodyne.calibration, vehicle.velodyne.range_scale) {}

bool Survey::is_full() const { return views_.size() == kMostViews; }

bool Survey::is_steady() const {
  const auto is_steady_over = [&](double from_s, double to_s) {
    const Odometry from = localizer_.before(from_s);
    const Odometry to = localizer_.before(to_s);
    return std::abs(to.speed_mps - from.speed_mps) < kSteadyForwardMps2 * (from_s - to_s) &&
           std::abs(to.speed_mps * to.yaw_rate_radps) < kSteadySidewaysMps2;
  };
  return is_steady_over(kSettlingS, kSettlingS / 2.0) && is_steady_over(kSettlingS / 2.0, 0.0);
}

void Survey::take_view(const hal::SensorFrame& frame) {
  const hal::VelodyneSweep& sweep = *frame.velodyne.value;
  View view{localizer_.before(frame.velodyne.age_s), frame.velodyne_turn_s};
  view.step = path_.size() - 1;
  const auto [sensor, smear] = SweepPose(view.own, vehicle_.velodyne.mount, view.turn_s);
  const Box own_body = vehicle_.body.footprint(view.own.pose);
  height_map_.find_raised(geometry_, sensor, own_body, sweep, smear);
  const std::shared_ptr<const Ground>& ground = height_map_.ground();
  hal::VelodyneSweep sample;
  for (std::size_t i = 0; i < sweep.size(); i += kEveryBlocks) sample.push_back(sweep[i]);
  const std::vector<Vec3> points = hal::points_of(geometry_, sensor, sample, smear);
  const bool has_track = is_steady();
  auto next = points.begin();
  for (const hal::VelodyneBlock& block : sample) {
    for (std::size_t i = 0; i < hal::kLasersPerBank; ++i) {
      if (block.ranges[i] == 0) continue;
      const Vec3 point = *next++;
      const Vec2 away = point.flat() - sensor.origin.flat();
      if (norm(away) > kFarthestM || own_body.contains(point.flat())) continue;
      const std::size_t laser = i + block.first_laser();
      const RawReturn raw{block.azimuth, block.ranges[i], static_cast<std::uint8_t>(laser)};
      if (point.z - (ground ? ground->height_m(away) : 0.0) > kLowestUprightM)
        view.upright.push_back(raw);
      if (has_track && Box{view.own.pose, kTrackHalfM.x, kTrackHalfM.y}.contains(point.flat()))
        view.track.push_back(raw);
    }
  }
  views_.push_back(std::move(view));
}

void Survey::add(const hal::SensorFrame& frame) {
  if (!projection_ && frame.navigation.is_new) projection_.emplace(frame.navigation.value.place);
  if (!projection_ || is_full()) return;
  localizer_.update(frame, *projection_, vehicle_);
  const Vec2 here = localizer_.odometry().pose.position;
  if (path_.empty()) path_.push_back(here);
  if (const double step_m = distance(path_.back(), here); step_m > kPathStepM) {
    length_m_ += step_m;
    path_.push_back(here);
  }
  const bool has_sweep = frame.velodyne.is_new && frame.velodyne.age_s < hal::kStaleS &&
                         frame.navigation.age_s < hal::kStaleS && !localizer_.doubts_fix();
  if (has_sweep &&
      (views_.empty() || distance(views_.back().own.pose.position, here) > kViewsApartM))
    take_view(frame);
}

Survey::Straight Survey::straight_at(const View& view) const {
  // A car that goes nowhere is taken to stand on open ground.
  if (views_.size() == 1) return {kTrackHalfM.x, kTrackHalfM.x};
  Straight straight{0.0, 0.0};
  for (const std::ptrdiff_t way : {-1, 1}) {
    for (auto i = static_cast<std::ptrdiff_t>(view.step); i >= 0 && i < std::ssize(path_);
         i += way) {
      const Vec2 local = view.own.pose.to_local(path_[static_cast<std::size_t>(i)]);
      if (std::abs(local.y) > kStraightWithinM || std::abs(local.x) > kTrackHalfM.x) break;
      straight = {std::max(straight.behind_m, -local.x), std::max(straight.ahead_m, local.x)};
    }
  }
  return straight;
}

}  // namespace fourway::autonomy
