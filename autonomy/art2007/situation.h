#pragma once

#include "autonomy/art2007/observation.h"
#include "autonomy/planner/situation.h"

namespace fourway::autonomy::art2007 {

/// The paper's behaviours also have the observers to go on.
struct Situation : autonomy::Situation {
  const Observations* observations = nullptr;
};

}  // namespace fourway::autonomy::art2007
