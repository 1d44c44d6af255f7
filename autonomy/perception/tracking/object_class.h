#pragma once

#include <cstdint>
#include <string_view>

namespace fourway::autonomy {

enum class TrackId : std::uint32_t {};

/// Road users, from a small child up, are taller than this. Cones and concrete barriers are not.
inline constexpr double kRoadUserTopM = 0.96;

/// Whoever is faster on foot is running.
inline constexpr double kWalkingMps = 2.2;

/// What a thing is taken for, by its size and its motion. A post looks like a person who stands,
/// and a short wall like a vehicle.
enum class ObjectClass : std::uint8_t { kLow, kPerson, kTwoWheeler, kVehicle };

constexpr bool is_vulnerable(ObjectClass kind) {
  return kind == ObjectClass::kPerson || kind == ObjectClass::kTwoWheeler;
}

constexpr std::string_view name_of(ObjectClass kind) {
  switch (kind) {
    case ObjectClass::kLow:
      return "low";
    case ObjectClass::kPerson:
      return "person";
    case ObjectClass::kTwoWheeler:
      return "two_wheeler";
    case ObjectClass::kVehicle:
      return "vehicle";
  }
  return {};
}

}  // namespace fourway::autonomy
