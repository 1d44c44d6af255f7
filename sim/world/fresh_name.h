#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "sim/scenario/scenario.h"

namespace fourway::sim {

/// Adds the name "STEM_N" to a scenario, with the first N from `number` on that is not taken.
inline NameId add_fresh_name(Scenario& scenario, std::string_view stem, std::size_t number) {
  std::string name;
  do {
    name = std::string(stem) + "_" + std::to_string(number++);
  } while (std::count(scenario.names.begin(), scenario.names.end(), name) > 0);
  scenario.names.push_back(name);
  return static_cast<NameId>(scenario.names.size() - 1);
}

}  // namespace fourway::sim
