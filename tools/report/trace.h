#pragma once

#include <span>
#include <string>
#include <vector>

#include "sim/body/body.h"

namespace fourway::sim {
class World;
}

namespace fourway::tools {

/// Makes the `--trace` CSV, one tick at a time.
class Tracer {
 public:
  static std::string header() {
    return "time_s,id,kind,x_m,y_m,heading_rad,speed_mps,length_m,width_m\n";
  }

  /// The rows for one tick. Our car must be the first of `bodies`, and the obstacles in order of
  /// id.
  std::string rows(Tick tick, std::span<const sim::Body> bodies);

 private:
  std::vector<sim::Body> obstacles_;
};

/// The trace of an OpenSCENARIO file. Anything in one may move, so every body has a row each time,
/// which ends with its name and its reference point in the file's coordinates.
std::string story_trace_header();
std::string story_trace_rows(const sim::World& world);

}  // namespace fourway::tools
