#pragma once

#include "common/maps/network/layout.h"

namespace fourway {

/// Decides which ways give way. Among those that signs leave open, traffic on a roundabout goes
/// first, or else that on the road with the highest class, the highest limit, the most lanes and
/// the straightest way through. Returns how many junctions had no signs at all.
std::size_t settle_priorities(const Network& network, Layout& layout);

}  // namespace fourway
