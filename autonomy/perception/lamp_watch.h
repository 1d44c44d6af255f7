#pragma once

#include <array>
#include <span>
#include <vector>

#include "autonomy/localization/localizer.h"
#include "autonomy/perception/lidar/swept_ground.h"
#include "autonomy/perception/tracking/track.h"
#include "common/math/image.h"

namespace fourway::autonomy {

struct Lamps {
  hal::Signal signal = hal::Signal::kNone;
  bool is_braking = false;
};

/// Reads the indicators and brake lights of the vehicles that the lidar tracks.
///
/// In: pictures, and tracks, which say where to look. Out: lamps by track.
/// Only an end that faces the camera is read. An indicator counts once it has flashed twice, and
/// brake lights only as a pair.
class LampWatch {
 public:
  struct View {
    const hal::Camera& camera;
    const ColourImage& picture;
    /// At the time of the picture.
    const Odometry& own;
    const SweptGround& ground;
    const Visibility& seen;
  };

  void look(const View& view, std::span<const Track> tracks, Tick now);
  /// Nothing for what stands, since it is not known which end is its front.
  [[nodiscard]] Lamps of(const Track& track, Tick now) const;

 private:
  struct Flasher {
    /// When the latest flash began, and was last seen.
    Tick lit_from = 0;
    Tick lit_at = 0;
    /// Before it, and each as long as an indicator's.
    int flashes = 0;

    void light(Tick now);
    [[nodiscard]] bool is_flashing(Tick now) const;
  };
  struct History {
    TrackId id{};
    /// From the vehicle towards the camera.
    Vec2 facing{};
    /// On the picture's left, and on its right.
    std::array<Flasher, 2> flashers{};
    Tick brakes_until = 0;
  };

  std::vector<History> histories_;
};

}  // namespace fourway::autonomy
