#include "tools/batch/failure.h"

#include <fmt/core.h>

#include "tools/report/report.h"

namespace fourway::tools {
namespace {

/// Further from where it first happened, a broken rule is another failure.
constexpr double kSamePlaceM = 25.0;

Failure failure_of(const sim::Violation& violation, const Session& session) {
  const sim::Verdict verdict = session.verdict();
  return {violation.rule,
          verdict.outcome,
          violation.tick,
          violation.position,
          violation.message,
          violation.rule == sim::Rule::kCollision ? verdict.was_preventable : std::nullopt};
}

}  // namespace

std::optional<Failure> worst_violation(const Session& session,
                                       const std::optional<std::string>& code) {
  const sim::Violation* worst = nullptr;
  for (const sim::Violation& violation : session.referee().violations()) {
    const sim::RuleInfo rule = sim::info_of(violation.rule);
    if (code.value_or(std::string(rule.code)) == rule.code &&
        (worst == nullptr || rule.weight > sim::info_of(worst->rule).weight))
      worst = &violation;
  }
  return worst == nullptr ? std::nullopt : std::optional(failure_of(*worst, session));
}

std::optional<Failure> bad_ending(const Session& session) {
  if (!session.is_over()) return std::nullopt;
  const sim::Verdict verdict = session.verdict();
  if (verdict.passed || verdict.outcome == sim::Outcome::kTimeUp) return std::nullopt;
  return Failure{std::nullopt, verdict.outcome, verdict.ticks,
                 session.world().bodies().front().centre(),
                 std::string(sim::name_of(verdict.outcome))};
}

std::optional<Failure> same_failure(const Session& session, const Failure& wanted, Tick earliest) {
  for (const sim::Violation& violation : session.referee().violations()) {
    if (violation.rule != wanted.rule || violation.tick < earliest ||
        distance(violation.position, wanted.position) > kSamePlaceM)
      continue;
    Failure failure = failure_of(violation, session);
    if (failure.was_preventable == wanted.was_preventable) return failure;
  }
  std::optional<Failure> ending = wanted.rule ? std::nullopt : bad_ending(session);
  const bool is_same = ending && ending->outcome == wanted.outcome &&
                       distance(ending->position, wanted.position) <= kSamePlaceM;
  return is_same ? ending : std::nullopt;
}

std::string describe(const Failure& failure) {
  const std::string what = failure.rule ? fmt::format("{} {}", sim::info_of(*failure.rule).code,
                                                      sim::info_of(*failure.rule).title)
                                        : "Outcome";
  return fmt::format("{} at {}: {}", what, format_clock(failure.tick), failure.message);
}

}  // namespace fourway::tools
