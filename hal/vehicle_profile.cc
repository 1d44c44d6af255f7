#include "hal/vehicle_profile.h"

namespace fourway::hal {
namespace {

constexpr int kFormatVersion = 1;

void read(JsonObject& json, CarBody& body) {
  body.length_m = json.number("length_m", {2.0, 8.0});
  body.width_m = json.number("width_m", {1.0, 3.0});
  body.height_m = json.number("height_m", {1.0, 4.0});
  body.wheelbase_m = json.number("wheelbase_m", {1.0, body.length_m});
  body.front_bumper_m = json.number("front_bumper_m", {body.wheelbase_m, body.length_m});
}

void read(JsonObject& json, VehicleProfile::Steering& steering) {
  steering.limit_rad = radians(json.number("limit_deg", {10.0, 60.0}));
  steering.rate_radps = radians(json.number("rate_dps", {1.0, 500.0}));
}

void read(JsonObject& json, VehicleProfile::Chassis& chassis, const CarBody& body) {
  chassis.mass_kg = json.number("mass_kg", {200.0, 2e4});
  chassis.yaw_inertia_kgm2 = json.number("yaw_inertia_kgm2", {100.0, 1e5});
  chassis.mass_centre_m = json.number("mass_centre_m", {0.2, body.wheelbase_m - 0.2});
  chassis.front_stiffness_n_per_rad = json.number("front_stiffness_n_per_rad", {1e3, 1e6});
  chassis.rear_stiffness_n_per_rad = json.number("rear_stiffness_n_per_rad", {1e3, 1e6});
  chassis.friction = json.number("friction", {0.05, 2.0});
  chassis.rolling_mps2 = json.number("rolling_mps2", {0.0, 2.0});
  chassis.drag_per_m = json.number("drag_per_m", {0.0, 0.1});
}

void read(JsonObject& json, VehicleProfile::Engine& engine) {
  engine.launch_mps2 = json.number("launch_mps2", {0.1, 15.0});
  engine.wheel_power_w = 1000.0 * json.number("wheel_power_kw", {1.0, 1000.0});
  engine.throttle_limit = json.number("throttle_limit", {0.05, 1.0});
  engine.throttle_lag_s = json.number("throttle_lag_s", {0.02, 5.0});
  engine.creep_mps2 = json.number("creep_mps2", {0.0, 2.0});
  engine.idle_speed_mps = json.number("idle_speed_mps", {0.1, 10.0});
  engine.engine_braking_mps2 = json.number("engine_braking_mps2", {0.0, 3.0});
  engine.shift_s = json.number("shift_s", {0.0, 10.0});
}

void read(JsonObject& json, VehicleProfile::Brake& brake) {
  brake.full_mps2 = json.number("full_mps2", {0.5, 15.0});
  brake.lag_s = json.number("lag_s", {0.02, 5.0});
  brake.rate_per_s = json.number("rate_per_s", {0.05, 50.0});
  brake.hard_from = json.number("hard_from", {0.0, 1.0});
  brake.hard_rate_per_s = json.number("hard_rate_per_s", {0.05, 50.0});
}

/// `roll_deg` and `tilt_deg` are the most that the sensor may be rolled and pitched.
Frame3 read_mount(JsonObject& json, double lowest_m, double roll_deg, double tilt_deg) {
  const Vec3 origin{json.number("x_m", {-8.0, 8.0}), json.number("y_m", {-2.0, 2.0}),
                    json.number("z_m", {lowest_m, 5.0})};
  const double roll_rad = radians(json.number("roll_deg", {-roll_deg, roll_deg}));
  const double pitch_rad = radians(json.number("pitch_deg", {-tilt_deg, tilt_deg}));
  const double yaw_rad = radians(json.number("yaw_deg", {-180.0, 180.0}));
  return Frame3::from_angles(origin, roll_rad, pitch_rad, yaw_rad);
}

VelodyneCalibration read_lasers(const JsonValue& list) {
  const std::vector<JsonValue> rows = list.items();
  if (rows.size() != kLasers) list.fail("needs 64 lasers");
  VelodyneCalibration lasers;
  for (std::size_t i = 0; i < kLasers; ++i) {
    const std::vector<JsonValue> row = rows[i].items();
    if (row.size() != 5) rows[i].fail("needs five numbers");
    const auto at = [&](std::size_t column) { return row[column].number({-1e3, 1e3}); };
    lasers[i] = {at(0), at(1), at(2), at(3), at(4)};
    if (!lasers[i].is_plausible()) rows[i].fail("is not in radians and metres");
  }
  return lasers;
}

void add_range_offsets(const JsonValue& list, VelodyneCalibration& lasers) {
  const std::vector<JsonValue> offsets = list.items();
  if (offsets.size() != kLasers) list.fail("needs 64 numbers, one for each laser");
  for (std::size_t i = 0; i < kLasers; ++i)
    lasers[i].range_correction_m += offsets[i].number({-2.0, 2.0});
}

void read(JsonObject& json, VehicleProfile::Velodyne& velodyne) {
  velodyne.mount = read_mount(json, 1.0, 10.0, 10.0);
  const std::optional<JsonValue> lasers = json.optional("lasers");
  velodyne.calibration = lasers ? read_lasers(*lasers) : nominal_calibration();
  if (const std::optional<JsonValue> offsets = json.optional("range_offsets_m"))
    add_range_offsets(*offsets, velodyne.calibration);
  velodyne.range_scale = json.number_or("range_scale", {0.9, 1.1}, 1.0);
  velodyne.range_sigma_m = json.number("range_sigma_m", {0.0, 0.2});
  velodyne.nearest_m = json.number("nearest_m", {0.5, 5.0});
  velodyne.farthest_m = json.number("farthest_m", {10.0, 130.0});
  velodyne.farthest_pavement_m = json.number("farthest_pavement_m", {10.0, velodyne.farthest_m});
}

void read(JsonObject& json, VehicleProfile::Sick& sick) {
  sick.mount = read_mount(json, 0.1, 180.0, 0.0);
  if (std::abs(sick.mount.left.z) > 1e-6) json.required("roll_deg").fail("must be 0 or 180");
  sick.range_sigma_m = json.number("range_sigma_m", {0.0, 0.2});
  sick.farthest_m = json.number("farthest_m", {1.0, 80.0});
}

void read(JsonObject& json, VehicleProfile::Applanix& applanix) {
  applanix.wander_s = json.number("wander_s", {0.1, 1e4});
  applanix.position_sigma_m = json.number("position_sigma_m", {0.0, 10.0});
  applanix.heading_sigma_rad = radians(json.number("heading_sigma_deg", {0.0, 10.0}));
  applanix.speed_sigma_mps = json.number("speed_sigma_mps", {0.0, 1.0});
  applanix.yaw_rate_sigma_radps = radians(json.number("yaw_rate_sigma_dps", {0.0, 10.0}));
}

/// For a profile that describes none: a pair on the roof, over the front axle, that sees 82
/// degrees.
VehicleProfile::Cameras usual_cameras(const CarBody& body) {
  constexpr double kBaselineM = 0.4;
  constexpr double kOverRoofM = 0.15;
  constexpr double kPitchRad = radians(5.0);
  const Vec3 place{body.wheelbase_m, kBaselineM / 2.0, body.height_m + kOverRoofM};
  return {.forward = {.focal_px = {400.0, 400.0},
                      .centre_px = {319.5, 179.5},
                      .mount = Frame3::from_angles(place, 0.0, kPitchRad, 0.0),
                      .k1 = -0.12,
                      .k2 = 0.02},
          .width_px = 640,
          .height_px = 360,
          .baseline_m = kBaselineM};
}

/// Whether the distortion can be undone out to the corners of the picture.
bool is_invertible(const VehicleProfile::Cameras& cameras) {
  constexpr double kTolerancePx = 0.5;
  const Camera& camera = cameras.forward;
  for (const int x : {0, cameras.width_px}) {
    for (const int y : {0, cameras.height_px}) {
      const Vec2 corner{static_cast<double>(x), static_cast<double>(y)};
      const auto pixel = camera.pixel_of(camera.mount.to_parent(camera.ray_of(corner)));
      if (!pixel || !(distance(*pixel, corner) < kTolerancePx)) return false;
    }
  }
  return true;
}

void read(JsonObject& json, VehicleProfile::Cameras& cameras) {
  constexpr Limits kSidePx{64.0, 4096.0};
  constexpr Limits kFocalPx{50.0, 20000.0};
  cameras.width_px = json.required("width_px").integer(kSidePx);
  cameras.height_px = json.required("height_px").integer(kSidePx);
  Camera& camera = cameras.forward;
  camera.focal_px = {json.number("fx", kFocalPx), json.number("fy", kFocalPx)};
  camera.centre_px = {json.number("cx", {0.0, static_cast<double>(cameras.width_px)}),
                      json.number("cy", {0.0, static_cast<double>(cameras.height_px)})};
  camera.mount = read_mount(json, 0.5, 10.0, 30.0);
  camera.k1 = json.number_or("k1", {-1.0, 1.0}, 0.0);
  camera.k2 = json.number_or("k2", {-1.0, 1.0}, 0.0);
  cameras.baseline_m = json.number_or("baseline_m", {0.05, 2.0}, cameras.baseline_m);
  if (!is_invertible(cameras))
    json.required(camera.k1 != 0.0 ? "k1" : "k2").fail("distorts the picture's corners too much");
}

}  // namespace

VehicleProfile read_vehicle_profile(const JsonValue& root) {
  VehicleProfile profile;
  root.object([&](JsonObject& json) {
    const auto part = [&](std::string_view key, auto& target, const auto&... context) {
      json.required(key).object([&](JsonObject& inner) { read(inner, target, context...); });
    };
    json.require_format_version(kFormatVersion);
    json.text_or("description", "");
    part("body", profile.body);
    part("steering", profile.steering);
    part("chassis", profile.chassis, profile.body);
    part("engine", profile.engine);
    part("brake", profile.brake);
    part("velodyne", profile.velodyne);
    part("front_sick", profile.sicks[0]);
    part("rear_sick", profile.sicks[1]);
    part("applanix", profile.applanix);
    profile.cameras = usual_cameras(profile.body);
    if (json.optional("camera")) part("camera", profile.cameras);
  });
  return profile;
}

Vec3 sick_beam(std::size_t beam) {
  const Vec2 flat = direction_of(radians(static_cast<double>(beam) - 90.0));
  return {flat.x, flat.y, 0.0};
}

}  // namespace fourway::hal
