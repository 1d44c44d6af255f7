#include "autonomy/perception/vision/lamps.h"

#include <algorithm>

namespace fourway::autonomy {
namespace {

/// A lamp's strongest channel has at least this level, and its weakest under this fraction of it.
constexpr int kLeastLevel = 190;
constexpr double kPurityFraction = 0.5;
/// Red has less green than this fraction of its red.
constexpr double kAmberFraction = 0.45;
/// An unlit lamp has no channel over this level.
constexpr int kUnlitLevel = 110;
/// Of the square of the lamps' pitch.
constexpr double kLeastAreaFraction = 0.15;
constexpr double kMostAreaFraction = 3.0;
/// A lamp is at least this near to where the one beside it puts it, in pitches.
constexpr double kPlaceTolerance = 0.6;

LampColour colour_of(Rgb pixel) {
  const int most = std::max(pixel.red, pixel.green);
  if (most < kLeastLevel) return LampColour::kDark;
  if (pixel.red < kPurityFraction * most && pixel.blue <= pixel.green) return LampColour::kGreen;
  if (pixel.red < most || pixel.blue >= kPurityFraction * most) return LampColour::kDark;
  return pixel.green < kAmberFraction * most ? LampColour::kRed : LampColour::kAmber;
}

struct Pixel {
  int x;
  int y;
};

/// Takes the patch that holds a pixel out of `colours`.
/// Their corner is at `corner` in the picture.
Glow take_patch(const ColourImage& picture, Pixel corner, Image<LampColour>& colours, Pixel start) {
  Glow glow{std::exchange(colours.at(start.x, start.y), LampColour::kDark), {}};
  for (std::vector<Pixel> open{start}; !open.empty();) {
    const auto [x, y] = open.back();
    open.pop_back();
    glow.centre_px += Vec2{static_cast<double>(corner.x + x), static_cast<double>(corner.y + y)};
    glow.reddest = std::max<int>(glow.reddest, picture.at(corner.x + x, corner.y + y).red);
    ++glow.area_px;
    for (const Pixel next : {Pixel{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
      glow.is_cut = glow.is_cut || !colours.contains(next.x, next.y);
      if (!colours.contains(next.x, next.y) || colours.at(next.x, next.y) != glow.colour) continue;
      colours.at(next.x, next.y) = LampColour::kDark;
      open.push_back(next);
    }
  }
  glow.centre_px = glow.centre_px / glow.area_px;
  return glow;
}

bool is_unlit(const ColourImage& picture, Vec2 place_px) {
  const auto x = static_cast<int>(std::lround(place_px.x));
  const auto y = static_cast<int>(std::lround(place_px.y));
  if (!picture.contains(x, y)) return false;
  const Rgb pixel = picture.at(x, y);
  return std::max({pixel.red, pixel.green, pixel.blue}) < kUnlitLevel;
}

int rows_below_red(LampColour colour) {
  return static_cast<int>(colour) - static_cast<int>(LampColour::kRed);
}

bool is_ball(const ColourImage& picture, const Glow& glow, double pitch_px) {
  const auto is_unlit_row = [&](LampColour row) {
    const int down = rows_below_red(row) - rows_below_red(glow.colour);
    return down == 0 || is_unlit(picture, glow.centre_px + Vec2{0.0, pitch_px * down});
  };
  return is_unlit_row(LampColour::kRed) && is_unlit_row(LampColour::kAmber) &&
         is_unlit_row(LampColour::kGreen);
}

bool is_arrow_of(const Glow& ball, const Glow& glow, double pitch_px, Side side) {
  const Vec2 offset{-leftward_sign(side),
                    static_cast<double>(rows_below_red(glow.colour) - rows_below_red(ball.colour))};
  return glow.colour != LampColour::kRed && &glow != &ball &&
         distance(glow.centre_px, ball.centre_px + offset * pitch_px) < kPlaceTolerance * pitch_px;
}

}  // namespace

std::vector<Glow> find_glows(const ColourImage& picture, const Bounds& window_px) {
  const auto within = [](double place_px, int size_px) {
    return static_cast<int>(std::clamp(place_px, 0.0, static_cast<double>(size_px)));
  };
  const Pixel first{within(window_px.low.x, picture.width()),
                    within(window_px.low.y, picture.height())};
  Image<LampColour> colours(
      std::max(within(window_px.high.x + 1.0, picture.width()) - first.x, 0),
      std::max(within(window_px.high.y + 1.0, picture.height()) - first.y, 0));
  for (int y = 0; y < colours.height(); ++y) {
    for (int x = 0; x < colours.width(); ++x)
      colours.at(x, y) = colour_of(picture.at(first.x + x, first.y + y));
  }
  std::vector<Glow> glows;
  for (int y = 0; y < colours.height(); ++y) {
    for (int x = 0; x < colours.width(); ++x) {
      if (colours.at(x, y) != LampColour::kDark)
        glows.push_back(take_patch(picture, first, colours, {x, y}));
    }
  }
  return glows;
}

Aspect read_light(const ColourImage& picture, const Bounds& window_px, double pitch_px,
                  Side arrow_side) {
  std::vector<Glow> glows = find_glows(picture, window_px);
  std::erase_if(glows, [&](const Glow& glow) {
    const double fraction = glow.area_px / square(pitch_px);
    return fraction < kLeastAreaFraction || fraction > kMostAreaFraction;
  });
  const Glow* ball = nullptr;
  for (const Glow& glow : glows) {
    if ((ball == nullptr || glow.colour < ball->colour) && is_ball(picture, glow, pitch_px))
      ball = &glow;
  }
  if (ball == nullptr) return {};
  Aspect aspect{ball->colour};
  // The light of the next lane may be in the window too, and need not have the arrow.
  for (const Glow& lamp : glows) {
    for (const Glow& glow : glows) {
      if (lamp.colour == ball->colour && is_arrow_of(lamp, glow, pitch_px, arrow_side))
        aspect.arrow = glow.colour;
    }
  }
  return aspect;
}

}  // namespace fourway::autonomy
