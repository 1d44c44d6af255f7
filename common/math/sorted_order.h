#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace fourway {

/// The places of `keys` in rising order of key; equal keys keep their order. It is a radix sort,
/// which for thousands of small keys is several times as fast as comparing them.
std::vector<std::uint32_t> sorted_order(std::span<const std::uint64_t> keys);

}  // namespace fourway
