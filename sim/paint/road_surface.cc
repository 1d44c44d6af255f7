#include "sim/paint/road_surface.h"

#include <algorithm>

namespace fourway::sim {
namespace {

constexpr Vec3 kWhite{0.62, 0.62, 0.6};
constexpr Vec3 kYellow{0.62, 0.44, 0.06};
constexpr Vec3 kTar{0.03, 0.03, 0.035};
/// Wear wanders along a line, by up to this much from one piece to the next.
constexpr double kWearStep = 0.08;
constexpr double kMostWear = 0.8;
constexpr double kLongestPieceM = 2.0;

constexpr double kMostBetweenBlemishesM = 24.0;
constexpr double kPatchFraction = 0.4;
constexpr double kLargestPatchM = 4.0;
/// From fresh asphalt to old concrete.
constexpr double kDarkestPatch = 0.06;
constexpr double kPalestPatch = 0.2;
constexpr double kCrackHalfWidthM = 0.015;
constexpr double kCrackStepM = 0.7;
constexpr int kCrackSteps = 4;
constexpr double kCrackTurnRad = 0.6;

Box between(Vec2 from, Vec2 to, double half_width_m) {
  return {{mix(from, to, 0.5), unit(to - from)}, distance(from, to) / 2.0, half_width_m};
}

}  // namespace

RoadSurface::RoadSurface(const RoadMap& map, const Walkways& walkways, std::uint64_t seed) {
  Rng rng = Rng::derive(seed, Stream::kRoadSurface);
  for (const Lane& lane : map.lanes) {
    if (lane.kind == LaneKind::kRoad) add_blemishes(lane, rng);
  }
  for (const PaintStroke& stroke : road_paint(map)) add_paint(stroke, rng);
  for (const PaintStroke& stroke : walkway_paint(walkways)) add_paint(stroke, rng);
}

void RoadSurface::add_blemishes(const Lane& lane, Rng& rng) {
  double along_m = 0.0;
  while ((along_m += rng.uniform(0.0, kMostBetweenBlemishesM)) < lane.centre.length_m()) {
    const double quarter_m = lane.width_m / 4.0;
    const Pose place =
        lane.centre.pose_at(along_m).to_world(Pose{{0.0, rng.uniform(-quarter_m, quarter_m)}});
    if (!rng.chance(kPatchFraction)) {
      add_crack({place.position, direction_of(rng.uniform(-kPi, kPi))}, rng);
      continue;
    }
    const double shade = rng.uniform(kDarkestPatch, kPalestPatch);
    const double half_length_m = rng.uniform(0.1, 0.5) * kLargestPatchM;
    add({{place, half_length_m, rng.uniform(0.2, 1.0) * quarter_m},
         {shade, shade, shade},
         kMostWear / 2.0});
  }
}

void RoadSurface::add_crack(Pose from, Rng& rng) {
  for (int step = 0; step < kCrackSteps; ++step) {
    add({between(from.position, from.ahead(kCrackStepM), kCrackHalfWidthM), kTar});
    from = {from.ahead(kCrackStepM),
            rotate(from.direction, direction_of(rng.uniform(-kCrackTurnRad, kCrackTurnRad)))};
  }
}

void RoadSurface::add_paint(const PaintStroke& stroke, Rng& rng) {
  if (stroke.paint > PaintStroke::Paint::kStopLine) return;
  const Vec3 albedo = stroke.paint == PaintStroke::Paint::kYellow ? kYellow : kWhite;
  double wear = rng.uniform(0.0, kMostWear);
  for (std::size_t i = 1; i < stroke.points.size(); ++i) {
    const Vec2 from = stroke.points[i - 1];
    const Vec2 to = stroke.points[i];
    const int pieces = static_cast<int>(distance(from, to) / kLongestPieceM) + 1;
    for (int piece = 0; piece < pieces; ++piece) {
      wear = std::clamp(wear + rng.uniform(-kWearStep, kWearStep), 0.0, kMostWear);
      add({between(mix(from, to, static_cast<double>(piece) / pieces),
                   mix(from, to, (piece + 1.0) / pieces), stroke.width_m / 2.0),
           albedo, wear});
    }
  }
}

void RoadSurface::add(const Decal& decal) {
  grid_.add(decal.area.centre.position, decals_.size());
  decals_.push_back(decal);
}

std::vector<const Decal*> RoadSurface::near(Vec2 point, double radius_m) const {
  std::vector<std::size_t> found;
  grid_.for_each_near(point, radius_m, [&](std::size_t index) { found.push_back(index); });
  std::sort(found.begin(), found.end());
  std::vector<const Decal*> decals;
  decals.reserve(found.size());
  for (const std::size_t index : found) decals.push_back(&decals_[index]);
  return decals;
}

}  // namespace fourway::sim
