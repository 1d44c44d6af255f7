#pragma once

#include "common/maps/opendrive/opendrive.h"

namespace fourway::opendrive {

/// The lanes for cars, turned the way that traffic goes and linked. `drive_on` is for the roads
/// that do not say.
Network build_network(const Document& document, std::optional<Side> drive_on, Defects& defects);

}  // namespace fourway::opendrive
