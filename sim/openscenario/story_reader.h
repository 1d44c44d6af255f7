#pragma once

#include "sim/openscenario/files.h"
#include "sim/openscenario/story.h"

namespace fourway::sim::openscenario {

/// `map` is null for open ground. What is ignored gets a warning. Throws InputError, with the
/// element and its line, for what is wrong or is not supported.
Story read_story(const Files& files, const SourceFile* map, const Choices& choices,
                 Warnings& warnings);

}  // namespace fourway::sim::openscenario
