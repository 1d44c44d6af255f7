#pragma once

#include "common/text/source_file.h"

namespace fourway::test {

inline constexpr double kGridBlockM = 200.0;

/// A map of `side` by `side` all-way stops, joined by two-way roads.
SourceFile grid_town(int side);

}  // namespace fourway::test
