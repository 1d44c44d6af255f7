#include "autonomy/perception/perception.h"

namespace fourway::autonomy {
namespace {

constexpr Tick kGlimpseEveryTicks = to_ticks(0.5);
constexpr std::size_t kGlimpses = 10;
/// Cells this near a moving car's box are part of it, or of the trail that it has just left.
constexpr double kMovingMarginM = 0.5;
constexpr double kTrailS = 0.3;
/// It has come about this far by the time that it is known to have set off.
constexpr double kLeastTrailM = 0.9;

}  // namespace

void Perception::take_sweep(const hal::VelodyneSweep& sweep, double age_s, Tick now) {
  const Pose& pose = localizer_.pose_before(age_s);
  const Frame3 sensor = Frame3::on_ground(pose).to_parent(briefing_->vehicle.velodyne.mount);
  const std::vector<RaisedCell> raised = height_map_.find_raised(
      briefing_->velodyne, sensor, briefing_->vehicle.body.footprint(pose), sweep);
  visibility_ = std::make_shared<const Visibility>(briefing_->velodyne, sensor, sweep, raised);
  if (glimpses_.empty() || now - glimpses_.front().tick >= kGlimpseEveryTicks) {
    glimpses_.push_front({now, visibility_});
    if (glimpses_.size() > kGlimpses) glimpses_.pop_back();
  }
  grid_.add_sweep(raised, *visibility_, now);
  objects_.update(*briefing_->map, raised, grid_, *visibility_, sensor.origin.flat(), now);
}

void Perception::update(const hal::SensorFrame& frame, Tick now) {
  localizer_.update(frame, briefing_->map->projection, briefing_->vehicle);
  has_new_sweep_ = has_fix() && frame.velodyne.is_new && frame.velodyne.age_s < hal::kStaleS;
  if (has_new_sweep_) {
    take_sweep(*frame.velodyne.value, frame.velodyne.age_s, now);
  } else if (frame.velodyne.age_s >= hal::kStaleS) {
    visibility_ = std::make_shared<const Visibility>();
  }
  bool has_changed = has_new_sweep_;
  for (const hal::SickId id : {hal::SickId::kFront, hal::SickId::kRear}) {
    const hal::Reading<hal::SickScan>& scan = frame.sicks[index_of(id)];
    if (!has_fix() || !scan.is_new || scan.age_s >= hal::kStaleS) continue;
    grid_.add_scan(id,
                   SickView(briefing_->vehicle.sicks[index_of(id)],
                            localizer_.pose_before(scan.age_s), scan.value),
                   now);
    has_changed = true;
  }
  if (!has_changed) return;
  for (const Track& track : tracks()) {
    if (!track.is_moving()) continue;
    Box box = track.box().grown(kMovingMarginM);
    const double trail_m = std::max(kTrailS * track.speed_mps(), kLeastTrailM);
    box.centre = box.centre.advanced(-trail_m / 2.0);
    box.half_length_m += trail_m / 2.0;
    grid_.mark_moving(box);
  }
  grid_.forget(briefing_->vehicle.body.footprint(odometry().pose), now);
}

void Perception::hash_into(Hasher& hasher) const {
  hasher.add(odometry().pose, odometry().speed_mps, grid_.cells().size());
  if (has_new_sweep_) hasher.add(grid_, tracks());
}

}  // namespace fourway::autonomy
