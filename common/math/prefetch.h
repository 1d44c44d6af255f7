#pragma once

#include <cstddef>
#include <span>

namespace fourway {

inline constexpr std::size_t kCacheLineBytes = 64;

/// Asks the processor to start loading items that will be read soon. It changes no result.
template <typename T>
[[gnu::always_inline]] inline void prefetch(std::span<const T> items) {
  const std::span<const std::byte> bytes = std::as_bytes(items);
  for (std::size_t at = 0; at < bytes.size(); at += kCacheLineBytes) __builtin_prefetch(&bytes[at]);
}

/// Likewise, for the start of one item.
[[gnu::always_inline]] inline void prefetch(const void* item) { __builtin_prefetch(item); }

}  // namespace fourway
