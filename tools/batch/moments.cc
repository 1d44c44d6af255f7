#include "tools/batch/moments.h"

#include <bit>

namespace fourway::tools {
namespace {

/// The spacing doubles each time that the age does, from this age on.
constexpr std::uint64_t kDenseS = 24;

}  // namespace

void Moments::note(const Session& session) {
  const Tick now = session.world().tick();
  if (now % kTicksPerSecond != 0) return;
  all_.push_back({std::make_shared<const sim::World>(session.world()),
                  session.referee().checkpoints_behind()});
  std::erase_if(all_, [&](const Moment& moment) {
    const auto time_s = static_cast<std::uint64_t>(moment.world->tick() / kTicksPerSecond);
    const std::uint64_t age_s = static_cast<std::uint64_t>(now / kTicksPerSecond) - time_s;
    return age_s >= kDenseS && time_s % std::bit_floor(4 * age_s / kDenseS) != 0;
  });
}

const Moments::Moment* Moments::at_or_before(Tick tick) const {
  const auto found = std::find_if(all_.rbegin(), all_.rend(), [&](const Moment& moment) {
    return moment.world->tick() <= tick;
  });
  return found == all_.rend() ? nullptr : &*found;
}

std::vector<const sim::World*> Moments::after(const Moment& moment) const {
  std::vector<const sim::World*> worlds;
  for (const Moment& other : all_) {
    if (other.world->tick() > moment.world->tick()) worlds.push_back(other.world.get());
  }
  return worlds;
}

}  // namespace fourway::tools
