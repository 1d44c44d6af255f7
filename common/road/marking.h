#pragma once

#include <cstdint>

namespace fourway {

/// The paint along one side of a lane.
enum class Marking : std::uint8_t {
  kUnstated,
  kDoubleYellow,
  kSolidYellow,
  kSolidWhite,
  kBrokenWhite,
};

}  // namespace fourway
