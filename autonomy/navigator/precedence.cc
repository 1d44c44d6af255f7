#include "autonomy/navigator/precedence.h"

namespace fourway::autonomy {
namespace {

constexpr double kOnApproachM = 2.0;
constexpr double kAlongLaneCosine = 0.7;
/// A vehicle whose nose is in this stretch round a stop line, and that is this slow, is waiting
/// there.
constexpr double kShortOfLineM = 2.3;
constexpr double kOverLineM = 1.5;
constexpr double kWaitingMps = 0.35;
/// One that has been seen waiting seems to fall back by this much when its bonnet is hidden.
constexpr double kBonnetM = 1.8;
constexpr Tick kGoneTicks = to_ticks(0.4);
/// A track shows a stop late, if anything. One that shows this soon after ours is a tie.
constexpr Tick kTieTicks = to_ticks(0.8);
constexpr double kSidewaysSine = 0.5;
/// A car can be seen over, and anything longer cannot.
constexpr double kScreeningHalfLengthM = 2.7;

/// Only what moves is judged by its direction: the box of something that stands may lie either way.
bool is_at_line(const Node& stop, const Object& object, double short_m) {
  const Vec2 centre = stop.pose.to_local(object.box.centre.position);
  const double nose_m = centre.x + object.box.reach_along_m(stop.pose.direction);
  return (object.kind != ObjectClass::kPerson || !object.is_moving()) &&
         std::abs(centre.y) < kOnApproachM &&
         (object.kind != ObjectClass::kVehicle || !object.is_moving() ||
          std::abs(dot(object.box.centre.direction, stop.pose.direction)) > kAlongLaneCosine) &&
         nose_m > -short_m && nose_m < kOverLineM;
}

/// Its turn goes with it, however soon the next one draws up.
bool has_driven_off(const Node& stop, const Object* object) {
  return object != nullptr && object->is_fresh && object->is_moving() &&
         stop.pose.to_local(object->box.centre.position).x > 0.0;
}

/// The grid remembers what passing traffic hides, which a track may not survive.
bool is_line_taken(const Node& stop, std::span<const FixedPoint> fixed) {
  return std::any_of(fixed.begin(), fixed.end(), [&](const FixedPoint& cell) {
    const Vec2 local = stop.pose.to_local(cell.point);
    return cell.top_m > kRoadUserTopM && std::abs(local.y) < kOnApproachM / 2.0 &&
           local.x > -kShortOfLineM && local.x < kOverLineM;
  });
}

/// Whether traffic is passing between us and the place where a vehicle would wait at a line.
bool is_screened(const Node& stop, const WorldModel& model) {
  const Vec2 eye = model.own.pose.position;
  const Vec2 place = stop.pose.ahead(-kShortOfLineM);
  const Box sight{
      {mix(eye, place, 0.5), unit(place - eye)}, distance(eye, place) / 2.0 - kShortOfLineM, 0.0};
  return std::any_of(model.objects.begin(), model.objects.end(), [&](const Object& object) {
    return object.kind == ObjectClass::kVehicle && object.is_moving() &&
           object.box.half_length_m > kScreeningHalfLengthM && axis_gap_m(sight, object.box) < 0.0;
  });
}

}  // namespace

void Precedence::watch(const RoadMap& map, NodeId ours, const WorldModel& model) {
  const std::optional<IntersectionId> at = map.nodes[ours].intersection;
  for (const NodeId stop :
       at ? std::span(map.intersections[*at].stops) : std::span<const NodeId>()) {
    for (const Object& object : model.objects) {
      if (stop != ours && is_at_line(map.nodes[stop], object, kShortOfLineM) &&
          (waiting_.contains(stop) || object.speed_mps() < kWaitingMps))
        waiting_.try_emplace(stop, Waiting{model.tick, 0, object.id}).first->second.last_seen =
            model.tick;
    }
  }
  for (auto& [stop, other] : waiting_) {
    const Node& line = map.nodes[stop];
    const Object* const same = model.find(other.id);
    if ((same != nullptr && is_at_line(line, *same, kShortOfLineM + kBonnetM)) ||
        is_line_taken(line, model.fixed) || is_screened(line, model))
      other.last_seen = model.tick;
  }
  // Last, so that whoever has waited through a pause keeps their place.
  std::erase_if(waiting_, [&](const auto& entry) {
    return model.tick - entry.second.last_seen > kGoneTicks ||
           has_driven_off(map.nodes[entry.first], model.find(entry.second.id));
  });
}

int Precedence::count_before(const RoadMap& map, NodeId ours, Tick stopped_at) const {
  int count = 0;
  for (const auto& [stop, other] : waiting_) {
    const double leftward = cross(map.nodes[ours].pose.direction, map.nodes[stop].pose.direction);
    const bool wins_tie = leftward > kSidewaysSine;
    if (other.arrived < stopped_at + (wins_tie ? kTieTicks : 0)) ++count;
  }
  return count;
}

}  // namespace fourway::autonomy
