#include "common/math/sorted_order.h"

#include <algorithm>
#include <numeric>

#include "tests/support/property.h"

namespace fourway::test {
namespace {

TEST(SortedOrder, IsThatOfAStableSort) {
  check_property(200, [](std::vector<std::uint64_t> keys, std::uint64_t mask) {
    for (std::uint64_t& key : keys) key &= mask;
    std::vector<std::uint32_t> expected(keys.size());
    std::iota(expected.begin(), expected.end(), 0U);
    std::stable_sort(expected.begin(), expected.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return keys[a] < keys[b]; });
    RC_ASSERT(sorted_order(keys) == expected);
  });
}

}  // namespace
}  // namespace fourway::test
