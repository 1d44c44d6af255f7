#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace fourway {

static_assert(std::endian::native == std::endian::little,
              "logs and frames are written as memory is laid out");

/// Bytes that do not hold what they should. Whoever knows the file adds its name and the place.
class Malformed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Numbers, enums and arrays of them, little-endian and without padding.
class ByteWriter {
 public:
  template <typename... Values>
  ByteWriter& put(const Values&... values) {
    static_assert((std::is_trivially_copyable_v<Values> && ...));
    (bytes_.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
    return *this;
  }
  ByteWriter& raw(std::string_view bytes) {
    bytes_ += bytes;
    return *this;
  }
  /// The count of bytes, and then the bytes.
  template <typename Count = std::uint32_t>
  ByteWriter& counted(std::string_view bytes) {
    return put(static_cast<Count>(bytes.size())).raw(bytes);
  }

  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_;
};

/// Reads what `ByteWriter` writes. Reading past the end throws Malformed.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  template <typename Value>
  Value get() {
    Value value{};
    std::memcpy(&value, raw(sizeof value).data(), sizeof value);
    return value;
  }
  template <typename Value>
  Value get_within(Value low, Value high) {
    const auto value = get<Value>();
    if (!(value >= low && value <= high))
      throw Malformed(std::is_enum_v<Value> ? "a message holds an unknown code"
                                            : "a message holds a number out of range");
    return value;
  }
  template <typename Enum>
  Enum get_up_to(Enum last) {
    return get_within(Enum{}, last);
  }

  std::string_view raw(std::uint64_t count) {
    if (count > rest_.size()) throw Malformed("a field is longer than its record");
    const std::string_view bytes = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return bytes;
  }
  template <typename Count = std::uint32_t>
  std::string_view counted() {
    return raw(get<Count>());
  }

  [[nodiscard]] std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
};

}  // namespace fourway
