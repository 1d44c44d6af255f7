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

}  // namespace fourway::hal
