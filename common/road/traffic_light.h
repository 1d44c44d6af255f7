#pragma once

#include <cstdint>

#include "common/road/lane.h"

namespace fourway {

enum class LightId : std::uint32_t {};

/// Logs hold these values: add to the end only.
enum class LampColour : std::uint8_t { kUnknown, kDark, kRed, kAmber, kGreen };

/// What a traffic light shows. The ball is for every way on, and a turn across oncoming traffic
/// gives way to it. The arrow is for that turn alone, and is lit only while oncoming traffic is
/// held.
struct Aspect {
  LampColour ball = LampColour::kUnknown;
  LampColour arrow = LampColour::kDark;

  [[nodiscard]] bool is_lit() const { return ball >= LampColour::kRed; }
  [[nodiscard]] bool protects(bool is_far_turn) const {
    return is_far_turn && arrow >= LampColour::kAmber;
  }
  [[nodiscard]] LampColour for_way(bool is_far_turn) const {
    return protects(is_far_turn) && arrow > ball ? arrow : ball;
  }
  friend bool operator==(Aspect, Aspect) = default;
};

using Aspects = IdVector<LightId, Aspect>;

/// The light for one lane's stop line. Its head hangs over that lane's line, beyond the junction.
/// It has red above amber above green, and beside the lower two, the amber and the green arrow.
struct TrafficLight {
  static constexpr double kLampM = 0.3;
  static constexpr double kLampPitchM = 0.36;
  /// Of the middle of the green lamp.
  static constexpr double kGreenHeightM = 4.9;

  NodeId stop{};
  /// From the stop line.
  double head_ahead_m = 0.0;
};

}  // namespace fourway
