#pragma once

#include <cstdint>
#include <string_view>

namespace fourway::sim::openscenario {

enum class Rule : std::uint8_t { kEqual, kUnequal, kLess, kAtMost, kGreater, kAtLeast };

/// Numbers that differ only by rounding are equal.
bool holds(double value, Rule rule, double other);
/// As numbers or truths if both are such, and otherwise as text.
bool holds(std::string_view value, Rule rule, std::string_view other);

}  // namespace fourway::sim::openscenario
