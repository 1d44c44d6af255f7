#include "sim/traffic/stranger.h"

#include "sim/scenario/actor_traits.h"

namespace fourway::sim {
namespace {

/// Of an axle from the middle of the lane. A rear axle cuts further inside on a bend.
constexpr double kInLaneM = 1.0;
constexpr double kWellInLaneM = 0.5;
/// A vehicle that would have to brake harder than this for a gate is taken to be going through.
constexpr double kLateBrakingMps2 = 2.5;

}  // namespace

void Stranger::read_place() {
  is_on_path = !path.empty() && speed_mps > -kAtRestMps;
  strays = true;
  if (!is_on_path) return;
  const double front_off_m = path.project(body.front_axle(pose), station_m).distance_m;
  const double rear_off_m = path.project(pose.position, station_m - body.wheelbase_m).distance_m;
  is_on_path = front_off_m < kInLaneM;
  strays = front_off_m > kWellInLaneM || rear_off_m > kInLaneM;
}

void Stranger::read_gate(const Lights& lights) {
  gate.reset();
  if (path.empty()) return;
  std::optional<HoldLine> next = path.next_hold_line(0.0);
  while (next && next->clear_m < tail_m()) next = path.next_hold_line(next->last_start_m());
  if (!next) return;
  const bool has_arrived = arrival_ && arrival_->stop == next->stop;
  const double to_hold_m = next->hold_m - bumper_m();
  const bool is_moving = speed_mps > kAtRestMps;
  const double reach_m = square(speed_mps) / (2.0 * kLateBrakingMps2);
  const Aspect light = lights.at(*next);
  const bool is_red = light.for_way(next->is_far_turn) == LampColour::kRed;
  const bool need_not_stop = !next->stop || light.is_lit();
  const bool is_going =
      is_moving && ((has_arrived && !is_red) || (need_not_stop && reach_m > to_hold_m));
  gate = HoldProgress{*std::move(next), has_arrived ? std::optional(arrival_->tick) : std::nullopt};
  gate->is_committed = is_going || to_hold_m < -kOverLineM;
  gate->is_held_by_light = is_red && !gate->is_committed;
  if (!gate->is_committed) return;
  // It may yet stop half way, for traffic that has the right of way or for what has stopped it now.
  std::erase_if(gate->gate.crossings, [&](const PathConflict& at) {
    return at.from_m > bumper_m() + reach_m &&
           (!is_moving || at.crossing.right_of_way == RightOfWay::kTheirs);
  });
}

void Stranger::watch(const Body& seen, const Lights& lights, Tick now) {
  const RoadMap& map = path.map();
  type = seen.type;
  level = seen.level;
  has_hazard_lights_on = seen.signal == hal::Signal::kHazard;
  body = body_of(type, 2.0 * seen.footprint.half_length_m, 2.0 * seen.footprint.half_width_m,
                 seen.top_m);
  pose = seen.footprint.centre.advanced(-body.centre_m());
  acceleration_mps2 = was_seen_ ? (seen.speed_mps - speed_mps) / kTickS : 0.0;
  was_seen_ = true;
  speed_mps = seen.speed_mps;
  if (std::abs(speed_mps) > kAtRestMps) last_moved = now;
  watch_for_arrival(map, seen, now, arrival_);
  way_.update(pose.advanced(body.wheelbase_m), seen.signal, map.zone_at(seen.centre()).has_value());
  path = way_.path();
  station_m = way_.front_axle_m();
  read_place();
  read_gate(lights);
}

}  // namespace fourway::sim
