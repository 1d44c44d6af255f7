#include "hal/real/capture.h"

#include <pcap/pcap.h>

#include <algorithm>
#include <array>

#include "common/text/errors.h"
#include "hal/protocol/framing.h"
#include "hal/real/clock.h"

namespace fourway::hal {
namespace {

constexpr std::size_t kLeastIpBytes = 20;
constexpr std::size_t kUdpBytes = 8;
constexpr std::size_t kLeastTcpBytes = 20;
constexpr unsigned kIpv4 = 0x0800;
constexpr std::size_t kVlanTagBytes = 4;
constexpr unsigned kTcp = 6;
constexpr unsigned kUdp = 17;

/// Where a link layer's header gives the type of what follows it, and how long it is.
struct LinkLayer {
  int code;
  /// Absent if only IP can follow.
  std::optional<std::size_t> type_at;
  std::size_t header_bytes;
};

constexpr auto kLinkLayers = std::to_array<LinkLayer>({{DLT_EN10MB, 12, 14},
                                                       {DLT_LINUX_SLL, 14, 16},
                                                       {DLT_LINUX_SLL2, 0, 20},
                                                       {DLT_NULL, {}, 4},
                                                       {DLT_RAW, {}, 0},
                                                       {DLT_IPV4, {}, 0}});

const LinkLayer* link_layer_of(void* file) {
  const int code = pcap_datalink(static_cast<pcap_t*>(file));
  const auto* found = std::find_if(kLinkLayers.begin(), kLinkLayers.end(),
                                   [&](const LinkLayer& layer) { return layer.code == code; });
  return found == kLinkLayers.end() ? nullptr : found;
}

bool is_vlan_tag(unsigned type) { return type == 0x8100 || type == 0x88A8 || type == 0x9100; }

/// Empty unless the frame holds an IPv4 packet.
std::string_view packet_in(std::string_view frame, const LinkLayer& layer) {
  if (frame.size() < layer.header_bytes) return {};
  unsigned type = layer.type_at ? big_word_at(frame, *layer.type_at) : kIpv4;
  frame.remove_prefix(layer.header_bytes);
  for (; is_vlan_tag(type) && frame.size() >= kVlanTagBytes; frame.remove_prefix(kVlanTagBytes))
    type = big_word_at(frame, 2);
  const bool is_ipv4 =
      type == kIpv4 && frame.size() >= kLeastIpBytes && byte_at(frame, 0) / 16 == 4;
  return is_ipv4 ? frame : std::string_view();
}

std::string_view payload_of(std::string_view ip, std::uint16_t port) {
  if (ip.empty()) return {};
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
  if (link_layer_of(file) == nullptr)
    throw InputError(located(path, 0, "is not a capture of Ethernet, Linux cooked or IP frames"));
}

std::optional<Capture::Payload> Capture::next() {
  pcap_pkthdr* header = nullptr;
  const u_char* data = nullptr;
  const LinkLayer& layer = *link_layer_of(file_.get());
  while (pcap_next_ex(static_cast<pcap_t*>(file_.get()), &header, &data) == 1) {
    const std::string_view bytes =
        payload_of(packet_in({reinterpret_cast<const char*>(data), header->caplen}, layer), port_);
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
