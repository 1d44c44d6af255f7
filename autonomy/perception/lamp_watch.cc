#include "autonomy/perception/lamp_watch.h"

#include <algorithm>

#include "autonomy/perception/vision/lamps.h"

namespace fourway::autonomy {
namespace {

/// Further off, a lamp is a pixel, and the track is not placed well enough to tell its side.
constexpr double kFarthestM = 40.0;
constexpr double kEndOnCosine = 0.7;
constexpr double kLampHeightM = 0.8;
/// How far outside its end a vehicle's lamp may seem to be, to the side and in height, and by how
/// much more for each metre of range.
constexpr Vec2 kDoubtM{0.3, 0.35};
constexpr double kDoubtPerM = 0.012;
/// A glow nearer to the middle could be of either side.
constexpr double kOffMiddleM = 0.25;
/// What is larger, or does not burn out its red, is paint in the sun.
constexpr int kBurntOutLevel = 250;
constexpr double kLargestLampM2 = 0.1;
constexpr double kBlurPx2 = 4.0;
/// The track's own cells cast a shadow, so the way to it is tried up to this far short.
constexpr double kShortOfEndM = 2.0;
/// Indicators flash 60 to 120 times a minute.
constexpr Tick kLeastDarkTicks = to_ticks(0.25);
constexpr Tick kMostDarkTicks = to_ticks(0.7);
constexpr Tick kLeastLitTicks = to_ticks(0.2);
constexpr Tick kMostLitTicks = to_ticks(0.6);
constexpr Tick kBrakesKeptTicks = to_ticks(0.25);

/// The colours that glow on the left of the picture's view of one end, and on its right.
struct EndReading {
  Vec2 facing;
  std::array<bool, 2> has_amber{};
  std::array<bool, 2> has_red{};
};

std::optional<EndReading> read_end(const LampWatch::View& view, const Box& box) {
  const Vec2 eye = view.own.pose.to_world(view.camera.mount.origin.flat());
  const Vec2 facing = box.centre.direction * std::copysign(1.0, box.centre.to_local(eye).x);
  const Vec2 end = box.centre.position + facing * box.half_length_m;
  const double range_m = distance(end, eye);
  if (range_m > kFarthestM || range_m < kShortOfEndM) return std::nullopt;
  const Vec2 to_eye = (eye - end) / range_m;
  if (dot(facing, to_eye) < kEndOnCosine || !view.seen.is_in_the_open(end + to_eye * kShortOfEndM))
    return std::nullopt;
  const Vec2 local = view.own.pose.to_local(end);
  const std::optional<Vec2> middle_px = view.camera.pixel_of(
      {local.x, local.y,
       kLampHeightM - view.ground.height_above_m(view.own.frame(), {local.x, local.y, 0.0})});
  if (!middle_px) return std::nullopt;

  const double px_per_m = view.camera.focal_px.x / range_m;
  const Vec2 reach_px =
      (Vec2{box.half_width_m, 0.0} + kDoubtM + Vec2{kDoubtPerM, kDoubtPerM} * range_m) * px_per_m;
  EndReading reading{facing};
  for (const Glow& glow :
       find_glows(view.picture, {*middle_px - reach_px, *middle_px + reach_px})) {
    const double right_m = (glow.centre_px.x - middle_px->x) / px_per_m;
    if (std::abs(right_m) < kOffMiddleM || glow.is_cut || glow.reddest < kBurntOutLevel ||
        glow.area_px > kLargestLampM2 * square(px_per_m) + kBlurPx2)
      continue;
    const std::size_t side = right_m > 0.0 ? 1 : 0;
    if (glow.colour == LampColour::kAmber) reading.has_amber[side] = true;
    if (glow.colour == LampColour::kRed) reading.has_red[side] = true;
  }
  return reading;
}

}  // namespace

void LampWatch::Flasher::light(Tick now) {
  const Tick dark = now - lit_at;
  if (dark >= kLeastDarkTicks) {
    const Tick lit = lit_at - std::exchange(lit_from, now);
    flashes =
        dark <= kMostDarkTicks && lit >= kLeastLitTicks && lit <= kMostLitTicks ? flashes + 1 : 0;
  }
  lit_at = now;
}

bool LampWatch::Flasher::is_flashing(Tick now) const {
  return flashes > 0 && now - lit_at <= kMostDarkTicks && lit_at - lit_from <= kMostLitTicks;
}

void LampWatch::look(const View& view, std::span<const Track> tracks, Tick now) {
  std::vector<History> kept;
  for (const Track& track : tracks) {
    if (track.object_class() != ObjectClass::kVehicle || !track.has_moved()) continue;
    const auto known = std::find_if(histories_.begin(), histories_.end(),
                                    [&](const History& each) { return each.id == track.id(); });
    History& history = kept.emplace_back(known == histories_.end() ? History{track.id()} : *known);
    const std::optional<EndReading> reading = read_end(view, track.box());
    if (!reading) continue;
    history.facing = reading->facing;
    for (std::size_t side = 0; side < history.flashers.size(); ++side) {
      if (reading->has_amber[side]) history.flashers[side].light(now);
    }
    if (reading->has_red[0] && reading->has_red[1]) history.brakes_until = now + kBrakesKeptTicks;
  }
  histories_ = std::move(kept);
}

Lamps LampWatch::of(const Track& track, Tick now) const {
  const auto history = std::find_if(histories_.begin(), histories_.end(),
                                    [&](const History& each) { return each.id == track.id(); });
  if (history == histories_.end() || !track.is_moving()) return {};
  const bool shows_rear = dot(history->facing, track.velocity_mps()) < 0.0;
  const bool is_left = history->flashers[shows_rear ? 0 : 1].is_flashing(now);
  const bool is_right = history->flashers[shows_rear ? 1 : 0].is_flashing(now);
  Lamps lamps{.is_braking = shows_rear && now < history->brakes_until};
  if (is_left) lamps.signal = hal::Signal::kLeft;
  if (is_right) lamps.signal = is_left ? hal::Signal::kHazard : hal::Signal::kRight;
  return lamps;
}

}  // namespace fourway::autonomy
