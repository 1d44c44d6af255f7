#pragma once

#include "tools/inputs/inputs.h"
#include "tools/session/setup.h"

namespace fourway::tools {

/// Throws InputError for anything that is wrong with them.
Setup prepare(const RunInputs& inputs, Warnings& warnings);

/// For inputs whose warnings the user has seen already.
Setup prepare_quietly(const RunInputs& inputs);

}  // namespace fourway::tools
