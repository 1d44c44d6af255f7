#pragma once

#include <cstdint>
#include <string_view>

namespace fourway::autonomy {

enum class TrackId : std::uint32_t {};

/// Road users, from a small child up, are taller than this. Cones and concrete barriers are not.
inline constexpr double kRoadUserTopM = 0.96;
/// The same over ground that is only estimated, where a kerb alone adds 12 cm.
inline constexpr double kSurelyRoadUserTopM = 1.26;
/// Buses and trucks are taller than this, and no car is.
inline constexpr double kLongVehicleTopM = 2.15;
/// A vehicle that shows longer than twice this is a bus or a truck.
inline constexpr double kLongHalfM = 3.4;

/// A vehicle going this fast points the way that it goes, give or take the slip of its centre in a
/// turn. Its box then shows that way more steadily than its filtered velocity, which lags.
inline constexpr double kSteadyMps = 1.5;
/// Whoever is faster on foot is running.
inline constexpr double kWalkingMps = 2.2;
/// What is faster is not on foot.
inline constexpr double kRunningMps = 3.4;
/// What is faster on two wheels has an engine.
inline constexpr double kFastestCyclistMps = 7.0;

/// What a thing is taken for, by its size and its motion. A short post looks like a person who
/// stands, and a short wall like a vehicle. A structure is scenery that is too tall or too low
/// for a car.
enum class ObjectClass : std::uint8_t { kLow, kStructure, kPerson, kTwoWheeler, kVehicle };

constexpr bool is_vulnerable(ObjectClass kind) {
  return kind == ObjectClass::kPerson || kind == ObjectClass::kTwoWheeler;
}

constexpr std::string_view name_of(ObjectClass kind) {
  switch (kind) {
    case ObjectClass::kLow:
      return "low";
    case ObjectClass::kStructure:
      return "structure";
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
