#include "autonomy/perception/perception.h"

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

Frame3 Perception::sick_mount(hal::SickId id) const {
  return sick_alignments_[index_of(id)].corrected(briefing_->vehicle.sicks[index_of(id)].mount);
}

void Perception::take_scan(hal::SickId id, const hal::Reading<hal::SickScan>& scan, Tick now) {
  hal::VehicleProfile::Sick profile = briefing_->vehicle.sicks[index_of(id)];
  profile.mount = sick_mount(id);
  const Odometry own = localizer_.before(scan.age_s);
  const SickView view(profile, own.frame(), ground_, scan.value);
  scene_.grid.add_scan(id, view, now);
  Alignment& alignment = sick_alignments_[index_of(id)];
  if (const Pose from{own.pose.to_world(profile.mount.origin.flat()), own.pose.direction};
      ground_.are_mounts_true) {
    alignment.pause();
  } else if (alignment.wants_view_from(from)) {
    alignment.learn(from, obstacles_of(view), nullptr);
  }
}

void Perception::watch_road(const hal::Reading<hal::Picture>& camera, Tick now) {
  const bool is_working = camera.age_s < hal::kStaleS;
  if (!(is_working ? camera.is_new : has_new_sweep_) || !road_watch_.is_due(odometry(), now))
    return;
  road_watch_.look(briefing_->vehicle.cameras, is_working ? camera.value.get() : nullptr,
                   localizer_.before(is_working ? camera.age_s : 0.0),
                   {ground_, visibility(), kerbs()}, now);
}

void Perception::watch_lights(const hal::SensorFrame& frame, Tick now) {
  const hal::Reading<hal::Picture>& camera = frame.camera();
  if (frame.lights.is_new) {
    light_watch_.hear(frame.lights.value, now);
  } else if (has_fix() && camera.is_new && camera.age_s < hal::kStaleS &&
             briefing_->vehicle.cameras.suits(*camera.value)) {
    light_watch_.look(*briefing_, *camera.value, localizer_.before(camera.age_s), ground_, now);
  }
  light_watch_.forget(now);
}

void Perception::update(const hal::SensorFrame& frame, Tick now) {
  localizer_.update(frame, briefing_->map->projection, briefing_->vehicle);
  has_new_sweep_ = has_fix() && frame.velodyne.is_new && frame.velodyne.age_s < hal::kStaleS;
  if (has_new_sweep_) {
    take_sweep(frame, now);
  } else if (frame.velodyne.age_s >= hal::kStaleS) {
    scene_.sight.go_blind();
    ground_.up = odometry().frame().up;
    ground_.sensor = odometry().pose.position;
  }
  if (has_fix() && frame.has_camera()) watch_road(frame.camera(), now);
  if (!briefing_->map->lights.empty()) watch_lights(frame, now);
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
