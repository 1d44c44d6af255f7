#include "sim/scenario/conditions.h"

#include <array>

namespace fourway::sim {
namespace {

struct NumberKey {
  std::string_view key;
  double Conditions::*member;
  double most;
};
constexpr auto kNumbers =
    std::to_array<NumberKey>({{"grade_percent", &Conditions::grade_percent, 20.0},
                              {"mount_error_deg", &Conditions::mount_error_deg, 5.0},
                              {"vehicle_error", &Conditions::vehicle_error, 0.5},
                              {"range_error", &Conditions::range_error, 0.05},
                              {"laser_error_m", &Conditions::laser_error_m, 0.6},
                              {"gps_sigma_error", &Conditions::gps_sigma_error, 10.0},
                              {"map_error_m", &Conditions::map_error_m, 3.0}});

struct SwitchKey {
  std::string_view key;
  bool Conditions::*member;
};
constexpr auto kSwitches =
    std::to_array<SwitchKey>({{"kerbs", &Conditions::has_kerbs},
                              {"clutter", &Conditions::has_clutter},
                              {"suspension", &Conditions::is_sprung},
                              {"lidar_artefacts", &Conditions::has_lidar_artefacts},
                              {"camera", &Conditions::has_camera},
                              {"stereo", &Conditions::has_stereo}});

Conditions named(const JsonValue& name) {
  return name.choice<Conditions>({{"ideal", {}}, {"field", Conditions::field()}});
}

}  // namespace

Conditions read_conditions(const JsonValue& value) {
  if (!value.is_object()) return named(value);
  Conditions conditions;
  value.object([&](JsonObject& json) {
    if (const std::optional<JsonValue> base = json.optional("extends")) conditions = named(*base);
    for (const auto& [key, member, most] : kNumbers)
      conditions.*member = json.number_or(key, {0.0, most}, conditions.*member);
    for (const auto& [key, member] : kSwitches)
      conditions.*member = json.boolean_or(key, conditions.*member);
  });
  return conditions;
}

void write_conditions(const Conditions& conditions, JsonWriter& json) {
  constexpr int kDecimals = 6;
  if (conditions == Conditions::field()) {
    json.text("field");
    return;
  }
  json.begin_object();
  for (const NumberKey& number : kNumbers)
    json.key(number.key).number(conditions.*number.member, kDecimals);
  for (const auto& [key, member] : kSwitches) json.key(key).boolean(conditions.*member);
  json.end_object();
}

}  // namespace fourway::sim
