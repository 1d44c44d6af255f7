#pragma once

#include <span>

#include "sim/traffic/human.h"
#include "sim/traffic/occupancy.h"
#include "sim/traffic/outlook.h"

namespace fourway::sim {

/// The acceleration that a human wants, from the Intelligent Driver Model (Treiber, Hennecke and
/// Helbing), given all that is ahead: cars, obstacles, a closed gate and the scenario's orders.
/// Notes in `human` whom it brakes for.
double choose_acceleration_mps2(Human& human, const Outlook& outlook);

}  // namespace fourway::sim
