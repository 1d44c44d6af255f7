#include "sim/traffic/free_actor.h"

#include <algorithm>

#include "common/road/lane_spline.h"
#include "sim/scenario/actor_traits.h"

namespace fourway::sim {
namespace {

constexpr Range kLotSpeedMps{2.0, 3.0};
constexpr double kAccelerationMps2 = 1.2;
constexpr double kBrakingMps2 = 2.5;
constexpr double kReversingMps = 1.5;
/// It holds its course until something is this near to where it would come to rest.
constexpr double kStandOffM = 2.5;
constexpr double kStandOffOnFootM = 0.5;
constexpr double kBrushM = 0.3;
constexpr double kAtEndM = 0.1;
/// A vehicle leaves straight along its heading for this far.
constexpr double kLeadInM = 1.5;

/// People can turn on the spot.
std::shared_ptr<const Curve> line_through(const std::vector<Vec2>& points, ActorType type) {
  return std::make_shared<const Curve>(is_on_foot(type) ? Curve(points) : lane_centre_line(points));
}

}  // namespace

FreeActor::FreeActor(BodyId id, const CarPlan& plan, std::uint64_t seed)
    : id_(id),
      plan_(&plan),
      directions_(plan),
      line_(line_through(plan.through, plan.type)),
      then_(plan.then),
      speed_mps_(plan.start_mps.value_or(0.0)) {
  Rng rng = Rng::derive(seed, Stream::kHumanDriver, plan.character.value_or(index_of(id)));
  body_ = draw_body(plan, rng);
  wanted_mps_ = plan.speed_mps.value_or(kLotSpeedMps).draw(rng);
  if (const double own_mps = draw_top_speed_mps(plan.type, rng);
      !plan.speed_mps && own_mps < kInfinity)
    wanted_mps_ = own_mps;
  pose_ = line_->pose_at(0.0).advanced(-body_.wheelbase_m);
}

FreeActor::FreeActor(const Body& body, const CarBody& shape, const CarPlan& plan,
                     const Directions& directions)
    : id_(body.id),
      plan_(&plan),
      body_(shape),
      directions_(directions),
      wanted_mps_(std::max(body.speed_mps, kLotSpeedMps.low)),
      pose_(body.footprint.centre.advanced(-shape.centre_m())),
      speed_mps_(body.speed_mps) {
  const double stopping_m = square(speed_mps_) / kBrakingMps2 + kLeadInM;
  start({{}, stopping_m, false, std::nullopt, RouteEnd::kStall});
}

void FreeActor::start(const manoeuvre::FollowPath& path) {
  is_reversing_ = path.is_reversing;
  const Pose lead =
      is_reversing_ ? Pose{pose_.position, -pose_.direction} : pose_.advanced(body_.wheelbase_m);
  std::vector<Vec2> points{lead.position};
  if (path.through.empty()) {
    points.push_back(lead.ahead(path.distance_m));
  } else if (!is_on_foot(plan_->type) &&
             distance(lead.position, path.through.front()) > 2.0 * kLeadInM) {
    points.push_back(lead.ahead(kLeadInM));
  }
  points.insert(points.end(), path.through.begin(), path.through.end());
  line_ = line_through(points, plan_->type);
  along_m_ = 0.0;
  then_ = path.then;
  directions_.forget_meeting();
}

void FreeActor::follow(const manoeuvre::FollowPath& path) {
  const double usual_mps = path.is_reversing ? kReversingMps : wanted_mps_;
  directions_.set_speed({path.speed_mps.value_or(usual_mps), std::nullopt});
  next_path_.reset();
  if (path.is_reversing == is_reversing_ || speed_mps_ == 0.0) return start(path);
  next_path_ = path;
}

void FreeActor::arrive(const manoeuvre::Arrive& meeting, BodyId other) {
  directions_.arrive(meeting, other,
                     line_->project(meeting.place, along_m_, line_->length_m()).along_m);
}

bool FreeActor::is_at_end() const {
  const double left_m = line_->length_m() - along_m_;
  return !next_path_ &&
         (then_ == RouteEnd::kStall ? left_m < kAtEndM && speed_mps_ == 0.0 : left_m <= 0.0);
}

Body FreeActor::as_body() const {
  const bool walks = is_on_foot(plan_->type);
  const bool has_lights = !walks && plan_->type != ActorType::kBicycle;
  const bool has_stalled = has_lights && directions_.has_broken_down() && speed_mps_ == 0.0;
  return {id_,
          walks ? BodyKind::kPedestrian : BodyKind::kHuman,
          body_.footprint(pose_),
          0.0,
          body_.height_m,
          is_reversing_ ? -speed_mps_ : speed_mps_,
          has_stalled ? hal::Signal::kHazard : hal::Signal::kNone,
          plan_->type,
          has_lights && (acceleration_mps2_ < 0.0 || speed_mps_ == 0.0),
          walks ? 0.0 : curvature_per_m_};
}

bool FreeActor::is_way_clear(const Neighbours& neighbours) const {
  const double stand_off_m = is_on_foot(plan_->type) ? kStandOffOnFootM : kStandOffM;
  const double reach_m = std::ceil(stand_off_m + square(speed_mps_) / (2.0 * kBrakingMps2));
  for (const Body* other : neighbours.near(as_body(), reach_m + body_.length_m + 1.0)) {
    for (int ahead_m = 1; ahead_m <= reach_m; ++ahead_m) {
      const Box nose{line_->pose_at(along_m_ + ahead_m), leading_overhang_m(), body_.width_m / 2.0};
      if (axis_gap_m(nose, other->footprint) < kBrushM) return false;
    }
  }
  return true;
}

double FreeActor::own_acceleration_mps2() const {
  return kAccelerationMps2 * traits_of(plan_->type).acceleration_fraction;
}

double FreeActor::choose_acceleration_mps2(const Neighbours& neighbours) const {
  const double own_mps2 = own_acceleration_mps2();
  const double free_mps2 =
      directions_.acceleration_mps2(speed_mps_, own_mps2, kBrakingMps2)
          .value_or(std::clamp((wanted_mps_ - speed_mps_) / kTickS, -kBrakingMps2, own_mps2));
  const double left_m = line_->length_m() - along_m_ - speed_mps_ * kTickS;
  const bool ends = then_ == RouteEnd::kStall &&
                    (left_m < kAtEndM || square(speed_mps_) > 2.0 * kBrakingMps2 * left_m);
  const bool stops =
      next_path_ || ends || (!directions_.is_careless() && !is_way_clear(neighbours));
  return stops ? std::min(free_mps2, -kBrakingMps2) : free_mps2;
}

void FreeActor::step(const Neighbours& neighbours) {
  if (next_path_ && speed_mps_ == 0.0) start(*std::exchange(next_path_, std::nullopt));
  directions_.keep_meeting(along_m_ + leading_overhang_m(), speed_mps_, own_acceleration_mps2(),
                           neighbours);
  acceleration_mps2_ = choose_acceleration_mps2(neighbours);
  speed_mps_ = std::max(speed_mps_ + acceleration_mps2_ * kTickS, 0.0);
  if (speed_mps_ == 0.0) return;
  const double step_m = speed_mps_ * kTickS;
  along_m_ += step_m;
  const Vec2 heading = pose_.direction;
  const Pose lead = line_->pose_at(along_m_);
  pose_ =
      is_reversing_ ? Pose{lead.position, -lead.direction} : body_.drawn_to(pose_, lead.position);
  curvature_per_m_ = cross(heading, pose_.direction) / (is_reversing_ ? -step_m : step_m);
}

}  // namespace fourway::sim
