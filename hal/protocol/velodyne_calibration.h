#pragma once

#include "common/text/source_file.h"
#include "hal/velodyne_geometry.h"

namespace fourway::hal::velodyne {

/// Reads Velodyne's `db.xml` or the YAML of ROS, whichever the text is, for the base model: the
/// two-point corrections are left out. Throws InputError.
VelodyneCalibration read_calibration(const SourceFile& source);

std::string to_yaml(const VelodyneCalibration& calibration);

}  // namespace fourway::hal::velodyne
