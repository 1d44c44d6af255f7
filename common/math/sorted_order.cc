#include "common/math/sorted_order.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace fourway {

std::vector<std::uint32_t> sorted_order(std::span<const std::uint64_t> keys) {
  constexpr unsigned kDigitBits = 7;
  constexpr std::uint64_t kDigitMask = (1U << kDigitBits) - 1;
  std::vector<std::uint32_t> order(keys.size());
  std::iota(order.begin(), order.end(), 0U);
  std::vector<std::uint32_t> next(keys.size());
  std::uint64_t differing = 0;
  for (const std::uint64_t key : keys) differing |= key ^ keys.front();
  for (unsigned shift = 0; differing != 0; shift += kDigitBits, differing >>= kDigitBits) {
    if ((differing & kDigitMask) == 0) continue;
    std::array<std::uint32_t, kDigitMask + 1> starts{};
    for (const std::uint64_t key : keys) ++starts[key >> shift & kDigitMask];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
    for (const std::uint32_t place : order)
      next[starts[keys[place] >> shift & kDigitMask]++] = place;
    order.swap(next);
  }
  return order;
}

}  // namespace fourway
