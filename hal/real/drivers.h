#pragma once

#include "hal/real/job.h"

namespace fourway::hal {

// One `Driver` for each kind of device.

void drive_velodyne(const Job& job);
void drive_sick(const Job& job);
void drive_applanix(const Job& job);
void drive_steering(const Job& job);
void drive_throttle(const Job& job);
void drive_main_board(const Job& job);
void drive_shifter_board(const Job& job);
/// It keeps its calibration from one connection to the next.
Driver brake_driver();

// The last resort, for devices that were running when the gate's process died. Each sends one
// request, and throws DeviceError if it gets no answer.
void force_brake_on(const Job& job);
void force_throttle_shut(const Job& job);

}  // namespace fourway::hal
