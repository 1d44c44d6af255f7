#include "autonomy/art2007/lane_tracker.h"

namespace fourway::autonomy::art2007 {
namespace {

/// Two cars at the event's limit close at 27 m/s, and neither can do much more than 1 g.
constexpr double kFastestMps = 30.0;
constexpr double kHardestMps2 = 10.0;
/// The nearest point of a car jumps about by this much from sweep to sweep.
constexpr double kJitterM = 1.5;
constexpr std::size_t kFramesForRate = 4;
/// After this many frames that do not fit, the old object is gone. A nearer one is believed sooner.
constexpr int kMissesToForget = 5;
constexpr int kMissesToReplace = 2;
constexpr double kSteadyRangeMps = 0.3;

}  // namespace

bool LaneTracker::is_plausible(double distance_m, Tick now) const {
  if (frames_.empty()) return true;
  const double elapsed_s = to_seconds(now - frames_.back().tick);
  const double moved_m = distance_m - frames_.back().distance_m;
  if (std::abs(moved_m) > kFastestMps * elapsed_s + kJitterM) return false;
  return !rate_mps_ || std::abs(moved_m - *rate_mps_ * elapsed_s) <=
                           kHardestMps2 * square(elapsed_s) / 2.0 + kJitterM;
}

/// The slope of the least-squares line through the queue.
void LaneTracker::estimate_rate() {
  if (frames_.size() < kFramesForRate) return;
  double sum_t = 0.0;
  double sum_d = 0.0;
  double sum_tt = 0.0;
  double sum_td = 0.0;
  for (const Frame& frame : frames_) {
    const double t = to_seconds(frame.tick - frames_.back().tick);
    sum_t += t;
    sum_d += frame.distance_m;
    sum_tt += t * t;
    sum_td += t * frame.distance_m;
  }
  const auto count = static_cast<double>(frames_.size());
  rate_mps_ = (count * sum_td - sum_t * sum_d) / (count * sum_tt - sum_t * sum_t);
}

void LaneTracker::update(std::optional<double> distance_m, Tick now) {
  if (!distance_m || !is_plausible(*distance_m, now)) {
    const bool is_nearer = distance_m && *distance_m < frames_.back().distance_m;
    if (++misses_ < (is_nearer ? kMissesToReplace : kMissesToForget)) return;
    *this = {};
    if (!distance_m) return;
  }
  misses_ = 0;
  if (frames_.size() == kFrames) frames_.erase(frames_.begin());
  frames_.push_back({now, *distance_m});
  estimate_rate();
}

std::optional<double> LaneTracker::distance_m() const {
  return frames_.empty() ? std::nullopt : std::optional(frames_.back().distance_m);
}

bool LaneTracker::is_standing() const {
  return rate_mps_ && std::abs(*rate_mps_) < kSteadyRangeMps;
}

double LaneTracker::time_to_collision_s() const {
  if (frames_.empty()) return kInfinity;
  if (!rate_mps_) return 0.0;
  return *rate_mps_ < -kSteadyRangeMps ? std::max(frames_.back().distance_m, 0.0) / -*rate_mps_
                                       : kInfinity;
}

}  // namespace fourway::autonomy::art2007
