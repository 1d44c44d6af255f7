#include "autonomy/planner/road/encounters.h"

#include "autonomy/model/lane_association.h"

namespace fourway::autonomy {
namespace {

constexpr double kAlongRoadCosine = 0.9;
constexpr double kVulnerableClearanceM = 1.85;
constexpr double kExtraClearanceM = 0.15;
constexpr double kLeastClearanceM = 0.7;
constexpr double kEncounterHorizonS = 12.0;
/// The car is aside this far behind what it catches up with, and stays out this long past it.
constexpr double kPullOutM = 4.5;
constexpr double kClearOfPassedLengths = 0.9;
/// The place of a meeting is uncertain by this fraction of the time until it.
constexpr double kTimeSpreadFraction = 0.25;
constexpr double kLeastSpreadS = 0.5;
constexpr double kInTheWayM = 0.4;
constexpr double kSidewalkM = 1.2;
constexpr double kCornerPerM = 0.01;

/// People on the sidewalk are owed no more room than a vehicle. Where the map knows its lanes to be
/// narrow, a vehicle in the middle of the next one is no reason to leave the middle of ours.
double due_clearance_m(const Problem& problem, const Row& row, ObjectClass kind, const Box& box) {
  const RoadMap& map = *problem.briefing->map;
  if (kind == ObjectClass::kTwoWheeler || (kind == ObjectClass::kPerson && is_on_road(map, box)))
    return kVulnerableClearanceM;
  const double usual_m = problem.driver().spacing.side_clearance_m + kExtraClearanceM;
  if (kind != ObjectClass::kVehicle || !map.has_exact_lanes) return usual_m;
  const double centred_m = row.lane->width_m - problem.body().width_m / 2.0 - box.half_width_m;
  return std::min(std::max(centred_m - kExtraClearanceM, kLeastClearanceM), usual_m);
}

/// Someone on the sidewalk may step out to the kerb at any moment, to get round another. In a
/// corner the car is slow, and has no room to spare for that.
double nearest_left_m(const Row& row, ObjectClass kind, double left_m) {
  const double kerb_m = row.lane->width_m / 2.0 + kKerbM;
  const bool is_on_sidewalk = kind == ObjectClass::kPerson && std::abs(left_m) > kerb_m &&
                              std::abs(left_m) < kerb_m + kSidewalkM &&
                              std::abs(row.curvature_per_m) < kCornerPerM;
  return is_on_sidewalk ? std::copysign(kerb_m, left_m) : left_m;
}

/// The offsets that a body takes up, whose middle is at `left_m`. In a corner our route turns away
/// from the ends of a long one, so there its near side is measured from the route itself.
Band offsets_of(const Reference& reference, const Box& box, double station_m, double left_m) {
  const Row& row = reference[reference.row_at(station_m)];
  const double reach_m = box.reach_along_m(left_of(row.pose.direction));
  // The ends of a long body stick out of a bend.
  const double overhang_m = square(box.half_length_m) * row.curvature_per_m / 2.0;
  Band band{left_m - reach_m - std::max(overhang_m, 0.0),
            left_m + reach_m - std::min(overhang_m, 0.0)};
  if (std::abs(row.curvature_per_m) < kCornerPerM || box.half_length_m < kRowM) return band;
  double near_m = kInfinity;
  for (std::size_t at = reference.row_at(station_m - box.half_length_m);
       at <= reference.row_at(station_m + box.half_length_m + kRowM); ++at)
    near_m = std::min(near_m, box.distance_m(reference[at].pose.position));
  if (near_m == 0.0) return band;
  return left_m > 0.0 ? Band{std::max(band.low_m, near_m), band.high_m}
                      : Band{band.low_m, std::min(band.high_m, -near_m)};
}

void add_sample(const Problem& problem, const Reference& reference, const Timetable& timetable,
                const PathSample& sample, double station_m, double left_m, Encounter& encounter) {
  const Row& row = reference[reference.row_at(station_m)];
  const double alignment = dot(row.pose.direction, sample.pose.direction);
  if (std::abs(alignment) < kAlongRoadCosine ||
      (!encounter.closed.empty() && (alignment < 0.0) != encounter.is_oncoming))
    return;
  const bool is_oncoming = alignment < 0.0;
  // Where the route crosses oncoming traffic, only timing keeps the two apart.
  const auto is_crossed = [&](const GiveWay& stretch) {
    return stretch.kind == GiveWay::Kind::kJunction && station_m > stretch.from_m &&
           station_m < stretch.to_m;
  };
  if (is_oncoming && row.lane->turn != turn_to(problem.briefing->map->drive_on) &&
      std::any_of(problem.goal->give_ways.begin(), problem.goal->give_ways.end(), is_crossed))
    return;
  const Box box = encounter.other->box_at(sample);
  const double reach_m = box.reach_along_m(left_of(row.pose.direction));
  encounter.is_in_lane = encounter.is_in_lane ||
                         (sample.likely_s < kLeastSpreadS &&
                          std::abs(left_m) - reach_m < problem.body().width_m / 2.0 + kInTheWayM);
  if (sample.along_m == 0.0) encounter.is_on_traffic_side = problem.kerb_sign() * left_m < 0.0;
  const double from_m = station_m - box.half_length_m - problem.body().front_overhang_m() -
                        (is_oncoming ? kRowM : kPullOutM);
  const double to_m = station_m + box.half_length_m + problem.tail_m() +
                      (is_oncoming ? 0.0 : kClearOfPassedLengths * problem.body().length_m);
  const double spread_s =
      is_oncoming ? kLeastSpreadS + kTimeSpreadFraction * sample.likely_s : kLeastSpreadS;
  const PredictedPath& path = encounter.other->paths.front();
  const bool stays = is_oncoming && path.ends_at_rest && &sample == &path.samples.back();
  if (to_m < problem.here_m() ||
      (!stays && timetable.time_s(from_m) > sample.likely_s + spread_s) ||
      timetable.time_s(to_m) < sample.likely_s - spread_s)
    return;
  const Band band = blocked_band(
      problem, row,
      offsets_of(reference, box, station_m, nearest_left_m(row, encounter.other->kind, left_m)),
      due_clearance_m(problem, row, encounter.other->kind, box));
  encounter.is_oncoming = is_oncoming;
  for (std::size_t at = std::max(reference.row_at(from_m), reference.here() + 2);
       at <= reference.row_at(to_m); ++at)
    encounter.closed.emplace_back(at, band);
}

}  // namespace

std::vector<Encounter> find_encounters(const Problem& problem, const Reference& reference,
                                       const Timetable& timetable) {
  std::vector<Encounter> encounters;
  for (const Prediction& other : *problem.predictions) {
    if (other.evidence != Evidence::kTracked) continue;
    // What is behind the car and in its lane, or has been passed, has to keep its own distance.
    const Vec2 local = problem.model->own.pose.to_local(other.box.centre.position);
    const double behind_m = -local.x - other.box.half_length_m - problem.body().rear_overhang_m();
    if ((local.x < 0.0 && std::abs(local.y) < problem.body().width_m / 2.0) ||
        (behind_m > kClearOfPassedLengths * problem.body().length_m &&
         other.speed_mps < problem.speed_mps()))
      continue;
    Encounter encounter{&other};
    const PredictedPath& path = other.paths.front();
    for (const PathSample& sample : path.samples) {
      if (sample.likely_s > kEncounterHorizonS || sample.along_m > path.gives_way_from_m) break;
      reference.for_each_abreast(sample.pose.position, [&](double station_m, double left_m) {
        add_sample(problem, reference, timetable, sample, station_m, left_m, encounter);
      });
    }
    if (!encounter.closed.empty()) encounters.push_back(std::move(encounter));
  }
  return encounters;
}

}  // namespace fourway::autonomy
