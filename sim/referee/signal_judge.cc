#include "sim/referee/signal_judge.h"

#include <fmt/core.h>

#include <utility>

namespace fourway::sim {
namespace {

constexpr double kAtEndM = 1.5;
constexpr double kStrayedM = 3.0;
constexpr double kLeastAlignment = 0.8;

bool is_at(const Pose& place, const Pose& car) {
  return distance(place.position, car.position) < kAtEndM &&
         dot(place.direction, car.direction) > kLeastAlignment;
}

}  // namespace

void SignalJudge::judge_turns(const Scene& scene, ChargeSheet& sheet) {
  const RoadMap& map = *scene.map;
  const Pose axle = scene.front_axle();
  for (const LaneMatch& match : map.lanes_near(axle.position, kAtEndM)) {
    const Lane& lane = map.lanes[match.lane];
    if (lane.kind != LaneKind::kExit || lane.turn == Turn::kStraight || match.at.along_m > 0.0 ||
        !is_at(lane.centre.sample(0), axle)) {
      continue;
    }
    std::erase_if(options_, [&](const Option& option) { return option.exit == match.lane; });
    options_.push_back({match.lane, scene.car.signal});
  }
  std::erase_if(options_, [&](const Option& option) {
    const Lane& exit = map.lanes[option.exit];
    if (!is_at(exit.centre.sample(exit.centre.size() - 1), axle)) {
      return exit.centre.project(axle.position).distance_m > kStrayedM;
    }
    if (option.shown != hal::signal_for(exit.turn)) {
      sheet.charge(
          Rule::kSignal, 0.0, 1.0,
          fmt::format("turned {} through {} without signalling it",
                      exit.turn == Turn::kLeft ? "left" : "right", map.lane_name(option.exit)));
    }
    return true;
  });
}

void SignalJudge::judge_lane_change(const Scene& scene, const LaneLocation& where,
                                    ChargeSheet& sheet) {
  const std::optional<LanePosition> before = std::exchange(
      lane_, where.is_on_road() ? std::optional(where.path().position_at(where.front_axle_m()))
                                : std::nullopt);
  if (!before || !lane_ || before->lane == lane_->lane) return;
  const LaneSection& section = scene.map->lanes[before->lane].section_at(before->along_m);
  for (const Side side : {Side::kLeft, Side::kRight}) {
    const std::optional<Neighbour>& beside = section.edge(side).neighbour;
    const hal::Signal needed = side == Side::kLeft ? hal::Signal::kLeft : hal::Signal::kRight;
    if (beside && !beside->is_oncoming && beside->abreast.lane == lane_->lane &&
        scene.car.signal != needed) {
      sheet.charge(Rule::kSignal, 0.0, 1.0,
                   fmt::format("changed to lane {} without signalling it",
                               scene.map->lane_name(lane_->lane)));
    }
  }
}

void SignalJudge::judge(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet) {
  judge_turns(scene, sheet);
  judge_lane_change(scene, where, sheet);
}

}  // namespace fourway::sim
