#pragma once

#include "hal/real/gate_channel.h"
#include "hal/real/wiring.h"

namespace fourway::hal {

/// The whole life of the gate's process: it owns the safety gate and the ports of the actuators and
/// the switch. It brakes while the stack is silent. When the stack's process ends, or any signal
/// arrives, it brakes for good, waits for the brake to come on, and returns.
///
/// Every signal must be blocked beforehand. With `only_looks` it moves nothing.
void serve_gate(GateChannel channel, const Wiring& wiring, const VehicleProfile& profile,
                bool only_looks);

}  // namespace fourway::hal
