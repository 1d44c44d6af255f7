#pragma once

#include <string>
#include <vector>

#include "tools/report/speed_unit.h"
#include "tools/session/session.h"

namespace fourway::tools {

/// One thing in the world, as it is and as our stack believes it to be.
struct Belief {
  struct Row {
    std::string_view title;
    std::string truth;
    std::string believed;
  };

  std::string name;
  std::vector<Row> rows;
  /// Short sentences on whether it is seen, and what it is expected to do.
  std::vector<std::string> remarks;
};

Belief belief_about(const Session& session, const sim::Body& body, SpeedUnit unit);

}  // namespace fourway::tools
