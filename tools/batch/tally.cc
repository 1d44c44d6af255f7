#include "tools/batch/tally.h"

#include <fmt/core.h>
#include <cmath>
#include "common/math/units.h"

namespace fourway::tools {

std::int64_t Histogram::median() const {
  auto entry = counts_.begin();
  for (std::uint64_t seen = entry->second; 2 * seen < size_; seen += entry->second) ++entry;
  return entry->first;
}

void Tally::add(const Result& result) {
  const auto count = [](std::uint64_t& counter, bool is_so) { counter += is_so ? 1 : 0; };
  ++runs;
  count(passed, result.has_passed());
  count(clean, result.grade == Result::Grade::kClean);
  count(contacts, result.grade == Result::Grade::kContact);
  count(broken, result.grade == Result::Grade::kBroken);
  count(preventable, result.was_preventable.value_or(false));
  metrics.absorb(result.metrics);
  score += result.score;
  distance_m += result.distance_m;
  for (const Result::Charge& charge : result.charges) ++violations[charge.rule];
  if (!result.has_passed()) return;
  laps.add(result.laps);
  times_s.add(std::llround(result.time_s));
}

std::pair<double, double> confidence_interval(std::uint64_t successes, std::uint64_t trials) {
  constexpr double kZ = 1.959964;
  const auto n = static_cast<double>(trials);
  const auto k = static_cast<double>(successes);
  const double middle = k + square(kZ) / 2.0;
  const double spread = kZ * std::sqrt(k * (n - k) / n + square(kZ) / 4.0);
  return {std::max(middle - spread, 0.0) / (n + square(kZ)),
          std::min((middle + spread) / (n + square(kZ)), 1.0)};
}

std::string describe_contacts(const Tally& tally) {
  return tally.contacts == 0
             ? "0"
             : fmt::format("{} ({} preventable)", tally.contacts, tally.preventable);
}

}  // namespace fourway::tools
