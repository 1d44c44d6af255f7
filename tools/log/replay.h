#pragma once

#include "tools/log/recording.h"
#include "tools/session/session.h"

namespace fourway::tools {

/// The first place where a replay is not as recorded.
struct Divergence {
  /// Counted from 1, so it is also the time at the end of that tick.
  Tick tick = 0;
  /// One of `kStateParts`, or "command".
  std::string_view part;
};

/// Steps a fresh session beside the log, calling `after_tick`, and compares every hash.
std::optional<Divergence> replay_world(const Recording& recording, Session& session,
                                       const std::function<void()>& after_tick);

/// Feeds the log's sensor frames to a fresh stack through the HAL, and compares every command.
std::optional<Divergence> replay_frames(
    const Recording& recording, autonomy::Stack& stack,
    const std::function<void(const hal::SensorFrame&)>& after_tick);

}  // namespace fourway::tools
