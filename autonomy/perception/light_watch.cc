#include "autonomy/perception/light_watch.h"

namespace fourway::autonomy {
namespace {

/// Further off, a lamp is hardly a pixel.
constexpr double kLeastPitchPx = 1.3;
constexpr double kFacingCosine = 0.75;
/// How far a head may be from where it is expected, to the side and in height, and by how much more
/// for each metre of range: the map, the GPS, the ground and the camera's aim are all a little off.
constexpr Vec2 kHeadDoubtM{3.0, 1.0};
constexpr Vec2 kHeadDoubtPerM{0.04, 0.03};
constexpr Tick kKeptTicks = to_ticks(0.8);
/// Long enough for a bus to pass in front of it.
constexpr Tick kRedKeptTicks = to_ticks(8.0);

std::optional<LightWatch::Sighting> look_for(const Briefing& briefing, LightId light,
                                             const ColourImage& picture, const Odometry& own,
                                             const SweptGround& ground) {
  const hal::Camera& camera = briefing.vehicle.cameras.forward;
  const Pose head = briefing.map->head_of(light);
  const Vec2 local = own.pose.to_local(head.position);
  const double range_m = local.x - camera.mount.origin.x;
  const double pitch_px = camera.focal_px.y * TrafficLight::kLampPitchM / range_m;
  if (range_m <= 0.0 || pitch_px < kLeastPitchPx ||
      dot(unit(head.position - own.pose.position), head.direction) < kFacingCosine)
    return std::nullopt;
  const double amber_m = TrafficLight::kGreenHeightM + TrafficLight::kLampPitchM -
                         ground.height_above_m(own.frame(), {local.x, local.y, 0.0});
  const std::optional<Vec2> middle_px = camera.pixel_of({local.x, local.y, amber_m});
  if (!middle_px) return std::nullopt;
  const Vec2 doubt_px = (kHeadDoubtM / range_m + kHeadDoubtPerM) * camera.focal_px.y;
  const Bounds window_px{*middle_px - doubt_px, *middle_px + doubt_px};
  return LightWatch::Sighting{
      window_px, read_light(picture, window_px, pitch_px, opposite(briefing.map->drive_on))};
}

}  // namespace

void LightWatch::hear(const Aspects& heard, Tick now) {
  if (heard.size() != aspects_.size()) return;
  aspects_ = heard;
  for (History& history : histories_) history.confirmed_at = now;
}

void LightWatch::look(const Briefing& briefing, const ColourImage& picture, const Odometry& own,
                      const SweptGround& ground, Tick now) {
  sightings_.clear();
  for (std::size_t i = 0; i < aspects_.size(); ++i) {
    const auto light = static_cast<LightId>(i);
    const std::optional<Sighting> sighting = look_for(briefing, light, picture, own, ground);
    if (sighting) sightings_.push_back(*sighting);
    const Aspect read = sighting ? sighting->aspect : Aspect{};
    History& history = histories_[light];
    const Aspect before = std::exchange(history.last_read, read);
    if (!read.is_lit() || (read != before && read != aspects_[light])) continue;
    aspects_[light] = read;
    history.confirmed_at = now;
  }
}

void LightWatch::forget(Tick now) {
  for (std::size_t i = 0; i < aspects_.size(); ++i) {
    Aspect& aspect = aspects_[static_cast<LightId>(i)];
    const Tick unseen = now - histories_[static_cast<LightId>(i)].confirmed_at;
    if (unseen <= kKeptTicks) continue;
    const bool must_stop = aspect.ball == LampColour::kRed || aspect.ball == LampColour::kAmber;
    aspect = must_stop && unseen <= kRedKeptTicks ? Aspect{LampColour::kRed} : Aspect{};
  }
}

}  // namespace fourway::autonomy
