#pragma once

#include <optional>
#include <string_view>

#include "common/math/pose.h"
#include "common/road/projection.h"

namespace fourway::opendrive {

/// Places a file's coordinates on Earth, exactly at `middle`. `text` is a PROJ string for UTM or
/// another transverse Mercator grid, or the EPSG code of a UTM zone; the datum is taken for WGS84.
/// `offset` takes the file's coordinates to the grid's. Nothing for any other text.
std::optional<Projection> projection_of(std::string_view text, const Pose& offset, Vec2 middle);

}  // namespace fourway::opendrive
