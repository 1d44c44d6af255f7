#include "sim/openscenario/rule.h"

#include <cmath>

#include "common/text/words.h"

namespace fourway::sim::openscenario {
namespace {

std::optional<double> as_number(std::string_view text) {
  if (text == "true" || text == "false") return text == "true" ? 1.0 : 0.0;
  return parse_number(text);
}

}  // namespace

bool holds(double value, Rule rule, double other) {
  constexpr double kRounding = 1e-9;
  if (std::abs(value - other) < kRounding)
    return rule == Rule::kEqual || rule == Rule::kAtMost || rule == Rule::kAtLeast;
  if (value < other) return rule == Rule::kUnequal || rule == Rule::kLess || rule == Rule::kAtMost;
  return rule == Rule::kUnequal || rule == Rule::kGreater || rule == Rule::kAtLeast;
}

bool holds(std::string_view value, Rule rule, std::string_view other) {
  const std::optional<double> one = as_number(value);
  const std::optional<double> two = as_number(other);
  return one && two ? holds(*one, rule, *two) : holds(value.compare(other), rule, 0.0);
}

}  // namespace fourway::sim::openscenario
