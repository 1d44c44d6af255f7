#include "common/math/check.h"

#include <fmt/core.h>

#include <stdexcept>

namespace fourway {

void fail_check(const char* condition, const char* file, int line) {
  throw std::logic_error(fmt::format("{}:{}: check failed: {}", file, line, condition));
}

}  // namespace fourway
