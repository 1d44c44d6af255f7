#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "common/math/pose.h"

namespace fourway {

/// A bijection in which every input bit affects every output bit (the SplitMix64 finaliser).
constexpr std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
  return bits ^ (bits >> 31U);
}

/// Folds values into a 64-bit fingerprint, to tell whether two runs are the same. It is not
/// cryptographic. A type takes part by having `void hash_into(Hasher&) const`.
class Hasher {
 public:
  template <typename... Values>
  void add(const Values&... values) {
    (add_one(values), ...);
  }

  /// For bulk data without padding. Several times as fast as adding each element.
  void add_bytes(std::span<const std::byte> bytes);

  [[nodiscard]] std::uint64_t value() const { return scramble(state_); }

 private:
  static constexpr std::uint64_t fold(std::uint64_t state, std::uint64_t word) {
    return std::rotl((state ^ word) * 0x9E3779B97F4A7C15U, 29);
  }

  template <typename T>
  void add_one(const T& value) {
    if constexpr (std::is_floating_point_v<T>) {
      state_ = fold(state_, std::bit_cast<std::uint64_t>(static_cast<double>(value)));
    } else if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
      state_ = fold(state_, static_cast<std::uint64_t>(value));
    } else if constexpr (std::is_convertible_v<T, std::string_view>) {
      add_bytes(std::as_bytes(std::span(std::string_view(value))));
    } else {
      value.hash_into(*this);
    }
  }
  void add_one(const Vec2& value) { add(value.x, value.y); }
  void add_one(const Pose& value) { add(value.position, value.direction); }
  template <typename T>
  void add_one(const std::optional<T>& value) {
    add(value.has_value());
    if (value) add(*value);
  }
  template <typename T>
  void add_one(const std::vector<T>& values) {
    add(values.size());
    for (const T& value : values) add(value);
  }

  std::uint64_t state_ = 1;
};

template <typename... Values>
std::uint64_t hash_of(const Values&... values) {
  Hasher hasher;
  hasher.add(values...);
  return hasher.value();
}

}  // namespace fourway
