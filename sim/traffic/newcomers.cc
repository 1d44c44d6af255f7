#include "sim/traffic/newcomers.h"

#include <algorithm>

#include "sim/scenario/actor_traits.h"

namespace fourway::sim {

Newcomers::Newcomers(const Roads& roads, std::span<const double> mix) {
  constexpr double kRoomAheadM = 8.0;
  double total = 0.0;
  for (const LaneId lane : roads.entrances()) {
    for (std::size_t type = 0; type < mix.size(); ++type) {
      CarPlan plan;
      plan.type = static_cast<ActorType>(type);
      plan.is_replaced = plan.is_newcomer = true;
      plan.start = {lane, traits_of(plan.type).length_m.high};
      if (mix[type] == 0.0 ||
          plan.start.along_m + kRoomAheadM > roads.map().lanes[lane].centre.length_m())
        continue;
      total += mix[type] * square(roads.speed_limit_mps(lane));
      running_shares_.push_back(total);
      plans_.push_back(std::move(plan));
    }
  }
}

const CarPlan* Newcomers::draw(Rng& rng) const {
  if (plans_.empty()) return nullptr;
  const auto drawn = std::upper_bound(running_shares_.begin(), running_shares_.end() - 1,
                                      rng.uniform() * running_shares_.back());
  return &plans_[static_cast<std::size_t>(drawn - running_shares_.begin())];
}

}  // namespace fourway::sim
