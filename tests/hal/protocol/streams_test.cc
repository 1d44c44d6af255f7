#include <gmock/gmock.h>

#include <functional>
#include <numeric>

#include "common/math/rng.h"
#include "hal/protocol/applanix.h"
#include "hal/protocol/velodyne.h"
#include "sim/emulator/serial_devices.h"

namespace fourway::test {
namespace {

using namespace hal;  // NOLINT(google-build-using-namespace)

std::string noise(Rng& rng, std::size_t size) {
  std::string bytes(size, '\0');
  for (char& byte : bytes) byte = static_cast<char>(rng.next());
  return bytes;
}

struct Codec {
  std::string name;
  std::function<std::string(Rng&)> any_message;
  /// Takes the next piece off a buffer: a message encoded again, or "" for one that was refused.
  std::function<std::optional<std::string>(std::string&)> take;
  /// With one, damage to a message can lose it but never change it.
  bool has_checksum;
};

template <typename Decode, typename Encode>
auto by_lines(std::size_t longest, Decode decode, Encode encode) {
  return [=](std::string& buffer) -> std::optional<std::string> {
    const std::optional<std::string> line = take_line(buffer, longest);
    if (!line) return std::nullopt;
    const auto message = decode(*line);
    return message ? encode(*message) : "";
  };
}

std::vector<Codec> codecs() {
  const auto again = [](const auto& message) { return encode(message); };
  const auto then_again = [=](auto take) {
    return [=](std::string& buffer) {
      const auto message = take(buffer);
      return message ? std::optional(again(*message)) : std::nullopt;
    };
  };
  const auto any_number = [](Rng& rng) { return static_cast<std::int32_t>(rng.next()); };
  return {
      {"sick",
       [](Rng& rng) { return sick::encode(sick::From::kScanner, noise(rng, 1 + rng.index(400))); },
       [](std::string& buffer) {
         const auto payload = sick::take_payload(sick::From::kScanner, buffer);
         return payload ? std::optional(sick::encode(sick::From::kScanner, *payload))
                        : std::nullopt;
       },
       true},
      {"applanix",
       [](Rng& rng) {
         return encode(applanix::Frame{rng.chance(0.5), 1, noise(rng, rng.index(200))});
       },
       then_again(applanix::take), true},
      {"throttle",
       [](Rng& rng) {
         return encode(avr_throttle::Frame{avr_throttle::Code::kStatus,
                                           static_cast<std::uint8_t>(rng.next()),
                                           noise(rng, rng.index(13))});
       },
       by_lines(avr_throttle::kLongestLine, avr_throttle::decode, again), true},
      {"steering replies",
       [=](Rng& rng) { return encode(silverlode::register_reply(any_number(rng))); },
       by_lines(silverlode::kLongestLine, silverlode::decode_reply, again), false},
      {"steering requests",
       [=](Rng& rng) {
         return encode(
             silverlode::Request{silverlode::Code::kWriteRegister, {20, any_number(rng)}});
       },
       by_lines(silverlode::kLongestLine, silverlode::decode_request, again), false},
      {"brake", [=](Rng& rng) { return smart_motor::encode_number(any_number(rng)); },
       by_lines(smart_motor::kLongestLine, smart_motor::decode_number, smart_motor::encode_number),
       false},
      {"board",
       [](Rng& rng) {
         return encode(ioadr::Request{
             rng.chance(0.5) ? ioadr::Request::Kind::kSetRelays : ioadr::Request::Kind::kReadInput,
             static_cast<std::uint8_t>(rng.index(200))});
       },
       then_again(ioadr::take_request), false},
  };
}

std::vector<std::string> read_in_pieces(const Codec& codec, const std::string& stream, Rng& rng) {
  std::vector<std::string> messages;
  std::string buffer;
  for (std::size_t at = 0, size = 0; at < stream.size(); at += size) {
    size = 1 + rng.index(rng.chance(0.5) ? 4 : 300);
    buffer += stream.substr(at, size);
    while (const std::optional<std::string> message = codec.take(buffer)) {
      if (!message->empty()) messages.push_back(*message);
    }
  }
  return messages;
}

TEST(Codecs, ReadTheSameHoweverTheStreamIsSplitAndFindTheirFeetAfterDamage) {
  constexpr std::size_t kMessages = 8;
  constexpr std::size_t kDamaged = 2;
  for (const Codec& codec : codecs()) {
    for (std::uint64_t seed = 0; seed < 150; ++seed) {
      SCOPED_TRACE(codec.name + ", seed " + std::to_string(seed));
      Rng rng(seed);
      std::vector<std::string> sent(kMessages);
      for (std::string& message : sent) message = codec.any_message(rng);
      ASSERT_EQ(
          read_in_pieces(codec, std::accumulate(sent.begin(), sent.end(), std::string()), rng),
          sent);

      std::vector<std::string> damaged = sent;
      std::string& victim = damaged[kDamaged];
      const std::size_t at = rng.index(victim.size());
      victim = rng.chance(0.5) ? victim.substr(0, at) : victim.replace(at, 1, noise(rng, 1));
      const std::vector<std::string> got = read_in_pieces(
          codec, std::accumulate(damaged.begin(), damaged.end(), std::string()), rng);
      // A line that has lost its end takes the next one with it.
      ASSERT_GE(got.size(), kMessages - 2);
      EXPECT_TRUE(std::equal(sent.begin() + kDamaged + 2, sent.end(),
                             got.end() - (kMessages - kDamaged - 2)));
      if (codec.has_checksum) {
        EXPECT_THAT(got, testing::IsSubsetOf(sent));
      }
    }
  }
}

TEST(Codecs, KeepLittleOfEndlessNoise) {
  for (const Codec& codec : codecs()) {
    Rng rng;
    std::string buffer;
    for (int piece = 0; piece < 300; ++piece) {
      for (buffer += noise(rng, 200); codec.take(buffer);) continue;
      ASSERT_LT(buffer.size(), 5000U) << codec.name;
    }
  }
}

std::vector<std::string> three_turns() {
  std::vector<std::string> datagrams;
  velodyne::Packet packet{};
  for (std::size_t i = 0; i < 3 * kBlocksPerSweep + kBlocksPerPacket; ++i) {
    packet[i % kBlocksPerPacket].azimuth =
        static_cast<std::uint16_t>(i * 4000 / kBlocksPerSweep * 9 % kAzimuthUnitsPerTurn);
    if ((i + 1) % kBlocksPerPacket == 0) datagrams.push_back(velodyne::encode(packet, 0));
  }
  return datagrams;
}

TEST(SweepCutter, CountsLostReorderedAndForeignPackets) {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    Rng rng(seed);
    std::vector<std::string> datagrams = three_turns();
    const std::size_t swapped = 270 + rng.index(100);
    std::swap(datagrams[swapped], datagrams[swapped + 2]);
    const std::size_t lost = 1 + rng.index(40);
    const auto gap = datagrams.begin() + 400 + static_cast<std::ptrdiff_t>(rng.index(50));
    datagrams.erase(gap, gap + static_cast<std::ptrdiff_t>(lost));
    datagrams.insert(datagrams.begin() + 300,
                     {noise(rng, velodyne::kPacketBytes), datagrams[0].substr(0, rng.index(1200)),
                      datagrams[0] + datagrams[1]});

    velodyne::SweepCutter cutter;
    std::vector<std::size_t> sizes;
    for (const std::string& datagram : datagrams) {
      if (const auto sweep = cutter.add(datagram)) sizes.push_back(sweep->size());
    }
    EXPECT_THAT(sizes,
                testing::ElementsAre(kBlocksPerSweep - lost * kBlocksPerPacket, kBlocksPerSweep));
    EXPECT_EQ(cutter.counts().lost, lost);
    EXPECT_EQ(cutter.counts().reordered, 2U);
    EXPECT_EQ(cutter.counts().foreign, 3U);
  }
}

TEST(Applanix, ASolutionThatIsNotANumberIsNoSolution) {
  applanix::Solution solution;
  EXPECT_TRUE(decode_solution(solution_frame(solution)));
  solution.fix.heading_deg = std::nan("");
  EXPECT_FALSE(decode_solution(solution_frame(solution)));
}

}  // namespace
}  // namespace fourway::test
