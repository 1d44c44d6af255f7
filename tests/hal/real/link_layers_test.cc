#include <gtest/gtest.h>

#include "common/io/bytes.h"
#include "hal/protocol/framing.h"
#include "hal/real/capture.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

using hal::bytes_of;

std::string zeros(std::size_t count) { return std::string(count, '\0'); }

/// A pcap file of one UDP datagram to port 2368, behind this link layer's header.
std::string capture_of(std::uint32_t link_type, const std::string& header) {
  const std::string frame = header + bytes_of(0x45, 0, 0, 33) + zeros(5) + bytes_of(17) +
                            zeros(10) + bytes_of(1, 187, 0x09, 0x40, 0, 13, 0, 0) + "hello";
  const auto size = static_cast<std::uint32_t>(frame.size());
  return ByteWriter()
      .put(0xA1B2C3D4U, std::uint16_t{2}, std::uint16_t{4}, 0U, 0U, 65535U, link_type)
      .put(0U, 0U, size, size)
      .raw(frame)
      .bytes();
}

TEST(Capture, ReadsEachUsualLinkLayer) {
  const std::string ipv4 = bytes_of(0x08, 0x00);
  const std::string vlan = bytes_of(0x81, 0x00, 0, 7);
  const TempFolder folder;
  for (const auto& [link_type, header] : std::vector<std::pair<std::uint32_t, std::string>>{
           {1, zeros(12) + ipv4},
           {1, zeros(12) + vlan + ipv4},
           {1, zeros(12) + bytes_of(0x88, 0xA8, 0, 3) + vlan + ipv4},
           {113, zeros(14) + ipv4},
           {113, zeros(14) + vlan + ipv4},
           {276, ipv4 + zeros(18)},
           {101, ""}}) {
    write_file(folder.path("one.pcap"), capture_of(link_type, header));
    const auto payload = hal::Capture(folder.path("one.pcap"), 2368).next();
    EXPECT_EQ(payload ? payload->bytes : "nothing", "hello") << link_type << " " << header.size();
  }
  write_file(folder.path("one.pcap"), capture_of(1, zeros(12) + vlan + bytes_of(0x86, 0xDD)));
  EXPECT_FALSE(hal::Capture(folder.path("one.pcap"), 2368).next());
}

}  // namespace
}  // namespace fourway::test
