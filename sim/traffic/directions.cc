#include "sim/traffic/directions.h"

#include <algorithm>

namespace fourway::sim {
namespace {

constexpr double kHardBrakingMps2 = 6.0;
constexpr double kAtSpeedMps = 0.01;
/// How hard and how fast an actor will go to keep a meeting.
constexpr double kMeetingMps2 = 3.0;
constexpr double kFastestMeetingMps = 30.0;

}  // namespace

void Directions::give(Order order) {
  order_ = order;
  if (order != Order::kGo) return;
  is_careless_ = false;
  change_.reset();
  meeting_.reset();
}

void Directions::set_speed(const manoeuvre::SetSpeed& change) {
  if (is_told_to_stand()) order_.reset();
  change_ = change;
  meeting_.reset();
}

void Directions::arrive(const manoeuvre::Arrive& meeting, BodyId other, double station_m) {
  if (is_told_to_stand()) order_.reset();
  meeting_ = {other, meeting.their_place, station_m, meeting.speed_mps, meeting.hold_s};
}

void Directions::keep_meeting(double nose_m, double speed_mps, double own_mps2,
                              const Neighbours& neighbours) {
  if (!meeting_) return;
  const Body* const other = neighbours.find(meeting_->other);
  const double ours_m = meeting_->station_m - nose_m;
  double left_s = 0.0;
  if (other != nullptr && other->footprint.centre.to_local(meeting_->their_place).x > 0.0) {
    left_s = distance(other->footprint.front(), meeting_->their_place) /
             std::max(other->speed_mps, kAtRestMps);
  }
  if (const std::optional<double> final_mps = meeting_->speed_mps) {
    const double lost_s =
        square(std::max(*final_mps - speed_mps, 0.0)) / (2.0 * own_mps2 * *final_mps);
    const bool is_time = left_s <= ours_m / *final_mps + lost_s;
    change_ = {is_time ? *final_mps : 0.0, std::nullopt};
    if (is_time) meeting_.reset();
  } else if (left_s <= meeting_->hold_s || ours_m <= 0.0) {
    change_ = {speed_mps, std::nullopt};
    meeting_.reset();
  } else {
    change_ = {std::min(ours_m / left_s, kFastestMeetingMps), kMeetingMps2};
  }
}

std::optional<double> Directions::acceleration_mps2(double speed_mps, double own_mps2,
                                                    double own_braking_mps2) const {
  if (is_told_to_stand())
    return order_ == Order::kBrakeHard ? -kHardBrakingMps2 : -own_braking_mps2;
  if (!change_) return std::nullopt;
  return std::clamp((change_->speed_mps - speed_mps) / kTickS,
                    -change_->rate_mps2.value_or(own_braking_mps2),
                    change_->rate_mps2.value_or(own_mps2));
}

bool Directions::is_changing_speed(double speed_mps) const {
  return meeting_ || (change_ && std::abs(change_->speed_mps - speed_mps) > kAtSpeedMps);
}

}  // namespace fourway::sim
