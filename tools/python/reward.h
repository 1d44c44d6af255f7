#pragma once

#include "tools/session/session.h"

namespace fourway::tools {

/// How far a run has got, for comparing with a tick later.
class Standing {
 public:
  explicit Standing(const Session& session);

  /// Progress along the route, no faster than the limit, less what the referee has charged since.
  [[nodiscard]] double reward_until(const Session& session) const;

 private:
  std::uint32_t route_version_;
  /// The station along the route, or off the lanes, minus the distance to the manoeuvre's goal.
  double progress_m_;
  bool is_on_lanes_;
  double limit_mps_;
  std::size_t violations_;
};

}  // namespace fourway::tools
