#pragma once

#include <optional>
#include <variant>

#include "hal/sensor_frame.h"
#include "sim/body/body.h"
#include "sim/scenario/fault.h"

namespace fourway::sim {

/// A person's hands on a car. Each runs from -1 to 1; left and forward are positive.
struct HandControls {
  double steering = 0.0;
  double pedal = 0.0;

  friend bool operator==(const HandControls&, const HandControls&) = default;
};

namespace intervention {

struct SetSwitch {
  hal::RunSwitch position = hal::RunSwitch::kRun;
};
struct SetFault {
  Fault fault;
  bool is_on = false;
};
/// An obstacle, or a human's car that drives off.
struct Drop {
  BodyKind kind = BodyKind::kCone;
  Pose centre;
  std::optional<double> length_m;
};
struct Move {
  BodyId body{};
  Pose centre;
};
struct Remove {
  BodyId body{};
};
/// Takes a car's wheel, and holds the controls so until the next one.
struct Drive {
  BodyId body{};
  HandControls controls;
};
struct LetGo {
  BodyId body{};
};

}  // namespace intervention

/// Something that a person does to a run. Logs hold the index of the kind: add to the end only.
using Intervention = std::variant<intervention::SetSwitch, intervention::SetFault,
                                  intervention::Drop, intervention::Move, intervention::Remove,
                                  intervention::Drive, intervention::LetGo>;

struct TimedIntervention {
  /// It is done after this many ticks, and before the next.
  Tick tick = 0;
  Intervention what;
};

}  // namespace fourway::sim
