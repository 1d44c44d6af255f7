#include "tools/search/watch.h"

#include <set>

#include "sim/body/contact.h"

namespace fourway::tools {
namespace {

/// From this far and this long away, nothing is near.
constexpr double kSafeGapM = 6.0;
constexpr double kSafeTimeS = 6.0;
constexpr double kWatchedM = 80.0;
/// A contact that nobody could prevent lies beyond those that are looked for, and the further the
/// faster our car was. So its margin is this, and the rest up to 1 at this speed.
constexpr double kUnpreventableMargin = 0.02;
constexpr double kHopelessMps = 100.0;
/// A wait of this long is ordinary, and one of this long is worth checking for an excuse.
constexpr Tick kOrdinaryWaitTicks = to_ticks(20.0);
constexpr Tick kSuspectWaitTicks = to_ticks(90.0);
/// The referee does not count the time at a red light, or at a line while traffic flows.
constexpr Tick kEndlessWaitTicks = 3 * sim::criteria::kStuckTicks;

/// Whether a latecomer drives or walks through something other than our car.
bool has_ghost(const sim::World& world) {
  bool overlaps = false;
  for (const auto& [plan, id] : world.cast()) {
    const sim::Body* const actor = plan->appears_at > 0 ? world.find_body(id) : nullptr;
    if (actor == nullptr) continue;
    const auto check = [&](const sim::Body& other) {
      overlaps = overlaps || (other.id != actor->id && !other.is_above(actor->top_m) &&
                              !other.is_apart_from(*actor) &&
                              axis_gap_m(other.footprint, actor->footprint) < 0.0);
    };
    for (const sim::Body& other : world.bodies().subspan(1)) check(other);
    world.stage().clutter.for_each_near(actor->centre(), actor->footprint.radius_m(), check);
  }
  return overlaps;
}

}  // namespace

Watch::Watch(const Session& session, bool is_invented)
    : is_invented_(is_invented),
      first_tick_(session.world().tick()),
      first_odometer_m_(session.world().robot().car.odometer_m),
      first_violation_(session.referee().violations().size()),
      clock_(session.world()),
      least_gap_m_(kSafeGapM),
      least_time_to_collision_s_(kSafeTimeS) {}

void Watch::measure(const sim::World& world) {
  const sim::Body& ours = world.bodies().front();
  // What comes near a car at rest is not its fault.
  if (std::abs(ours.speed_mps) < sim::kAtRestMps) return;
  for (const sim::Body& other : world.bodies().subspan(1)) {
    const double apart_m = axis_gap_m(ours.footprint, other.footprint);
    if (apart_m > kWatchedM || other.is_above(ours.top_m) || other.is_apart_from(ours)) continue;
    if (apart_m < least_gap_m_)
      least_gap_m_ = std::min(least_gap_m_, sim::clearance_m(ours.footprint, other.footprint));
    least_time_to_collision_s_ =
        std::min(least_time_to_collision_s_,
                 sim::time_to_collision_s(ours, other, least_time_to_collision_s_));
  }
}

void Watch::note(const Session& session) {
  const sim::World& world = session.world();
  measure(world);
  clock_.note(world);
  longest_wait_ = std::max(longest_wait_, clock_.waited());
  if (clock_.waited() == kSuspectWaitTicks) ending_ = excuse_for_waiting(session);
  if (clock_.waited() == kEndlessWaitTicks) ending_ = judge_wait(session);
  if (is_invented_ && has_ghost(world))
    ending_ = Finding{Finding::Category::kImpossible, "two others in the same place"};
}

bool Watch::is_waiting() const { return clock_.waited() > kOrdinaryWaitTicks; }

void Watch::conclude(const Session& session, Trial& trial) const {
  const sim::World& world = session.world();
  const double speed_mps = std::abs(world.robot().car.forward_mps);
  trial.finding = ending_ ? *ending_ : judge(session);
  double contact = (least_gap_m_ / kSafeGapM + least_time_to_collision_s_ / kSafeTimeS) / 2.0;
  if (trial.finding.category == Finding::Category::kUnpreventable)
    contact = std::max(contact, kUnpreventableMargin + speed_mps / kHopelessMps);
  const double wait = to_seconds(sim::criteria::kStuckTicks - longest_wait_) /
                      to_seconds(sim::criteria::kStuckTicks - kOrdinaryWaitTicks);
  trial.margins = {rounded_fraction(contact), rounded_fraction(wait)};
  if (trial.finding.category == Finding::Category::kNoWayThrough) trial.margins.wait = 1.0;
  if (trial.finding.category == Finding::Category::kImpossible) trial.margins = {};
  std::set<std::string> rules;
  for (const sim::Violation& violation :
       std::span(session.referee().violations()).subspan(first_violation_))
    rules.emplace(sim::info_of(violation.rule).code);
  trial.rules = {rules.begin(), rules.end()};
  trial.first_tick = first_tick_;
  trial.last_tick = world.tick();
  trial.distance_m = world.robot().car.odometer_m - first_odometer_m_;
}

}  // namespace fourway::tools
