#include "autonomy/perception/perception.h"

#include "autonomy/perception/health.h"
#include "autonomy/perception/lidar/paint_returns.h"
#include "autonomy/perception/overhead_view.h"
#include "autonomy/perception/stereo_sweep.h"

namespace fourway::autonomy {
namespace {

/// Cells this near a moving car's box are part of it, or of the trail that it has just left.
constexpr double kMovingMarginM = 0.5;
constexpr double kTrailS = 0.3;
/// It has come about this far by the time that it is known to have set off.
constexpr double kLeastTrailM = 0.9;

Box with_trail(const Track& moving) {
  Box box = moving.box().grown(kMovingMarginM);
  const double trail_m = std::max(kTrailS * moving.speed_mps(), kLeastTrailM);
  box.centre = box.centre.advanced(-trail_m / 2.0);
  box.half_length_m += trail_m / 2.0;
  return box;
}

/// The foot of a vehicle whose side returns nothing looks like a step in the ground.
std::vector<Vec2> clear_of_traffic(std::vector<Vec2> steps, std::span<const Track> tracks) {
  for (const Track& track : tracks) {
    if (steps.empty() || !track.is_moving() || track.object_class() == ObjectClass::kPerson)
      continue;
    std::erase_if(steps, [box = with_trail(track)](Vec2 step) { return box.contains(step); });
  }
  return steps;
}

std::vector<Vec2> obstacles_of(std::span<const RaisedCell> raised) {
  std::vector<Vec2> points;
  for (const RaisedCell& cell : raised) {
    if (cell.is_obstacle) points.push_back(cell.point);
  }
  return points;
}

std::vector<Vec2> obstacles_of(const SickView& view) {
  std::vector<Vec2> points;
  for (const SickView::Hit& hit : view.hits()) points.push_back(hit.point);
  return points;
}

/// A ring that runs along the foot of a car is as bright as a stop line, and as long.
bool is_at_foot_of_obstacle(const FusionGrid& grid, Vec2 place) {
  constexpr double kFootM = 0.5;
  bool is_found = false;
  grid.for_each_in(Bounds{place, place}.grown(kFootM), [&](const GridCell&) { is_found = true; });
  return is_found;
}

}  // namespace

SweepPose::SweepPose(const Odometry& own, const Frame3& mount, double turn_s)
    : sensor(over_wheels(own.frame(), mount)) {
  const Vec2 sensor_mps = own.pose.direction * own.speed_mps +
                          left_of(sensor.origin.flat() - own.pose.position) * own.yaw_rate_radps;
  smear = {sensor_mps * turn_s, own.yaw_rate_radps * turn_s};
}

void Perception::take_sweep(const hal::SensorFrame& frame, Tick now) {
  const hal::VelodyneSweep& sweep = *frame.velodyne.value;
  const hal::VelodyneGeometry& geometry = briefing_->velodyne;
  const Odometry own = localizer_.before(frame.velodyne.age_s);
  const auto [sensor, smear] = SweepPose(own, velodyne_mount(), frame.velodyne_turn_s);
  const std::vector<RaisedCell> raised = height_map_.find_raised(
      geometry, sensor, briefing_->vehicle.body.footprint(own.pose), sweep, smear);
  ground_ = {own.frame().up, sensor.origin.flat(), height_map_.ground(),
             !height_map_.ground() && !velodyne_alignment_.has_learnt()};
  if (const Pose from{ground_.sensor, own.pose.direction}; ground_.are_mounts_true) {
    velodyne_alignment_.pause();
  } else if (velodyne_alignment_.wants_view_from(from)) {
    velodyne_alignment_.learn(from, obstacles_of(raised), ground_.relief.get());
  }
  auto seen = std::make_shared<Visibility>(geometry, sensor, sweep, raised);
  if (ground_.relief) seen->follow(*ground_.relief, geometry.highest_elevation_rad());
  scene_.add_sweep(*briefing_->map, raised, std::move(seen), ground_.sensor, now);
  kerbs_.add_sweep(clear_of_traffic(height_map_.find_kerbs(ground_.sensor), tracks()),
                   ground_.sensor);
}

bool Perception::is_new(const hal::Reading<hal::Picture>& camera) const {
  return has_fix() && camera.is_new && camera.age_s < hal::kStaleS &&
         briefing_->vehicle.cameras.suits(*camera.value);
}

hal::Camera Perception::aimed_camera() const {
  hal::Camera camera = briefing_->vehicle.cameras.forward;
  camera.mount = camera.mount.to_parent(Frame3::from_angles({}, 0.0, 0.0, -camera_yaw_rad_));
  return camera;
}

bool Perception::has_new_pair(const hal::SensorFrame& frame) const {
  return is_new(frame.cameras[0]) && is_new(frame.cameras[1]);
}

void Perception::take_pair(const hal::SensorFrame& frame, Tick now) {
  if (!rig_) rig_ = std::make_shared<const StereoRig>(briefing_->vehicle.cameras);
  const Odometry own = localizer_.before(frame.camera().age_s);
  const Frame3 sensor = over_wheels(own.frame(), aimed_camera().mount);
  OverheadView view(*rig_, rig_->match(*frame.cameras[0].value, *frame.cameras[1].value), sensor);
  ground_ = {own.frame().up, sensor.origin.flat(), view.relief, false};
  std::vector<SickView::Hit> hits;
  for (const hal::SickId id : {hal::SickId::kFront, hal::SickId::kRear}) {
    if (frame.sicks[index_of(id)].age_s >= hal::kStaleS) continue;
    const std::vector<SickView::Hit> found = view_of(id, frame.sicks[index_of(id)]).hits();
    hits.insert(hits.end(), found.begin(), found.end());
  }
  const StereoSweep sweep(*rig_, sensor, std::move(view.raised), hits,
                          frame.sicks[index_of(hal::SickId::kRear)].age_s < hal::kStaleS);
  scene_.add_sweep(*briefing_->map, sweep.raised, sweep.seen, ground_.sensor, now);
  kerbs_.add_sweep({}, ground_.sensor);
}

Frame3 Perception::sick_mount(hal::SickId id) const {
  return sick_alignments_[index_of(id)].corrected(briefing_->vehicle.sicks[index_of(id)].mount);
}

SickView Perception::view_of(hal::SickId id, const hal::Reading<hal::SickScan>& scan) const {
  hal::VehicleProfile::Sick profile = briefing_->vehicle.sicks[index_of(id)];
  profile.mount = sick_mount(id);
  return {profile, localizer_.before(scan.age_s).frame(), ground_, scan.value};
}

void Perception::take_scan(hal::SickId id, const hal::Reading<hal::SickScan>& scan, Tick now) {
  const Odometry own = localizer_.before(scan.age_s);
  const SickView view = view_of(id, scan);
  scene_.grid.add_scan(id, view, now);
  Alignment& alignment = sick_alignments_[index_of(id)];
  if (const Pose from{own.pose.to_world(sick_mount(id).origin.flat()), own.pose.direction};
      ground_.are_mounts_true) {
    alignment.pause();
  } else if (alignment.wants_view_from(from)) {
    alignment.learn(from, obstacles_of(view), nullptr);
  }
}

std::vector<Vec2> Perception::paint_returns(const hal::SensorFrame& frame) const {
  if (frame.velodyne.age_s >= hal::kStaleS) return {};
  const Odometry own = localizer_.before(frame.velodyne.age_s);
  const auto [sensor, smear] = SweepPose(own, velodyne_mount(), frame.velodyne_turn_s);
  std::vector<Vec2> paint = find_paint_returns(
      *frame.velodyne.value, {briefing_->velodyne, sensor, smear}, own.pose.direction, ground_);
  std::erase_if(paint, [&](Vec2 place) { return is_at_foot_of_obstacle(grid(), place); });
  return paint;
}

void Perception::watch_road(const hal::SensorFrame& frame, Tick now) {
  const hal::Reading<hal::Picture>& camera = frame.camera();
  const bool is_working = camera.age_s < hal::kStaleS;
  if (!(is_working ? camera.is_new : has_new_sweep_) || !road_watch_.is_due(odometry(), now))
    return;
  road_watch_.look(briefing_->vehicle.cameras, is_working ? camera.value.get() : nullptr,
                   localizer_.before(is_working ? camera.age_s : 0.0),
                   {ground_, visibility(), kerbs(), paint_returns(frame)}, now);
}

void Perception::watch_lamps(const hal::SensorFrame& frame, Tick now) {
  if (frame.lights.is_new) light_watch_.hear(frame.lights.value, now);
  if (const hal::Reading<hal::Picture>& camera = frame.camera(); is_new(camera)) {
    const Odometry own = localizer_.before(camera.age_s);
    if (!frame.lights.is_new) light_watch_.look(*briefing_, *camera.value, own, ground_, now);
    lamp_watch_.look({aimed_camera(), *camera.value, own, ground_, visibility()}, tracks(), now);
  }
  light_watch_.forget(now);
}

void Perception::locate(const hal::SensorFrame& frame, Tick now) {
  localizer_.update(frame, briefing_->map->projection, briefing_->vehicle);
  if (frame.lights.is_new) light_watch_.hear(frame.lights.value, now);
  light_watch_.forget(now);
}

void Perception::update(const hal::SensorFrame& frame, Tick now) {
  localizer_.update(frame, briefing_->map->projection, briefing_->vehicle);
  has_new_sweep_ = has_fix() && frame.velodyne.is_new && frame.velodyne.age_s < hal::kStaleS;
  if (has_new_sweep_) {
    take_sweep(frame, now);
  } else if (goes_by_stereo(frame)) {
    has_new_sweep_ = has_new_pair(frame);
    if (has_new_sweep_) take_pair(frame, now);
  } else if (frame.velodyne.age_s >= hal::kStaleS) {
    scene_.sight.go_blind();
    ground_.up = odometry().frame().up;
    ground_.sensor = odometry().pose.position;
  }
  if (has_fix() && frame.has_camera()) watch_road(frame, now);
  watch_lamps(frame, now);
  bool has_changed = has_new_sweep_;
  for (const hal::SickId id : {hal::SickId::kFront, hal::SickId::kRear}) {
    const hal::Reading<hal::SickScan>& scan = frame.sicks[index_of(id)];
    if (!has_fix() || !scan.is_new || scan.age_s >= hal::kStaleS) continue;
    take_scan(id, scan, now);
    has_changed = true;
  }
  if (!has_changed) return;
  for (const Track& track : tracks()) {
    if (track.is_moving()) scene_.grid.mark_moving(with_trail(track));
  }
  scene_.grid.forget(briefing_->vehicle.body.footprint(odometry().pose), now);
}

void Perception::hash_into(Hasher& hasher) const {
  hasher.add(odometry().pose, odometry().speed_mps, scene_.grid.cells().size());
  if (has_new_sweep_) hasher.add(scene_.grid, tracks());
  if (road()) hasher.add(road()->tick, road()->marks.size());
}

}  // namespace fourway::autonomy
