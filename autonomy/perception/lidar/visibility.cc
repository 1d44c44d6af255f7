#include "autonomy/perception/lidar/visibility.h"

#include "common/math/bearing.h"

namespace fourway::autonomy {
namespace {

constexpr int kBins = Visibility::kBearings;
constexpr double kBinRad = 2.0 * kPi / kBins;
constexpr int kShadowSteps = 64;
constexpr double kShadowStepM = Visibility::kFarthestM / kShadowSteps;
/// A car shows if it can be seen down to this height, and a thing counts as one from this tall.
constexpr double kCarShowsFromM = 0.85;
constexpr double kCarTallM = 1.0;
/// A face must be hit over this much of its height to make an obstacle.
constexpr double kShowingHeightM = 0.35;
/// Low things are sure to show only out to this fraction of the reach for cars.
constexpr double kLowReachFraction = 0.35;
/// What is lower cannot be the lower part of a road user that the beams above have missed.
constexpr double kHidesLegsM = 0.5;
/// Further out the ground is a guess, and a hedge may be taken for it.
constexpr double kGroundShowsWithinM = 45.0;
constexpr double kBehindFaceM = 0.3;
constexpr double kCellReachM = 0.7 * kCellM;
/// A block with fewer returns than this is from a sensor that is covered or failing: even on an
/// empty plain, half of the upper bank meets the ground.
constexpr int kLeastReturns = 4;
/// Blocks do not fall evenly into bins, so a little less than all counts as all.
constexpr double kFullCoverage = 0.9;

std::size_t wrapped(int bin) {
  return static_cast<std::uint32_t>(bin + kBins) % std::uint32_t{kBins};
}

std::uint64_t steps_below(double range_m) {
  const double steps = range_m / kShadowStepM;
  return steps >= kShadowSteps ? UINT64_MAX
                               : (std::uint64_t{1} << static_cast<unsigned>(steps)) - 1;
}

bool has_returns(const hal::VelodyneBlock& block) {
  std::uint16_t returns = 0;
  for (const std::uint16_t range : block.ranges)
    returns = static_cast<std::uint16_t>(returns + (range != 0 ? 1 : 0));
  return returns >= kLeastReturns;
}

}  // namespace

Visibility::Visibility(const hal::VelodyneGeometry& geometry, const Frame3& sensor,
                       const hal::VelodyneSweep& sweep, std::span<const RaisedCell> raised)
    : Visibility(geometry.lowest_elevation_rad(), sensor, raised) {
  measure_coverage(geometry, sensor, sweep);
}

Visibility::Visibility(double lowest_elevation_rad, const Frame3& sensor,
                       std::span<const RaisedCell> raised)
    : origin_(sensor.origin.flat()),
      height_m_(sensor.origin.z),
      steepest_slope_(portable::tan(-lowest_elevation_rad)) {
  constexpr auto kOpenM = static_cast<float>(kFarthestM);
  bearings_.fill({kOpenM, kOpenM, kOpenM, kOpenM, 0});
  for (const RaisedCell& cell : raised) cast_shadow(cell);
}

/// The lasers of a block point several degrees apart, so a lost packet thins out the data over all
/// those bearings instead of leaving one gap.
void Visibility::measure_coverage(const hal::VelodyneGeometry& geometry, const Frame3& sensor,
                                  const hal::VelodyneSweep& sweep) {
  const auto forward = static_cast<int>(bearing_bin(sensor.forward.flat(), kBearings));
  std::array<int, kBearings> blocks{};
  int upper_blocks = 0;
  for (const hal::VelodyneBlock& block : sweep) {
    if (block.bank != hal::Bank::kUpper) continue;
    ++upper_blocks;
    if (!has_returns(block)) continue;
    ++blocks[wrapped(forward - block.azimuth * kBins / hal::kAzimuthUnitsPerTurn % kBins)];
  }
  const int spread = static_cast<int>(geometry.widest_rotation_rad() / kBinRad) + 1;
  const double covered = hal::covered_fraction(sweep);
  if (upper_blocks == 0 || covered == 0.0) return bearings_.fill({});
  const double expected = kFullCoverage * upper_blocks / covered * (2 * spread + 1) / kBins;
  int arrived = 0;
  for (int bin = -spread; bin <= spread; ++bin) arrived += blocks[wrapped(bin)];
  for (int bin = 0; bin < kBins; ++bin) {
    // An obstacle needs two lasers, and each is lost independently.
    const double reach_m = kFarthestM * square(std::min(arrived / expected, 1.0));
    bearings_[wrapped(bin)].reach_m = static_cast<float>(reach_m);
    arrived += blocks[wrapped(bin + spread + 1)] - blocks[wrapped(bin - spread)];
  }
}

void Visibility::follow(const Ground& ground, double highest_elevation_rad) {
  constexpr std::size_t kBearingsAtOnce = 10;
  constexpr int kSteps = 16;
  is_on_level_ground_ = false;
  const double highest_slope = portable::tan(highest_elevation_rad);
  for (std::size_t first = 0; first < kBearings; first += kBearingsAtOnce) {
    const Vec2 way = direction_of((static_cast<double>(first) + kBearingsAtOnce / 2.0) * kBinRad);
    double horizon_slope = -kInfinity;
    double reach_m = 0.0;
    for (int step = 1; step <= kSteps; ++step) {
      const double range_m = kFarthestM * step / kSteps;
      const double ground_slope = (ground.height_m(way * range_m) - height_m_) / range_m;
      const double car_slope = ground_slope + kCarShowsFromM / range_m;
      if (car_slope < horizon_slope || car_slope > highest_slope) break;
      horizon_slope = std::max(horizon_slope, ground_slope);
      reach_m = range_m;
    }
    for (Bearing& bearing : std::span(bearings_).subspan(first, kBearingsAtOnce))
      bearing.reach_m = std::min(bearing.reach_m, static_cast<float>(reach_m));
  }
}

void Visibility::limit_reach(const std::function<double(Vec2)>& reach_m) {
  for (std::size_t bin = 0; bin < kBearings; ++bin) {
    const Vec2 way = direction_of((static_cast<double>(bin) + 0.5) * kBinRad);
    bearings_[bin].reach_m = std::min(bearings_[bin].reach_m, static_cast<float>(reach_m(way)));
  }
}

void Visibility::cast_shadow(const RaisedCell& cell) {
  const Vec2 ray = cell.point - origin_;
  const double range_m = std::max(norm(ray), kCellM);
  std::uint64_t shadow = 0;
  if (cell.top_m > kCarShowsFromM) {
    const double clears_m = cell.top_m < height_m_
                                ? range_m * (height_m_ - kCarShowsFromM) / (height_m_ - cell.top_m)
                                : kInfinity;
    shadow = steps_below(clears_m) & ~steps_below(range_m + kShadowStepM / 2.0);
  }
  const auto tall_m = static_cast<float>(cell.top_m > kHidesLegsM ? range_m : kFarthestM);
  const auto high_m = static_cast<float>(cell.top_m > kCarTallM ? range_m : kFarthestM);
  const double middle = coarse_turns(ray) * kBins + kBins;
  const double half = kCellReachM / (range_m * kBinRad);
  for (int bin = static_cast<int>(middle - half); bin <= static_cast<int>(middle + half); ++bin) {
    Bearing& bearing = bearings_[wrapped(bin)];
    bearing.first_raised_m = std::min(bearing.first_raised_m, static_cast<float>(range_m));
    bearing.first_tall_m = std::min(bearing.first_tall_m, tall_m);
    bearing.first_over_rails_m = std::min(bearing.first_over_rails_m, high_m);
    bearing.shadows |= shadow;
  }
}

const Visibility::Bearing& Visibility::towards(Vec2 point) const {
  return bearings_[bearing_bin(point - origin_, kBearings)];
}

double Visibility::reach_m(Vec2 point) const { return towards(point).reach_m; }

bool Visibility::could_see_car_at(Vec2 point) const {
  const Bearing& bearing = towards(point);
  const double range_m = distance(point, origin_);
  return range_m < bearing.reach_m &&
         (bearing.shadows >> static_cast<unsigned>(range_m / kShadowStepM) & 1U) == 0;
}

bool Visibility::is_in_the_open(Vec2 point) const {
  return (towards(point).shadows & steps_below(distance(point, origin_))) == 0;
}

bool Visibility::saw_through(Vec2 point) const {
  return is_clear_beyond(point, &Bearing::first_tall_m);
}

bool Visibility::saw_over_rails(Vec2 point) const {
  return is_clear_beyond(point, &Bearing::first_over_rails_m);
}

bool Visibility::is_clear_beyond(Vec2 point, float Bearing::*first_m) const {
  const double range_m = distance(point, origin_);
  if (steepest_slope_ * range_m < height_m_ - kHidesLegsM || range_m > kGroundShowsWithinM)
    return false;
  const Vec2 aside = left_of(point - origin_) * (kBehindFaceM / range_m);
  const auto is_clear = [&](Vec2 probe) {
    const Bearing& bearing = towards(probe);
    return range_m + kBehindFaceM < std::min(bearing.reach_m, bearing.*first_m);
  };
  return is_clear(point) && is_clear(point + aside) && is_clear(point - aside);
}

bool Visibility::could_see(Vec2 point, double top_m) const {
  const Bearing& bearing = towards(point);
  const double range_m = distance(point, origin_);
  const bool is_tall = top_m >= kCarTallM;
  // The lower a thing is, the sooner the rings straddle it.
  const double low_fraction = kLowReachFraction * std::min(top_m / kShowingHeightM, 1.0);
  if (height_m_ - steepest_slope_ * range_m > top_m - kShowingHeightM ||
      range_m >= bearing.reach_m * (is_tall ? 1.0 : low_fraction)) {
    return false;
  }
  return range_m < bearing.first_raised_m - kBehindFaceM ||
         (top_m >= kCarShowsFromM + kShowingHeightM &&
          range_m > bearing.first_raised_m + kBehindFaceM && could_see_car_at(point));
}

}  // namespace fourway::autonomy
