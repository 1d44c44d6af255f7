#include "hal/protocol/rtp_video.h"

#include <fmt/core.h>

#include <utility>

#include "common/io/bytes.h"
#include "hal/protocol/framing.h"

namespace fourway::hal::rtp {
namespace {

constexpr unsigned kVersion = 2;
constexpr double kRtpStampsPerS = 90000.0;
constexpr std::size_t kLengthBytes = 2;
constexpr std::size_t kRtpHeaderBytes = 12;
constexpr std::size_t kWordBytes = 4;
constexpr std::size_t kExtendedSequenceBytes = 2;
constexpr std::size_t kLineHeaderBytes = 6;
constexpr unsigned kTopBit = 0x8000;

}  // namespace

void VideoReader::add_lines(std::string_view payload) {
  ByteReader headers(payload);
  ByteReader data(payload);
  // All the headers come first, and each says whether another follows.
  for (bool has_more = true; has_more;)
    has_more = (big_word_at(data.raw(kLineHeaderBytes), 4) & kTopBit) != 0;
  for (bool has_more = true; has_more;) {
    const std::string_view header = headers.raw(kLineHeaderBytes);
    const std::string_view bytes = data.raw(big_word_at(header, 0));
    const auto y = static_cast<int>(big_word_at(header, 2));
    const auto x = static_cast<int>(big_word_at(header, 4) & ~kTopBit);
    const std::size_t count = bytes.size() / sizeof(Rgb);
    has_more = (big_word_at(header, 4) & kTopBit) != 0;
    if (bytes.size() % sizeof(Rgb) != 0 || !image_.contains(x, y) ||
        x + static_cast<int>(count) > image_.width())
      throw Malformed(
          fmt::format("its pictures are not RGB of {} x {}", image_.width(), image_.height()));
    Rgb* const first = &image_.at(x, y);
    if (first != image_.pixels().data() + filled_px_) continue;
    std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char*>(first));
    filled_px_ += count;
  }
}

std::optional<Picture> VideoReader::add_packet(std::string_view packet) {
  if (packet.size() < kRtpHeaderBytes || byte_at(packet, 0) >> 6U != kVersion)
    throw Malformed("it does not send RTP");
  ByteReader in(packet);
  const std::string_view header = in.raw(kRtpHeaderBytes);
  in.raw(kWordBytes * (byte_at(header, 0) & 0x0FU));
  if ((byte_at(header, 0) & 0x10U) != 0) in.raw(kWordBytes * big_word_at(in.raw(kWordBytes), 2));
  in.raw(kExtendedSequenceBytes);
  const std::uint32_t stamp = big_word_at(header, 4) << 16U | big_word_at(header, 6);
  if (std::exchange(stamp_, stamp) != stamp) filled_px_ = 0;
  add_lines(in.rest());
  const bool is_last = (byte_at(header, 1) & 0x80U) != 0;
  if (!is_last || std::exchange(filled_px_, 0) != image_.pixels().size()) return std::nullopt;
  return Picture{image_, stamp / kRtpStampsPerS};
}

std::optional<Picture> VideoReader::take(std::string& buffer) {
  std::string_view rest = buffer;
  std::optional<Picture> picture;
  while (!picture && rest.size() >= kLengthBytes &&
         rest.size() >= kLengthBytes + big_word_at(rest, 0)) {
    const std::string_view packet = rest.substr(kLengthBytes, big_word_at(rest, 0));
    rest.remove_prefix(kLengthBytes + packet.size());
    // An empty packet only keeps the connection alive.
    if (!packet.empty()) picture = add_packet(packet);
  }
  buffer.erase(0, buffer.size() - rest.size());
  return picture;
}

}  // namespace fourway::hal::rtp
