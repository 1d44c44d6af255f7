#include "tools/search/backdrop.h"

namespace fourway::tools {
namespace {

constexpr Tick kSnapshotEveryTicks = to_ticks(5.0);
constexpr std::size_t kSnapshots = 24;
/// The drive goes on after the last snapshot, to show where the car would go next.
constexpr Tick kRunOutTicks = to_ticks(20.0);
constexpr double kLeastAfterM = 60.0;
constexpr double kSampleStepM = 1.0;

constexpr Tick kStretchTicks = static_cast<Tick>(kSnapshots) * kSnapshotEveryTicks;

}  // namespace

void Backdrop::note(const Session& session) {
  const sim::World& world = session.world();
  const sim::Car& car = world.robot().car;
  now_ = world.tick();
  if (steps_.empty() || car.odometer_m >= steps_.back().odometer_m + kSampleStepM)
    steps_.push_back(
        {world.bodies().front().footprint.centre, car.odometer_m, car.forward_mps, now_});
  if ((now_ + 1) % kSnapshotEveryTicks != 0 || now_ > from_ + kStretchTicks || session.is_over())
    return;
  snapshots_.push_back(session);
  if (snapshots_.size() > kSnapshots) snapshots_.pop_front();
}

bool Backdrop::is_complete() const { return now_ >= from_ + kStretchTicks + kRunOutTicks; }

std::size_t Backdrop::usable_snapshots() const {
  return static_cast<std::size_t>(
      std::count_if(snapshots_.begin(), snapshots_.end(), [&](const Session& session) {
        return session.world().robot().car.odometer_m + kLeastAfterM < steps_.back().odometer_m;
      }));
}

const Backdrop::Step& Backdrop::at(double odometer_m) const {
  return *std::partition_point(steps_.begin(), steps_.end() - 1,
                               [&](const Step& step) { return step.odometer_m < odometer_m; });
}

}  // namespace fourway::tools
