#pragma once

#include "sim/openscenario/story_reader.h"
#include "tools/inputs/inputs.h"

namespace fourway::tools {

/// Nothing for a file of another kind, or one that cannot be read.
std::optional<SourceFile> read_if_openscenario(const std::string& path);

/// The scenario that an OpenSCENARIO file stands for: that file, in a car of today.
SourceFile scenario_for_story(const SourceFile& story);

/// Reads the OpenSCENARIO file that `inputs.scenario` names, its catalogs, and its map unless
/// `inputs` have one. Throws InputError.
void gather_story(const RunRequest& request, const Library& library, RunInputs& inputs);

/// Whether neither file names a map, so that the one in `inputs` is made up.
bool is_on_open_ground(const RunInputs& inputs);

/// Throws InputError, which is a BrokenConstraint if that is the cause.
sim::openscenario::Story read_story_of(const RunInputs& inputs, Warnings& warnings);

}  // namespace fourway::tools
