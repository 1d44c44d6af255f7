#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <string_view>

namespace fourway::gui {

/// What can be drawn over the scene.
enum class Layer : std::uint8_t {
  kRoute,
  kVelodyne,
  kSick,
  kGrid,
  kLanes,
  kTracks,
  kObservers,
  kSkeleton,
  kPath,
  kCamera
};

struct LayerInfo {
  /// On the command line.
  std::string_view word;
  std::string_view title;
  std::string_view help;
};

/// In the order of `Layer`.
inline constexpr auto kLayers = std::to_array<LayerInfo>({
    {"route", "Route", "The commander's route, and the next checkpoint."},
    {"velodyne", "Velodyne points",
     "The latest sweep, from violet on the ground to yellow at 2 m."},
    {"sick", "SICK scans", "The two level scanners in the bumpers."},
    {"grid", "Fusion grid",
     "Cells that the car takes to be occupied. Fainter ones are on moving cars. Amber dots are "
     "kerbs."},
    {"lanes", "Lane polygons and ids", "The lanes as the car has guessed them from the waypoints."},
    {"tracks", "Tracks", "The boxes and speeds that the car estimates, over the true bodies."},
    {"observers", "Predictions",
     "Where others may go in 4 s, and hatched, lanes that could hide a car. The 2007 driver shows "
     "the lanes that it watches."},
    {"skeleton", "Zone skeleton",
     "The middle of the free space in a zone. The 2007 driver steers by it."},
    {"path", "Planned path",
     "The chosen trajectory in green, with a dot for each second, and the other candidates in "
     "grey. Pink is driven in reverse."},
    {"camera", "Camera and believed lanes",
     "The picture, with the paint and kerbs that were found: green where they fit the map, and "
     "pink where not. Blue lines are the lanes as the car believes them to be."},
});

using Layers = std::bitset<kLayers.size()>;

constexpr unsigned long long bit_of(Layer layer) { return 1ULL << static_cast<unsigned>(layer); }

/// How the window looks when it opens.
struct Looks {
  /// In pixels.
  std::optional<std::array<unsigned, 2>> size;
  std::optional<double> scale;
  Layers layers{bit_of(Layer::kRoute) | bit_of(Layer::kTracks) | bit_of(Layer::kObservers) |
                bit_of(Layer::kPath) | bit_of(Layer::kGrid) | bit_of(Layer::kCamera)};
  bool fits_course = false;
  /// Of `tools::kSpeedUnits`.
  std::size_t speed_unit = 0;
};

}  // namespace fourway::gui
