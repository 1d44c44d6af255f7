#pragma once

#include "sim/referee/charge_sheet.h"
#include "sim/referee/scene.h"

namespace fourway::sim {

/// CA.red: the car does not cross a light's line on red, and uses an arrow only to turn.
class LightJudge {
 public:
  void judge(const Scene& scene, const LaneLocation& where, ChargeSheet& sheet);

 private:
  struct Approach {
    LightId light{};
    /// What the light showed as the bumper came to the line, or last stood on it.
    Aspect shown{};
  };
  /// The car has gone on by the arrow, and has yet to show that it turns.
  struct Passage {
    LightId light{};
    double until_odometer_m = 0.0;
  };

  void judge_crossing(const Scene& scene, const Approach& approach, ChargeSheet& sheet);
  void judge_passage(const Scene& scene, const Passage& passage, ChargeSheet& sheet);

  std::optional<Approach> approach_;
  std::optional<Passage> passage_;
};

/// Whether the car is at a light, or in the queue for one, that does not let it go.
bool waits_for_light(const Scene& scene, const LaneLocation& where);
bool is_at_green_light(const Scene& scene, const LaneLocation& where);

/// Whether another vehicle has a light ahead of it that tells it to stop.
bool is_held_by_light(const Scene& scene, const Body& other);

}  // namespace fourway::sim
