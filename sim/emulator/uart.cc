#include "sim/emulator/uart.h"

#include "hal/protocol/framing.h"

namespace fourway::sim {
namespace {

constexpr unsigned kDataBits = 8;
/// A low start bit, the data with its lowest bit first, and a high stop bit.
constexpr std::size_t kFrameBits = kDataBits + 2;

/// The level of the line during one of the sender's bits. It idles high.
bool is_high(std::string_view bytes, std::size_t bit) {
  if (bit >= bytes.size() * kFrameBits) return true;
  const unsigned frame = 1U << (kDataBits + 1) | hal::byte_at(bytes, bit / kFrameBits) << 1U;
  return (frame >> (bit % kFrameBits) & 1U) != 0;
}

}  // namespace

std::string received_at(unsigned receiver_baud, std::string_view bytes, unsigned sender_baud) {
  if (receiver_baud == sender_baud) return std::string(bytes);
  if (receiver_baud == 0 || sender_baud == 0) return {};
  const double ratio = static_cast<double>(sender_baud) / receiver_baud;
  std::string received;
  for (std::size_t edge = 0; edge < bytes.size() * kFrameBits; ++edge) {
    const auto middle_of = [&](std::size_t bit) {
      return edge + static_cast<std::size_t>((static_cast<double>(bit) + 0.5) * ratio);
    };
    const bool is_falling = !is_high(bytes, edge) && (edge == 0 || is_high(bytes, edge - 1));
    if (!is_falling || is_high(bytes, middle_of(0))) continue;
    unsigned byte = 0;
    for (unsigned bit = 0; bit < kDataBits; ++bit)
      byte |= (is_high(bytes, middle_of(1 + bit)) ? 1U : 0U) << bit;
    received += static_cast<char>(byte);
    edge = middle_of(kFrameBits - 1);
  }
  return received;
}

}  // namespace fourway::sim
