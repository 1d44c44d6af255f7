#pragma once

#include <imgui.h>

#include <cstdint>

namespace fourway::gui {

using Colour = ImU32;

constexpr Colour rgb(std::uint32_t hex) {
  return 0xFF000000U | (hex & 0xFFU) << 16U | (hex & 0xFF00U) | hex >> 16U;
}
constexpr Colour faded(Colour colour, double opacity) {
  return (colour & 0xFFFFFFU) | static_cast<Colour>(opacity * (colour >> 24U)) << 24U;
}

// The accents are Okabe and Ito's for colour-blind readers, the darkest of them lightened for a
// dark ground. Nothing is told by red against green.
inline constexpr Colour kSky = rgb(0x56B4E9);
inline constexpr Colour kBlue = rgb(0x2D8FD0);
inline constexpr Colour kGreen = rgb(0x14C79A);
inline constexpr Colour kYellow = rgb(0xF0E442);
inline constexpr Colour kAmber = rgb(0xE69F00);
inline constexpr Colour kVermilion = rgb(0xF0701E);
inline constexpr Colour kPink = rgb(0xDE8FBB);

inline constexpr Colour kPanel = rgb(0x14171C);
inline constexpr Colour kControl = rgb(0x242932);
inline constexpr Colour kRule = rgb(0x2E343F);
inline constexpr Colour kText = rgb(0xE9ECF1);
inline constexpr Colour kMuted = rgb(0x98A2B3);
inline constexpr Colour kInk = rgb(0x0C0E12);
inline constexpr Colour kGround = rgb(0x1D2524);

enum class Font : std::uint8_t { kBody, kSmall, kStrong, kLarge };

ImFont* font(Font which);
/// Fills Dear ImGui's atlas with glyphs of `scale` pixels to a point.
void load_fonts(float scale);
void apply_style();

}  // namespace fourway::gui
