#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

namespace fourway {

/// Disjoint sets of the numbers from 0 to `count` - 1 (union-find).
class Partition {
 public:
  explicit Partition(std::size_t count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }
  std::size_t root(std::size_t member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }
  void join(std::size_t a, std::size_t b) {
    const std::size_t root_a = root(a);
    parents_[root_a] = root(b);
  }

 private:
  std::vector<std::size_t> parents_;
};

}  // namespace fourway
