#include "tools/session/cut_in.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/text/errors.h"
#include "common/text/words.h"

namespace fourway::tools {

Observation observation_named(std::string_view name) {
  const auto* const found = std::find(kObservationNames.begin(), kObservationNames.end(), name);
  if (found != kObservationNames.end())
    return static_cast<Observation>(found - kObservationNames.begin());
  const std::vector<std::string> names(kObservationNames.begin(), kObservationNames.end());
  throw InputError(
      fmt::format("there is no observation {}; {}", quote(name), suggest(name, names)));
}

CutIn CutIn::for_observing(const std::vector<std::string>& names, Depth least) {
  using enum Observation;
  CutIn cut_in{least, {false, false, false}};
  for (const std::string& name : names) {
    const Observation one = observation_named(name);
    if (one == kObjects || one == kPredictions)
      cut_in.depth = std::max(cut_in.depth, Depth::kPredictions);
    if (one == kExpert) cut_in.depth = Depth::kAction;
    if (one == kPoints) cut_in.sensors.has_velodyne = true;
    if (one == kScans) cut_in.sensors.has_sicks = true;
    if (one == kCamera) cut_in.sensors.has_cameras = true;
  }
  if (cut_in.depth > Depth::kOwnState) cut_in.sensors = {};
  return cut_in;
}

}  // namespace fourway::tools
