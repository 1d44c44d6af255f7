#pragma once

#include <string>
#include "tools/session/session.h"

namespace fourway::tools {

/// The lines that docs/your-driver.md promises.
inline constexpr int kDriverProtocolVersion = 1;

/// What an outside driver is told in one cycle, with its line end. The first line that it gets also
/// has the car, the map and the mission.
std::string question_line(const Session& session, std::span<const Observation> observed,
                          bool is_first);

/// Throws InputError for anything that is not an answer to that tick.
Reply read_answer_line(const std::string& line, Tick tick, const autonomy::Stack& stack);

}  // namespace fourway::tools
