#include "sim/sensors/camera/props.h"

#include <array>

#include "common/math/id_vector.h"
#include "common/math/rng.h"

namespace fourway::sim {
namespace {

constexpr auto kPaints = std::to_array<Vec3>({{0.7, 0.7, 0.7},
                                              {0.35, 0.36, 0.38},
                                              {0.45, 0.04, 0.03},
                                              {0.05, 0.12, 0.4},
                                              {0.08, 0.22, 0.12},
                                              {0.5, 0.42, 0.26}});
constexpr auto kWalls = std::to_array<Vec3>(
    {{0.36, 0.17, 0.11}, {0.55, 0.5, 0.4}, {0.4, 0.4, 0.42}, {0.62, 0.6, 0.56}});
constexpr Vec3 kDarkPaint{0.025, 0.025, 0.03};
constexpr Vec3 kGlass{0.04, 0.06, 0.09};
constexpr Vec3 kTyre{0.015, 0.015, 0.015};
constexpr Vec3 kLeaves{0.06, 0.14, 0.04};
constexpr Vec3 kBark{0.1, 0.07, 0.04};
constexpr Vec3 kConcrete{0.38, 0.37, 0.35};
constexpr Vec3 kWarningOrange{0.85, 0.2, 0.02};
constexpr double kSmooth = 0.1;
constexpr double kRough = 0.3;
constexpr double kLeafy = 1.2;
/// A part of a vehicle that ends below this fraction of its height is a wheel.
constexpr double kWheelFraction = 0.31;

constexpr Vec3 kBrakeLight{2.0, 0.03, 0.03};
constexpr Vec3 kIndicator{2.0, 0.55, 0.02};
constexpr Vec3 kLampHalfM{0.03, 0.11, 0.07};
constexpr double kLampHeightM = 0.75;
/// Indicators flash about 86 times a minute.
constexpr Tick kFlashTicks = to_ticks(0.7);

constexpr Vec3 kHousing{0.02, 0.022, 0.02};
constexpr double kHousingDepthM = 0.25;
/// A backplate frames the lamps.
constexpr double kBackplateM = 0.12;
constexpr double kVisorCosine = 0.7;

/// A signal's green is bluish, for the colour-blind.
Vec3 glow_of(LampColour colour) {
  if (colour == LampColour::kGreen) return {0.03, 1.6, 0.7};
  return colour == LampColour::kAmber ? kIndicator : kBrakeLight;
}

void paint(const Body& body, const Solid& solid, double top_m, Rng rng, Prop& prop) {
  prop.roughness = kRough;
  if (body.kind == BodyKind::kBuilding) {
    prop.colour = kWalls[rng.index(kWalls.size())];
    prop.has_windows = true;
  } else if (body.kind == BodyKind::kHedge || body.kind == BodyKind::kTree) {
    prop.colour = body.kind == BodyKind::kTree && body.base_m <= 0.0 ? kBark : kLeaves;
    prop.roughness = kLeafy;
  } else if (body.kind == BodyKind::kCone || body.kind == BodyKind::kGateArm) {
    prop.colour = kWarningOrange;
  } else if (body.is_actor() || body.kind == BodyKind::kParkedCar) {
    prop.roughness = kSmooth;
    prop.colour = top_m < kWheelFraction * body.top_m      ? kTyre
                  : solid.intensity == kGlassIntensity     ? kGlass
                  : solid.intensity == kDarkPaintIntensity ? kDarkPaint
                                                           : kPaints[rng.index(kPaints.size())];
  } else {
    prop.colour = kConcrete;
  }
}

/// `ground` is the body's frame, on the road under its middle.
void append_lamps(const Body& body, const Frame3& ground, Tick now, std::vector<Prop>& props) {
  const Box& box = body.footprint;
  const auto light = [&](double ahead_m, double left_m, Vec3 colour) {
    props.push_back({.centre = ground.to_parent(Frame3{{ahead_m, left_m, kLampHeightM}}),
                     .half_m = kLampHalfM,
                     .colour = colour,
                     .is_lamp = true});
  };
  const bool is_flash_on =
      (now + static_cast<Tick>(index_of(body.id))) % kFlashTicks < kFlashTicks / 2;
  for (const auto& [side, signal] :
       {std::pair{1.0, hal::Signal::kLeft}, {-1.0, hal::Signal::kRight}}) {
    const double outer_m = box.half_width_m - kLampHalfM.y;
    if (body.has_brake_lights_on)
      light(-box.half_length_m, side * positive_part(outer_m - 2.0 * kLampHalfM.y), kBrakeLight);
    if (!is_flash_on || (body.signal != signal && body.signal != hal::Signal::kHazard)) continue;
    for (const double end : {-1.0, 1.0}) light(end * box.half_length_m, side * outer_m, kIndicator);
  }
}

}  // namespace

void append_props(const Body& body, const Terrain& terrain, std::uint64_t seed, Tick now,
                  std::vector<Prop>& props) {
  std::vector<Solid> solids;
  append_solids(body, terrain, seed, solids);
  const Frame3 ground = standing_frame(body, terrain);
  const Rng rng = Rng::derive(seed, Stream::kColours, index_of(body.id));
  for (const Solid& solid : solids) {
    const double top_m = ground.to_local(solid.centre).origin.z + solid.half_m.z;
    paint(body, solid, top_m, rng, props.emplace_back(Prop{solid.centre, solid.half_m, {}}));
  }
  if (body.is_driven() && body.type != ActorType::kBicycle) append_lamps(body, ground, now, props);
}

void append_light(const RoadMap& map, LightId light, Aspect aspect, const Terrain& terrain,
                  Vec3 eye, std::vector<Prop>& props) {
  constexpr double kPitchM = TrafficLight::kLampPitchM;
  constexpr double kHalfLampM = TrafficLight::kLampM / 2.0;
  const Pose under = map.head_of(light);
  const Frame3 green = Frame3::on_ground(under).to_parent(
      Frame3{{0.0, 0.0, terrain.height_m(under.position) + TrafficLight::kGreenHeightM}});
  const bool shows_lamps = dot(unit(under.position - eye.flat()), under.direction) > kVisorCosine;
  const auto add_column = [&](double left_m, int lamps, LampColour lit, double half_lit_m) {
    props.push_back(
        {green.to_parent(Frame3{{kHousingDepthM, left_m, kPitchM * (lamps - 1) / 2.0}}),
         {kHousingDepthM / 2.0, kPitchM / 2.0 + kBackplateM, kPitchM * lamps / 2.0 + kBackplateM},
         kHousing});
    if (!shows_lamps || lit < LampColour::kRed) return;
    const auto above_green = static_cast<double>(index_of(LampColour::kGreen) - index_of(lit));
    props.push_back({.centre = green.to_parent(Frame3{{0.0, left_m, kPitchM * above_green}}),
                     .half_m = {kLampHalfM.x, kHalfLampM, half_lit_m},
                     .colour = glow_of(lit),
                     .is_lamp = true});
  };
  add_column(0.0, 3, aspect.ball, kHalfLampM);
  // An arrow lights about half of its lens.
  add_column(-leftward_sign(map.drive_on) * kPitchM, 2, aspect.arrow, kHalfLampM / 2.0);
}

}  // namespace fourway::sim
