#include "common/math/hash.h"

#include <array>
#include <cstring>

namespace fourway {

static_assert(std::endian::native == std::endian::little, "bytes are read as little-endian words");

void Hasher::add_bytes(std::span<const std::byte> bytes) {
  add(bytes.size());
  // Independent chains keep the multiplier busy.
  std::array<std::uint64_t, 8> chains{1, 2, 3, 4, 5, 6, 7, 8};
  constexpr std::size_t kWordBytes = sizeof(std::uint64_t);
  for (; bytes.size() >= sizeof(chains); bytes = bytes.subspan(sizeof(chains))) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < chains.size(); ++i) {
      std::uint64_t word = 0;
      std::memcpy(&word, bytes.data() + i * kWordBytes, kWordBytes);
      chains[i] = fold(chains[i], word);
    }
  }
  for (const std::uint64_t chain : chains) add(chain);
  for (const std::byte byte : bytes) add(byte);
}

}  // namespace fourway
