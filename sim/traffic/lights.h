#pragma once

#include <span>
#include <vector>

#include "common/road/lane_path.h"
#include "sim/scenario/light_plan.h"

namespace fourway::sim {

/// The controllers of all the traffic lights, and what the lights show.
class Lights {
 public:
  /// None.
  Lights() = default;
  /// Both must outlive it.
  Lights(const RoadMap& map, std::span<const LightPlan> plans);

  void step();
  /// Cuts short the phase that is running. Does nothing during a change of phase.
  void next_phase(NameId name);
  void switch_off(NameId name);

  [[nodiscard]] const Aspects& aspects() const { return aspects_; }
  /// What a driver at this line sees. Without a light that is lit, it is dark.
  [[nodiscard]] Aspect at(const HoldLine& line) const {
    return line.light ? aspects_[*line.light] : Aspect{LampColour::kDark};
  }
  /// Whether people may start across the road at a light's line. Where there is no walk phase they
  /// go when it is red.
  [[nodiscard]] bool lets_people_cross(LightId light) const { return may_walk_[light] != 0; }
  /// Plans that start where these have got to.
  [[nodiscard]] std::vector<LightPlan> plans_from_now() const;

 private:
  struct Controller {
    const LightPlan* plan;
    std::vector<LightId> lights;
    std::size_t phase = 0;
    /// Since that phase began. Its change comes after its duration.
    Tick elapsed = 0;
    bool is_off = false;
  };

  void show(const Controller& controller);

  std::vector<Controller> controllers_;
  Aspects aspects_;
  IdVector<LightId, std::uint8_t> may_walk_;
};

}  // namespace fourway::sim
