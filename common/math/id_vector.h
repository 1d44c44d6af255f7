#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace fourway {

template <typename Id>
constexpr std::size_t index_of(Id id) {
  return static_cast<std::size_t>(id);
}

/// A vector that can be indexed only by its own kind of id, an `enum class`.
template <typename Id, typename T>
class IdVector {
 public:
  IdVector() = default;
  explicit IdVector(std::size_t count, const T& value = T{}) : items_(count, value) {}

  [[nodiscard]] Id next_id() const { return static_cast<Id>(items_.size()); }
  Id add(const T& item) { return add(T(item)); }
  Id add(T&& item) {
    const Id id = next_id();
    items_.push_back(std::move(item));
    return id;
  }

  T& operator[](Id id) { return items_[index_of(id)]; }
  const T& operator[](Id id) const { return items_[index_of(id)]; }
  [[nodiscard]] std::size_t size() const { return items_.size(); }
  [[nodiscard]] bool empty() const { return items_.empty(); }
  [[nodiscard]] auto begin() const { return items_.begin(); }
  [[nodiscard]] auto end() const { return items_.end(); }
  auto begin() { return items_.begin(); }
  auto end() { return items_.end(); }

 private:
  std::vector<T> items_;
};

}  // namespace fourway
