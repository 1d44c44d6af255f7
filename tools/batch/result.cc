#include "tools/batch/result.h"

#include <fmt/core.h>
#include <algorithm>
#include "common/math/units.h"
#include "common/text/words.h"
#include "tools/report/report.h"

namespace fourway::tools {
namespace {

constexpr Limits kAnyCount{0.0, 1e9};

Result::Grade grade_of(JsonObject& report, const std::string& outcome) {
  using Grade = Result::Grade;
  if (outcome == kCrashedOutcome || outcome == kHungOutcome) return Grade::kBroken;
  if (outcome == sim::name_of(sim::Outcome::kCollision)) return Grade::kContact;
  if (!report.required("passed").boolean()) return Grade::kFailed;
  return report.required("violations").items().empty() ? Grade::kClean : Grade::kPassed;
}

}  // namespace

Result read_result(const JsonValue& report) {
  JsonObject json = report.peek_object();
  Result result;
  result.outcome = json.required("outcome").text();
  result.grade = grade_of(json, result.outcome);
  result.score = json.number("score", kAnyNumber);
  result.time_s = json.number("sim_time_s", kAnyCount);
  result.distance_m = json.number("distance_m", kAnyNumber);
  result.checkpoints_reached = json.required("checkpoints_reached").integer(kAnyCount);
  result.checkpoints_total = json.required("checkpoints_total").integer(kAnyCount);
  result.laps = json.required("laps").integer(kAnyCount);
  // The first release's reports have neither.
  if (const auto preventable = json.optional("preventable"))
    result.was_preventable = preventable->boolean();
  if (const std::optional<JsonValue> metrics = json.optional("metrics")) {
    for (const sim::MetricInfo& metric : sim::kMetrics) {
      const std::optional<JsonValue> value = metrics->peek_object().optional(metric.key);
      if (value && !value->is_null()) result.metrics.*metric.value = value->number(kAnyNumber);
    }
  }
  result.state_hash = json.required("state_hash").text();
  for (const JsonValue& item : json.items_or_none("violations")) {
    JsonObject charge = item.peek_object();
    result.charges.push_back({charge.required("rule").text(),
                              charge.number("time_s", kAnyCount),
                              {charge.number("x_m", kAnyNumber), charge.number("y_m", kAnyNumber)},
                              charge.required("message").text()});
  }
  for (const JsonValue& note : json.items_or_none("notes")) result.notes.push_back(note.text());
  return result;
}

std::string Result::summary() const {
  if (grade == Grade::kClean) return "clean";
  std::vector<std::string> rules;
  for (const Charge& charge : charges) {
    if (std::find(rules.begin(), rules.end(), charge.rule) == rules.end())
      rules.push_back(charge.rule);
  }
  const std::string what = has_passed() ? "passed" : outcome;
  return rules.empty() ? what
                       : fmt::format("{}, {} violation{}: {}", what, charges.size(),
                                     charges.size() == 1 ? "" : "s", join(rules, " "));
}

std::vector<std::string> Result::details() const {
  std::vector<std::string> lines = notes;
  if (was_preventable)
    lines.emplace_back(*was_preventable ? "braking would have prevented the contact"
                                        : "the contact was not preventable");
  for (const Charge& charge : charges)
    lines.push_back(fmt::format("{} {}: {}", format_clock(to_ticks(charge.time_s)), charge.rule,
                                charge.message));
  return lines;
}

double Result::moment_s() const {
  return has_passed() && !charges.empty() ? charges.front().time_s : time_s;
}

}  // namespace fourway::tools
