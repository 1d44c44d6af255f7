#pragma once

#include <deque>
#include <map>

#include "sim/world/world.h"

namespace fourway::tools {

/// A picture of where a run ended, with the last of everyone's way there.
class CloseUp {
 public:
  /// Call after each step.
  void note(const sim::World& world);
  [[nodiscard]] std::string to_svg(const sim::World& world, const std::string& title,
                                   const std::string& subtitle) const;

 private:
  std::map<sim::BodyId, std::deque<Vec2>> trails_;
};

}  // namespace fourway::tools
