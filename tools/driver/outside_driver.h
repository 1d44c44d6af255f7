#pragma once

#include <string>
#include "tools/session/answers.h"

namespace fourway::tools {

/// Asks a user's program, which a shell starts at the first question. Only a command line may name
/// one: no file does.
Answers::Source outside_driver(const std::string& command, double timeout_s,
                               const std::vector<std::string>& observed);

}  // namespace fourway::tools
