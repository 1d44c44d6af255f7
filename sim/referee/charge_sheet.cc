#include "sim/referee/charge_sheet.h"

namespace fourway::sim {
namespace {

constexpr Tick kSameOffenceTicks = to_ticks(2.0);

}  // namespace

void ChargeSheet::begin_tick(Tick tick, Vec2 position, std::size_t leg) {
  context_.tick = tick;
  context_.position = position;
  context_.leg = leg;
  std::erase_if(open_, [&](const Offence& offence) {
    return tick - offence.last_charged > kSameOffenceTicks;
  });
}

void ChargeSheet::charge(Rule rule, double measured, double limit, std::string message) {
  auto offence = std::find_if(open_.begin(), open_.end(), [&](const Offence& open) {
    return violations_[open.violation].rule == rule;
  });
  const bool is_new = offence == open_.end();
  if (is_new) {
    offence = open_.insert(offence, {violations_.size(), context_.tick});
    violations_.push_back(context_);
  }
  offence->last_charged = context_.tick;
  Violation& violation = violations_[offence->violation];
  if (is_new || std::abs(measured - limit) > std::abs(violation.measured - violation.limit)) {
    violation.rule = rule;
    violation.measured = measured;
    violation.limit = limit;
    violation.message = std::move(message);
  }
}

}  // namespace fourway::sim
