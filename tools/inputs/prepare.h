#pragma once

#include "tools/inputs/inputs.h"
#include "tools/session/setup.h"

namespace fourway::tools {

/// Throws InputError for anything that is wrong with them.
Setup prepare(const RunInputs& inputs, Warnings& warnings);

}  // namespace fourway::tools
