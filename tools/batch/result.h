#pragma once

#include <string>
#include <vector>
#include "common/math/vec2.h"
#include "common/text/json_reader.h"
#include "sim/referee/metrics.h"

namespace fourway::tools {

/// What a batch needs of one run's report.
struct Result {
  /// From worst to best.
  enum class Grade : std::uint8_t { kBroken, kContact, kFailed, kPassed, kClean };

  struct Charge {
    std::string rule;
    double time_s = 0.0;
    Vec2 position;
    std::string message;
  };

  std::string outcome;
  Grade grade = Grade::kBroken;
  double score = 0.0;
  double time_s = 0.0;
  double distance_m = 0.0;
  int checkpoints_reached = 0;
  int checkpoints_total = 0;
  int laps = 0;
  sim::Metrics metrics;
  std::optional<bool> was_preventable;
  std::string state_hash;
  std::vector<Charge> charges;
  std::vector<std::string> notes;

  [[nodiscard]] bool has_passed() const { return grade >= Grade::kPassed; }
  [[nodiscard]] bool has_log() const { return grade != Grade::kClean && grade != Grade::kBroken; }
  /// "clean", "collision: A.7", or the like.
  [[nodiscard]] std::string summary() const;
  /// Every charge and note, a line each.
  [[nodiscard]] std::vector<std::string> details() const;
  /// When the trouble began.
  [[nodiscard]] double moment_s() const;
};

/// Throws InputError if it is no report.
Result read_result(const JsonValue& report);

}  // namespace fourway::tools
