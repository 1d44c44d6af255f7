#include "hal/protocol/sick.h"

#include <algorithm>

#include "common/io/bytes.h"

namespace fourway::hal::sick {
namespace {

constexpr unsigned kStart = 0x02;
constexpr std::size_t kHeaderBytes = 4;
constexpr std::size_t kCrcBytes = 2;
constexpr std::size_t kLongestPayload = 812;
constexpr unsigned kCountMask = 0x3FF;
constexpr unsigned kPartialFlag = 1U << 13U;
constexpr unsigned kUnitShift = 14;
constexpr unsigned kRangeMask = 0x1FFF;

/// SICK's own, which is not one of the usual CRC-16s.
std::uint16_t crc_of(std::string_view bytes) {
  constexpr unsigned kPolynomial = 0x8005;
  unsigned crc = 0;
  unsigned last_two = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    last_two = last_two << 8U | byte_at(bytes, i);
    crc = ((crc << 1U) ^ ((crc & 0x8000U) != 0 ? kPolynomial : 0U) ^ last_two) & 0xFFFFU;
  }
  return static_cast<std::uint16_t>(crc);
}

template <From Sender>
FrameStart measure_telegram(std::string_view bytes) {
  using Kind = FrameStart::Kind;
  if (byte_at(bytes, 0) != kStart) return {};
  if (bytes.size() < kHeaderBytes) return {Kind::kTooShortToTell};
  const std::size_t length = word_at(bytes, 2);
  if (byte_at(bytes, 1) != static_cast<unsigned>(Sender) || length == 0 || length > kLongestPayload)
    return {};
  const std::size_t crc_at = kHeaderBytes + length;
  if (bytes.size() < crc_at + kCrcBytes) return {Kind::kTooShortToTell};
  return {word_at(bytes, crc_at) == crc_of(bytes.substr(0, crc_at)) ? Kind::kFrame : Kind::kNoFrame,
          crc_at + kCrcBytes};
}

}  // namespace

std::string encode(From from, std::string_view payload) {
  ByteWriter out;
  out.raw(bytes_of(kStart, from)).counted<std::uint16_t>(payload);
  return out.put(crc_of(out.bytes())).bytes();
}

std::optional<std::string> take_payload(From from, std::string& buffer) {
  const std::optional<std::string> frame =
      take_frame(buffer, from == From::kHost ? measure_telegram<From::kHost>
                                             : measure_telegram<From::kScanner>);
  if (!frame) return std::nullopt;
  return frame->substr(kHeaderBytes, frame->size() - kHeaderBytes - kCrcBytes);
}

std::string variant_request() { return bytes_of(kVariant, 180, 0, 100, 0); }

std::optional<Scan> decode_scan(std::string_view payload) {
  constexpr std::size_t kRangesAt = 3;
  if (payload.size() <= kRangesAt || byte_at(payload, 0) != kOneScan + kReply) return std::nullopt;
  const unsigned header = word_at(payload, 1);
  const std::size_t count = header & kCountMask;
  if ((header & kPartialFlag) != 0 || header >> kUnitShift > 1 ||
      payload.size() <= kRangesAt + 2 * count)
    return std::nullopt;
  Scan scan{header >> kUnitShift == 1, {}, byte_at(payload, payload.size() - 1)};
  for (std::size_t beam = 0; beam < count; ++beam)
    scan.ranges.push_back(
        static_cast<std::uint16_t>(word_at(payload, kRangesAt + 2 * beam) & kRangeMask));
  return scan;
}

std::string encode_scan(const Scan& scan) {
  ByteWriter out;
  out.raw(bytes_of(kOneScan + kReply))
      .put(static_cast<std::uint16_t>(scan.ranges.size() | (scan.is_in_millimetres ? 1U : 0U)
                                                               << kUnitShift));
  for (const std::uint16_t range : scan.ranges) out.put(range);
  return out.raw(bytes_of(scan.status)).bytes();
}

std::optional<SickScan> to_reading(const Scan& scan) {
  const std::size_t stride = scan.ranges.size() == 2 * SickScan::kBeams - 1 ? 2 : 1;
  if (scan.is_in_millimetres || (stride == 1 && scan.ranges.size() != SickScan::kBeams))
    return std::nullopt;
  SickScan reading;
  for (std::size_t beam = 0; beam < SickScan::kBeams; ++beam)
    reading.ranges[beam] = std::min(scan.ranges[beam * stride], SickScan::kNoReturn);
  return reading;
}

}  // namespace fourway::hal::sick
