#pragma once

#include <cstdint>

namespace fourway {

enum class Side : std::uint8_t { kLeft, kRight };
enum class Turn : std::uint8_t { kStraight, kLeft, kRight };

constexpr double leftward_sign(Side side) { return side == Side::kLeft ? 1.0 : -1.0; }

constexpr Side opposite(Side side) { return side == Side::kLeft ? Side::kRight : Side::kLeft; }
constexpr Turn turn_to(Side side) { return side == Side::kLeft ? Turn::kLeft : Turn::kRight; }

}  // namespace fourway
