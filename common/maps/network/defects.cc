#include "common/maps/network/defects.h"

#include <fmt/core.h>

#include <algorithm>

namespace fourway {

void Defects::note(int line, std::string_view subject, std::string_view kind) {
  const auto known =
      std::find_if(kinds_.begin(), kinds_.end(), [&](const Kind& one) { return one.kind == kind; });
  if (known != kinds_.end()) {
    ++known->more;
    return;
  }
  kinds_.push_back({std::string(kind), located(file_, line, fmt::format("{} {}", subject, kind))});
}

void Defects::fail(int line, std::string_view message) const {
  throw InputError(located(file_, line, message));
}

void Defects::add_to(Warnings& warnings) const {
  for (const Kind& one : kinds_) {
    warnings.push_back(
        one.more == 0 ? one.first : fmt::format("{} (and {} more like it)", one.first, one.more));
  }
}

}  // namespace fourway
