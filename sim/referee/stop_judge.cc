#include "sim/referee/stop_judge.h"

#include <fmt/core.h>

namespace fourway::sim {
namespace {

constexpr double kFacingLineCosine = 0.7;

}  // namespace

void StopJudge::find_approach(const Scene& scene) {
  const Vec2 bumper = scene.car.footprint.front();
  const std::optional<LaneMatch> lane =
      scene.map->lane_under({bumper, scene.car.footprint.centre.direction}, LaneIndex::kReachM);
  if (!lane) return;
  const Lane& under = scene.map->lanes[lane->lane];
  for (const NodeId id : under.target ? scene.map->lanes[under.target->lane].stops : under.stops) {
    const std::optional<LightId> light = scene.map->nodes[id].light;
    if (light && (*scene.lights)[*light].is_lit()) continue;
    const Pose& line = scene.map->nodes[id].pose;
    const Vec2 local = line.to_local(bumper);
    if (local.x <= 0.0 && local.x > -criteria::kNearLineM &&
        std::abs(local.y) < criteria::kBesideLineM &&
        dot(line.direction, scene.car.footprint.centre.direction) > kFacingLineCosine) {
      approach_ = Approach{id, std::nullopt};
      return;
    }
  }
}

void StopJudge::watch_others(const Scene& scene, NodeId stop_id) {
  const Node& stop = scene.map->nodes[stop_id];
  watch_for_arrival(*scene.map, scene.car, scene.tick, ours_);
  std::vector<Arrival> waiting;
  for (const Body& body : scene.others) {
    if (!body.is_driven()) continue;
    const auto known = std::find_if(others_.begin(), others_.end(), [&](const Arrival& arrival) {
      return arrival.body == body.id;
    });
    std::optional<Arrival> arrival = known == others_.end() ? std::nullopt : std::optional(*known);
    watch_for_arrival(*scene.map, body, scene.tick, arrival);
    if (arrival && stop.intersection &&
        scene.map->nodes[arrival->stop].intersection == stop.intersection) {
      waiting.push_back(*arrival);
    }
  }
  others_ = std::move(waiting);
  const Arrival ours = ours_.value_or(Arrival{scene.car.id, stop_id, scene.tick});
  const auto ahead = static_cast<std::size_t>(
      std::count_if(others_.begin(), others_.end(),
                    [&](const Arrival& other) { return has_precedence(*scene.map, other, ours); }));
  // A car that pulls up later cannot take a turn that has already come.
  if (!ours_ || ahead < cars_ahead_ || scene.tick - ours.tick <= kTieTicks) {
    cars_ahead_ = ahead;
    cars_ahead_since_ = scene.tick;
  }
  must_wait_ = cars_ahead_ > 0 && scene.tick - cars_ahead_since_ < criteria::kExcessDelayTicks;
}

void StopJudge::judge_crossing(const Scene& scene, const Approach& approach,
                               ChargeSheet& sheet) const {
  const std::string name = to_string(scene.map->nodes[approach.stop].id);
  if (!approach.rested_m) {
    sheet.charge(Rule::kStopLine, approach.slowest_mps, 0.0,
                 fmt::format("ran the stop line at {} at {:.1f} m/s", name, approach.slowest_mps));
  } else if (*approach.rested_m < -criteria::kStopLineM) {
    sheet.charge(
        Rule::kStopLine, -*approach.rested_m, criteria::kStopLineM,
        fmt::format("stopped {:.2f} m short of the line at {}", -*approach.rested_m, name));
  }
  if (must_wait_) {
    const double waited_s = to_seconds(scene.tick - cars_ahead_since_);
    sheet.charge(Rule::kPrecedence, waited_s, to_seconds(criteria::kExcessDelayTicks),
                 fmt::format("went out of turn at {}, with {} still ahead after {:.1f} s", name,
                             cars_ahead_, waited_s));
  }
}

void StopJudge::judge(const Scene& scene, ChargeSheet& sheet) {
  if (!approach_) find_approach(scene);
  if (!approach_) return;
  const Node& stop = scene.map->nodes[approach_->stop];
  const Vec2 bumper = stop.pose.to_local(scene.car.footprint.front());
  watch_others(scene, approach_->stop);
  if (std::abs(bumper.x) <= criteria::kStopLineM) {
    approach_->slowest_mps = std::min(approach_->slowest_mps, std::abs(scene.car.speed_mps));
  }
  const bool has_crossed = bumper.x > criteria::kStopLineM;
  if (scene.is_at_rest() && !has_crossed)
    approach_->rested_m = std::max(bumper.x, approach_->rested_m.value_or(-kInfinity));
  if (has_crossed) {
    approach_->slowest_mps = std::min(approach_->slowest_mps, std::abs(scene.car.speed_mps));
    judge_crossing(scene, *approach_, sheet);
  }
  if (has_crossed || bumper.x < -2.0 * criteria::kNearLineM ||
      std::abs(bumper.y) > criteria::kBesideLineM)
    *this = {};
}

}  // namespace fourway::sim
