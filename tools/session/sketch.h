#pragma once

#include "common/math/image.h"
#include "common/math/vec2.h"
#include "common/text/json_reader.h"

namespace fourway::tools {

/// One thing that another driver draws on the map: a line, or a text at its one point.
struct Stroke {
  std::vector<Vec2> points;
  std::string text;
  Rgb colour;
};
using Sketch = std::vector<Stroke>;

/// The `draw` of an answer. Throws InputError.
Sketch read_sketch(const JsonValue& list);
std::string to_json(const Sketch& sketch);

}  // namespace fourway::tools
