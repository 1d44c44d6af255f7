#include "sim/referee/scene.h"

namespace fourway::sim {
namespace {

constexpr double kBehindM = 30.0;
constexpr double kAheadM = 90.0;
/// A signal is read as meaning a turn that starts within this distance.
constexpr double kSignalReachM = 40.0;
/// The car is taken to be still on the path that it was on while it is this near and this aligned.
constexpr double kSamePathM = 1.4;
constexpr double kSamePathAlignment = 0.75;
/// A car that points further off its lane than this is not heading for what is in that lane.
constexpr double kAlongPathCosine = 0.96;
constexpr double kRoadsideM = 7.0;
constexpr double kProbeStepM = 4.0;
/// A gate stays the current one until the bumper is this far past its hold point.
constexpr double kPastHoldM = 2.0;
constexpr int kMostPieces = 40;

/// The exit by which a car at `from` is expected to leave its lane.
std::optional<LaneId> expected_exit(const RoadMap& map, LanePosition from, hal::Signal signal) {
  const Lane& lane = map.lanes[from.lane];
  std::optional<LaneId> best;
  double best_cost = kInfinity;
  for (const LaneId id : lane.branches) {
    const Lane& exit = map.lanes[id];
    if (exit.kind != LaneKind::kExit || !exit.source || exit.source->along_m < from.along_m)
      continue;
    const double ahead_m = exit.source->along_m - from.along_m;
    const bool is_signalled = exit.turn != Turn::kStraight &&
                              hal::signal_for(exit.turn) == signal && ahead_m < kSignalReachM;
    if (!is_signalled && exit.source->along_m < lane.centre.length_m()) continue;
    const double cost =
        is_signalled ? ahead_m : kSignalReachM + (exit.turn == Turn::kStraight ? 0.0 : 1.0);
    if (cost < best_cost) {
      best_cost = cost;
      best = id;
    }
  }
  return best;
}

}  // namespace

std::optional<LanePosition> Whereabouts::locate(const Scene& scene) const {
  const Pose axle = scene.front_axle();
  if (is_on_road()) {
    const CurvePosition at = path_.project(axle.position, front_axle_m_);
    if (at.distance_m < kSamePathM && at.along_m < path_.end_m() &&
        dot(path_.pose_at(at.along_m).direction, axle.direction) > kSamePathAlignment) {
      return path_.position_at(at.along_m);
    }
  }
  const std::optional<LaneMatch> match = scene.map->lane_under(axle, LaneIndex::kReachM);
  if (!match || (zone_ && !match->at.is_abreast())) return std::nullopt;
  return match->position();
}

void Whereabouts::lay_path(const Scene& scene, LanePosition at) {
  const RoadMap& map = *scene.map;
  if (const std::optional<LanePosition>& source = map.lanes[at.lane].source) {
    path_.append({source->lane, source->along_m - kBehindM, source->along_m});
    path_.append({at.lane, 0.0, std::max(at.along_m, 0.0)});
  } else {
    path_.append({at.lane, at.along_m - kBehindM, at.along_m});
  }
  front_axle_m_ = path_.end_m();
  hal::Signal signal = scene.signal;
  for (int piece = 0; piece < kMostPieces && path_.end_m() < front_axle_m_ + kAheadM; ++piece) {
    const Lane& lane = map.lanes[at.lane];
    const std::optional<LaneId> exit = expected_exit(map, at, signal);
    const std::optional<LanePosition> leaves = exit ? map.lanes[*exit].source : std::nullopt;
    path_.append({at.lane, at.along_m,
                  std::max(at.along_m, leaves ? leaves->along_m : lane.centre.length_m())});
    if (lane.turn != Turn::kStraight) signal = hal::Signal::kNone;
    if (exit) {
      at = {*exit, 0.0};
    } else if (lane.target) {
      at = *lane.target;
    } else {
      return;
    }
  }
}

void Whereabouts::survey_roadside(const Scene& scene) {
  std::vector<Vec2> probes;
  const double from_m = front_axle_m_ - kBehindM;
  const double to_m = std::min(path_.end_m() + scene.shape.length_m, front_axle_m_ + kAheadM);
  for (int i = 0; from_m + i * kProbeStepM < to_m; ++i)
    probes.push_back(path_.point_at(from_m + i * kProbeStepM));
  const double half_width_m = scene.shape.width_m / 2.0;
  const bool is_along_path = dot(path_.pose_at(front_axle_m_ - scene.shape.wheelbase_m).direction,
                                 scene.car.footprint.centre.direction) > kAlongPathCosine;
  for (const Body& body : scene.others) {
    const auto nearest = std::min_element(probes.begin(), probes.end(), [&](Vec2 a, Vec2 b) {
      return norm_squared(a - body.centre()) < norm_squared(b - body.centre());
    });
    if (body.footprint.distance_m(*nearest) > kRoadsideM) continue;
    const CurvePosition at = path_.project(
        body.centre(), from_m + kProbeStepM * static_cast<double>(nearest - probes.begin()));
    const Vec2 direction = path_.pose_at(at.along_m).direction;
    const double along_m = body.footprint.reach_along_m(direction);
    const double across_m = body.footprint.reach_along_m(left_of(direction));
    const Roadside& thing = roadside_.emplace_back(
        Roadside{body, at.along_m - along_m - bumper_m_, at.along_m + along_m - bumper_m_,
                 at.left_m - across_m, at.left_m + across_m, dot(body.velocity_mps(), direction)});
    if (is_along_path && thing.near_m > 0.0 && thing.blocks_lane() &&
        thing.overlaps(left_m_ - half_width_m, left_m_ + half_width_m) &&
        (!lead_ || thing.near_m < lead_->near_m)) {
      lead_ = thing;
    }
  }
}

void Whereabouts::update(const Scene& scene) {
  zone_ = scene.map->zone_at(scene.car.centre());
  const std::optional<LanePosition> at = locate(scene);
  path_ = LanePath(*scene.map);
  roadside_.clear();
  lead_.reset();
  gate_.reset();
  is_in_safety_area_ = zone_ || scene.map->intersection_at(scene.car.footprint.front());
  if (!at) return;

  lay_path(scene, *at);
  const CurvePosition axle = path_.project(scene.front_axle().position, front_axle_m_);
  left_m_ = axle.left_m;
  bumper_m_ = axle.along_m + scene.shape.front_overhang_m();
  if (!scene.others.empty()) survey_roadside(scene);
  gate_ = path_.next_gate(bumper_m_ - kPastHoldM);
  if (gate_ && gate_->stop && gate_->hold_m - bumper_m_ < criteria::kSafetyAreaM)
    is_in_safety_area_ = true;
}

}  // namespace fourway::sim
