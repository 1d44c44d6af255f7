#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/math/box.h"
#include "sim/referee/charge_sheet.h"

namespace fourway::tools {

/// What a log says happened, for showing beside the run that is made from its inputs.
struct RecordedRun {
  /// The state hash after each tick.
  std::vector<std::uint64_t> hashes;
  /// These two are absent from a log that was cut short.
  std::optional<std::vector<sim::Violation>> violations;
  std::optional<std::string> scorecard;
  /// Where all that moves was, at the ticks that the trace has.
  std::map<Tick, std::vector<Box>> motion;
};

}  // namespace fourway::tools
