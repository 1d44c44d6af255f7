#pragma once

#include <string>

#include "tools/inputs/inputs.h"
#include "tools/session/session.h"

namespace fourway::tools {

inline constexpr std::string_view kCrashedOutcome = "crashed";
inline constexpr std::string_view kHungOutcome = "hung";

/// How a run went, and what it was a run of.
struct Report {
  std::string scenario;
  std::string driver;
  std::uint64_t seed = 0;
  GeoPoint origin;
  sim::Verdict verdict;
  std::uint64_t state_hash = 0;
  /// What the stack has to say for itself, such as a parking spot that it gave up.
  std::vector<std::string> notes;
  /// Of the other robots.
  std::vector<sim::Verdict> robots;
  /// KEY=VALUE for all that the command line changed.
  std::vector<std::string> settings{};
  std::map<std::string, sim::Parameters::Value> parameters{};
  /// KEY=VALUE for each key that a batch varies.
  std::vector<std::string> variation{};
  /// The outcome of a batch's run that never got a verdict.
  std::string_view mishap{};
};

Report make_report(const RunInputs& inputs, const Session& session);

/// The `--report` format.
std::string to_json(const Report& report);

/// "PASSED, clean", or the like.
std::string_view headline(const sim::Verdict& verdict);

/// For a person to read.
std::string to_scorecard(const Report& report);

/// "12:34.5".
std::string format_clock(Tick ticks);

}  // namespace fourway::tools
