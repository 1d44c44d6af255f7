#pragma once

#include <string>
#include <string_view>

namespace fourway::sim {

/// What a serial receiver makes of bytes that were sent back to back, 8N1. At another rate than its
/// own it samples the same waveform in the wrong places, and so reads other bytes.
std::string received_at(unsigned receiver_baud, std::string_view bytes, unsigned sender_baud);

}  // namespace fourway::sim
