#include "hal/real/capture.h"

#include <pcap/pcap.h>

#include <array>

#include "common/text/errors.h"
#include "hal/protocol/framing.h"
#include "hal/real/clock.h"

namespace fourway::hal {
namespace {

constexpr std::size_t kEthernetBytes = 14;
constexpr std::size_t kLeastIpBytes = 20;
constexpr std::size_t kUdpBytes = 8;
constexpr std::size_t kLeastTcpBytes = 20;
constexpr unsigned kIpv4 = 0x0800;
constexpr unsigned kTcp = 6;
constexpr unsigned kUdp = 17;

unsigned big_word_at(std::string_view bytes, std::size_t index) {
  return byte_at(bytes, index) << 8U | byte_at(bytes, index + 1);
}

std::string_view payload_of(std::string_view frame, std::uint16_t port) {
  if (frame.size() < kEthernetBytes + kLeastIpBytes || big_word_at(frame, 12) != kIpv4) return {};
  std::string_view ip = frame.substr(kEthernetBytes);
  const std::size_t ip_bytes = std::size_t{4} * (byte_at(ip, 0) % 16);
  const unsigned protocol = byte_at(ip, 9);
  const bool is_later_fragment = big_word_at(ip, 6) % 0x2000 != 0;
  ip = ip.substr(0, big_word_at(ip, 2));
  if (is_later_fragment || (protocol != kUdp && protocol != kTcp) ||
      ip.size() < ip_bytes + (protocol == kUdp ? kUdpBytes : kLeastTcpBytes))
    return {};
  const std::string_view segment = ip.substr(ip_bytes);
  if (big_word_at(segment, 0) != port && big_word_at(segment, 2) != port) return {};
  const std::size_t header_bytes =
      protocol == kUdp ? kUdpBytes : std::size_t{4} * (byte_at(segment, 12) / 16);
  return segment.substr(std::min(header_bytes, segment.size()));
}

class Playback final : public Link {
 public:
  Playback(const std::string& path, std::uint16_t port)
      : capture_(path, port),
        next_(capture_.next()),
        offset_s_(next_ ? now_s() - next_->time_s : 0.0) {}

  std::string read(double timeout_s) override {
    const double wait_s = next_ ? next_->time_s + offset_s_ - now_s() : 2.0 * timeout_s;
    sleep_s(std::min(wait_s, timeout_s));
    if (!next_ || wait_s > timeout_s) return {};
    std::string bytes = std::move(next_->bytes);
    next_ = capture_.next();
    return bytes;
  }

 private:
  Capture capture_;
  std::optional<Capture::Payload> next_;
  double offset_s_;
};

}  // namespace

Capture::Capture(const std::string& path, std::uint16_t port) : port_(port) {
  std::array<char, PCAP_ERRBUF_SIZE> cause{};
  pcap_t* const file = pcap_open_offline(path.c_str(), cause.data());
  if (file == nullptr)
    throw InputError(located(path, 0, std::string("cannot be read as a capture: ") + cause.data()));
  file_ = std::shared_ptr<pcap_t>(file, pcap_close);
  if (pcap_datalink(file) != DLT_EN10MB)
    throw InputError(located(path, 0, "is not a capture of Ethernet frames"));
}

std::optional<Capture::Payload> Capture::next() {
  pcap_pkthdr* header = nullptr;
  const u_char* data = nullptr;
  while (pcap_next_ex(static_cast<pcap_t*>(file_.get()), &header, &data) == 1) {
    const std::string_view bytes =
        payload_of({reinterpret_cast<const char*>(data), header->caplen}, port_);
    if (!bytes.empty())
      return Payload{
          static_cast<double>(header->ts.tv_sec) + 1e-6 * static_cast<double>(header->ts.tv_usec),
          std::string(bytes)};
  }
  return std::nullopt;
}

std::unique_ptr<Link> play_capture(const std::string& path, std::uint16_t port) {
  return std::make_unique<Playback>(path, port);
}

}  // namespace fourway::hal
