#include "sim/world/sightings.h"

#include "sim/scenario/actor_traits.h"
#include "sim/scenario/part_readers.h"
#include "sim/world/fresh_name.h"

namespace fourway::sim {
namespace {

constexpr double kNearM = 50.0;
/// Smaller changes of speed and of place are left out, which keeps the scenario short.
constexpr double kLeastChangeMps = 0.4;
constexpr double kLeastStepM = 2.0;
constexpr double kRunOnM = 20.0;

}  // namespace

Sightings::Sightings(BodyId id, const World& first, std::span<const World* const> later) {
  const auto look = [&](const World& world) {
    const Body* const body = world.find_body(id);
    if (body == nullptr) return;
    all_.push_back({world.tick() - first.tick(), *body});
    comes_near_ = comes_near_ || distance(body->centre(), world.bodies().front().centre()) < kNearM;
  };
  look(first);
  for (const World* const world : later) look(*world);
}

void Sightings::pin_way(CarPlan& plan) const {
  const auto front_axle = [&](const Body& body) {
    const CarBody shape = body_of(body.type, 2.0 * body.footprint.half_length_m, 0.0, 0.0);
    return body.footprint.centre.advanced(shape.wheelbase_m - shape.centre_m());
  };
  plan.through.clear();
  for (const Sighting& sighting : all_) {
    const Vec2 place = front_axle(sighting.body).position;
    if (plan.through.empty() || distance(plan.through.back(), place) > kLeastStepM)
      plan.through.push_back(place);
  }
  plan.through.push_back(front_axle(all_.back().body).ahead(kRunOnM));
  plan.then = RouteEnd::kLeave;
  plan.is_careless = true;
  plan.order.reset();
  plan.start_mps = positive_part(all_.front().body.speed_mps);
}

void Sightings::pin_speeds(CarPlan& plan, Scenario& scenario) const {
  plan.name = add_fresh_name(scenario, name_of(all_.front().body), scenario.names.size());
  double told_mps = positive_part(all_.front().body.speed_mps);
  const auto tell = [&](Tick tick, std::optional<double> rate_mps2) {
    Event& event = scenario.events.emplace_back();
    event.when.tick = tick;
    event.actions = {
        {Action::Kind::kSpeed, *plan.name, {}, {}, manoeuvre::SetSpeed{told_mps, rate_mps2}}};
  };
  tell(0, std::nullopt);
  for (std::size_t i = 1; i < all_.size(); ++i) {
    const double speed_mps = positive_part(all_[i].body.speed_mps);
    const double change_mps = std::abs(speed_mps - told_mps);
    if (change_mps < kLeastChangeMps && (speed_mps > 0.0 || told_mps == 0.0)) continue;
    told_mps = speed_mps;
    tell(all_[i - 1].tick, std::clamp(change_mps / to_seconds(all_[i].tick - all_[i - 1].tick),
                                      kRateLimitsMps2.low, kRateLimitsMps2.high));
  }
}

}  // namespace fourway::sim
