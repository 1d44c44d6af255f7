#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/math/hash.h"
#include "sim/referee/rules.h"

namespace fourway::sim {

struct Violation {
  Rule rule = Rule::kCollision;
  /// When and where it began.
  Tick tick = 0;
  Vec2 position;
  /// The worst value of the offence, and what the rule allows. The message gives the unit.
  double measured = 0.0;
  double limit = 0.0;
  std::string message;
  /// How many checkpoints had been reached when it began.
  std::size_t leg = 0;

  void hash_into(Hasher& hasher) const { hasher.add(rule, tick, measured); }
};

/// The violations of one run. A rule that stays broken, or is broken again at once, is one offence.
class ChargeSheet {
 public:
  /// Sets the time and place of the charges that follow.
  void begin_tick(Tick tick, Vec2 position, std::size_t leg);
  void charge(Rule rule, double measured, double limit, std::string message);

  [[nodiscard]] const std::vector<Violation>& violations() const { return violations_; }

 private:
  struct Offence {
    std::size_t violation;
    Tick last_charged;
  };

  Violation context_;
  std::vector<Violation> violations_;
  std::vector<Offence> open_;
};

}  // namespace fourway::sim
