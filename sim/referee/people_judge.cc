#include "sim/referee/people_judge.h"

#include <fmt/core.h>

#include "sim/body/contact.h"

namespace fourway::sim {
namespace {

/// A driver is expected to stop for someone if it can with this much.
constexpr double kReactionS = 1.0;
constexpr double kBrakingMps2 = 3.5;
/// Someone who walks towards the car's path from this near has to be waited for.
constexpr double kComingM = 4.5;
constexpr double kPassingMps = 1.0;

void judge_room(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet) {
  for (const Roadside& thing : where.roadside()) {
    const bool is_abreast = thing.near_m < 0.0 && !thing.is_behind(scene.shape.length_m);
    if (!thing.body.is_vulnerable() || !is_abreast ||
        scene.car.speed_mps < std::max(thing.speed_mps, 0.0) + kPassingMps)
      continue;
    const double half_lane_m = where.path().lane_at(where.front_axle_m()).width_m / 2.0;
    const bool is_in_road = thing.body.is_driven() || thing.overlaps(-half_lane_m, half_lane_m);
    const double gap_m = clearance_m(scene.car.footprint, thing.body.footprint);
    if (is_in_road && gap_m < criteria::kRoomForPeopleM) {
      sheet.charge(Rule::kRoomForPeople, gap_m, criteria::kRoomForPeopleM,
                   fmt::format("passed a {} with {:.2f} m to spare", name_of(thing.body), gap_m));
    }
  }
}

}  // namespace

void PeopleJudge::judge_crosswalks(const Scene& scene, ChargeSheet& sheet) {
  const std::map<BodyId, bool> before = std::exchange(could_stop_for_, {});
  const Body& car = scene.car;
  const double stopping_m =
      car.speed_mps * kReactionS + square(car.speed_mps) / (2.0 * kBrakingMps2);
  for (const Body& person : scene.others) {
    if (person.kind != BodyKind::kPedestrian) continue;
    for (const Crosswalk& crosswalk : scene.crosswalks) {
      if (!crosswalk.area.contains(person.centre())) continue;
      const auto known = before.find(person.id);
      const bool could_stop = could_stop_for_[person.id] =
          known != before.end() ? known->second
                                : crosswalk.area.distance_m(car.footprint.front()) > stopping_m;
      const double gap_m = car.footprint.distance_m(person.centre());
      const Vec2 across = crosswalk.area.centre.direction;
      const bool is_coming =
          dot(person.velocity_mps(), across) * dot(car.centre() - person.centre(), across) > 0.0;
      const double limit_m = is_coming ? kComingM : criteria::kRoomForPeopleM;
      if (could_stop && !scene.is_at_rest() && gap_m < limit_m &&
          crosswalk.area.contains(car.footprint.front())) {
        sheet.charge(
            Rule::kCrosswalk, gap_m, limit_m,
            fmt::format("drove over a crosswalk {:.1f} m from a {} on it", gap_m, name_of(person)));
      }
    }
  }
}

void PeopleJudge::judge(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet) {
  judge_crosswalks(scene, sheet);
  judge_room(scene, where, sheet);
}

}  // namespace fourway::sim
