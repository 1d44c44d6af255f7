#pragma once

#include "tools/search/backdrop.h"
#include "tools/search/space.h"

namespace fourway::tools {

/// Up to three road users, obstacles and faults that are added to a backdrop, a little way ahead of
/// our car.
struct Situation {
  /// The snapshot that it branches from.
  const Session* before = nullptr;
  /// The backdrop's scenario with them, and what they are as JSON.
  std::shared_ptr<const sim::Scenario> scenario;
  std::string additions;
  Vec2 place;
  /// It is over once our car's odometer reads this.
  double over_at_m = 0.0;
};

const std::vector<Dimension>& situation_dimensions();

/// Nothing if the point makes no sense there, or asks for what could not happen: something that
/// appears too near our car, in another's place, or where the traffic could not stop for it.
std::optional<Situation> invent(const Backdrop& backdrop, const Point& point);

/// KEY=VALUE that make the additions to a scenario.
std::vector<std::string> settings_to_add(const std::string& additions, const JsonValue& scenario);

}  // namespace fourway::tools
