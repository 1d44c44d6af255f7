#include "autonomy/perception/vision/stereo.h"

#include <array>
#include <cstdlib>

#include "autonomy/perception/vision/stereo_kernel.h"

namespace fourway::autonomy {
namespace {

/// Neighbours that differ by more are on different surfaces. Fewer pixels are a false match.
constexpr int kSameSurfaceUnits = kDisparityUnitsPerPx * 3 / 2;
constexpr std::size_t kSmallestSurfacePx = 150;

struct Place {
  int x;
  int y;
};

/// Adds to `surface` all that is joined to its first pixel.
void flood(const Disparities& found, GreyImage& visited, std::vector<Place>& surface) {
  constexpr std::array<Place, 4> kSteps{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};
  visited.at(surface.front().x, surface.front().y) = 1;
  for (std::size_t next = 0; next < surface.size(); ++next) {
    const Place from = surface[next];
    for (const Place step : kSteps) {
      const auto [x, y] = Place{from.x + step.x, from.y + step.y};
      if (!found.contains(x, y) || visited.at(x, y) != 0 || found.at(x, y) == 0 ||
          std::abs(found.at(x, y) - found.at(from.x, from.y)) > kSameSurfaceUnits)
        continue;
      visited.at(x, y) = 1;
      surface.push_back({x, y});
    }
  }
}

void remove_islands(Disparities& found) {
  GreyImage visited(found.width(), found.height());
  std::vector<Place> surface;
  for (int y = 0; y < found.height(); ++y) {
    for (int x = 0; x < found.width(); ++x) {
      if (visited.at(x, y) != 0 || found.at(x, y) == 0) continue;
      surface.assign(1, {x, y});
      flood(found, visited, surface);
      if (surface.size() >= kSmallestSurfacePx) continue;
      for (const Place place : surface) found.at(place.x, place.y) = 0;
    }
  }
}

}  // namespace

Disparities match_stereo(const GreyImage& left, const GreyImage& right, int range_px) {
  FOURWAY_CHECK(left.width() == right.width() && left.height() == right.height());
  FOURWAY_CHECK(range_px > 0 && range_px <= kMostDisparitiesPx && range_px % kDisparityStepPx == 0);
  if (left.pixels().empty()) return {};
  Disparities found = match_along_paths(left, right, range_px);
  remove_islands(found);
  return found;
}

}  // namespace fourway::autonomy
