#pragma once

#include "tools/session/session.h"

namespace fourway::tools {

/// What went wrong in a run: a rule that was broken, or else how it ended.
struct Failure {
  std::optional<sim::Rule> rule;
  sim::Outcome outcome = sim::Outcome::kCollision;
  Tick tick = 0;
  Vec2 position;
  std::string message;
  /// Of a contact.
  std::optional<bool> was_preventable{};
};

/// The first breach so far of the weightiest rule, or of the one with this code.
std::optional<Failure> worst_violation(const Session& session,
                                       const std::optional<std::string>& code);
/// How a run has ended, unless it passed, ran out of time or is still going.
std::optional<Failure> bad_ending(const Session& session);
/// The like of `wanted`, in about the same place and from `earliest` on, if the run has had it.
std::optional<Failure> same_failure(const Session& session, const Failure& wanted, Tick earliest);

/// The rule, the time and the message.
std::string describe(const Failure& failure);

}  // namespace fourway::tools
