#include "common/maps/network/network.h"

#include <fmt/core.h>

#include "common/text/errors.h"

namespace fourway {

std::string describe_lane(const std::string& road, int lane) {
  return fmt::format("lane {} of road {}", lane, quote(road));
}

}  // namespace fourway
