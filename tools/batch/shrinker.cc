#include "tools/batch/shrinker.h"

#include <fmt/core.h>

#include "common/text/json_reader.h"
#include "sim/scenario/scenario_writer.h"
#include "sim/world/edited_scenario.h"
#include "sim/world/restaged_scenario.h"
#include "tools/batch/moments.h"
#include "tools/inputs/prepare.h"
#include "tools/report/report.h"
#include "tools/session/progress_clock.h"

namespace fourway::tools {
namespace {

/// Sooner after a late start than this, a failure comes of being put down there.
constexpr Tick kSettlingTicks = to_ticks(2.0);
constexpr Tick kRunOnTicks = to_ticks(2.0);
/// How much later than before a trial may fail.
constexpr Tick kSlackTicks = to_ticks(12.0);
/// The shortest time from a late start to the trouble. Each further try has half as much again.
constexpr Tick kLeastLeadInTicks = to_ticks(6.0);
/// Up to this, the actors can be told to do what they did.
constexpr Tick kLongestPinnedTicks = to_ticks(60.0);
/// Many failures hang on a few centimetres, so then our car is also put down a little off its
/// place.
constexpr auto kNudgesM = std::to_array({0.0, 0.4, -0.4});
/// Our car has reached the place of the failure within the first, and left it beyond the second.
constexpr double kThereM = 25.0;
constexpr double kGoneM = 75.0;
/// Trials longer than this are rationed: together they may take this many times the original run.
constexpr Tick kLongTrialTicks = to_ticks(120.0);
constexpr Tick kMostLongRuns = 12;

ScenarioSize size_of(const sim::StagedScenario& staged) {
  const sim::Scenario& scenario = staged.scenario;
  const auto events =
      std::count_if(scenario.events.begin(), scenario.events.end(), [](const sim::Event& event) {
        return !event.actions.empty() && !event.actions.front().is_of_fault();
      });
  return {
      scenario.cars.size(),   scenario.robots.size(),           scenario.obstacles.size(),
      scenario.faults.size(), static_cast<std::size_t>(events), staged.mission.checkpoints.size(),
      scenario.duration,      scenario.entities.size()};
}

/// The things of one kind that can be taken out of a scenario.
struct Kind {
  std::string_view name;
  std::size_t ScenarioSize::*count;
  void (*remove)(sim::Scenario&, std::size_t first, std::size_t end);
};

template <auto List>
void remove_from(sim::Scenario& scenario, std::size_t first, std::size_t end) {
  auto& items = scenario.*List;
  items.erase(items.begin() + static_cast<std::ptrdiff_t>(first),
              items.begin() + static_cast<std::ptrdiff_t>(end));
}

/// A fault that nothing starts is not written.
void remove_faults(sim::Scenario& scenario, std::size_t first, std::size_t end) {
  for (sim::Event& event : scenario.events)
    std::erase_if(event.actions, [&](const sim::Action& action) {
      return action.is_of_fault() && index_of(action.fault) >= first &&
             index_of(action.fault) < end;
    });
}

/// The events of faults come after all others.
constexpr std::array<Kind, 6> kKinds{
    {{"entities", &ScenarioSize::entities, remove_from<&sim::Scenario::entities>},
     {"robots", &ScenarioSize::robots, remove_from<&sim::Scenario::robots>},
     {"cars", &ScenarioSize::cars, remove_from<&sim::Scenario::cars>},
     {"obstacles", &ScenarioSize::obstacles, remove_from<&sim::Scenario::obstacles>},
     {"faults", &ScenarioSize::faults, remove_faults},
     {"events", &ScenarioSize::events, remove_from<&sim::Scenario::events>}}};

/// A run that fails as it should.
struct Trial {
  RunInputs inputs;
  Failure failure;
  sim::StagedScenario staged;
  /// Up to when the trouble began.
  Moments moments;
};

/// A run under way, and the moments that lead up to each kind of trouble.
class Playing {
 public:
  Playing(RunInputs inputs, const ShrinkOptions& options)
      : options_(&options),
        inputs_(std::move(inputs)),
        session_(begin()),
        clock_(session_.world()) {
    moments_.note(session_);
    while_moving_ = moments_;
  }

  void step() {
    session_.catch_up(inputs_.interventions);
    session_.step();
    moments_.note(session_);
    clock_.note(session_.world());
    if (clock_.waited() == 0) while_moving_ = moments_;
    options_->after_tick();
  }

  [[nodiscard]] const Session& session() const { return session_; }

  [[nodiscard]] Trial as_trial(const Failure& failure) const {
    const sim::World& world = session_.world();
    const auto done = std::span(inputs_.interventions).first(session_.interventions_done());
    // Getting stuck begins long before it is noticed.
    return {inputs_,
            failure,
            {sim::edited_scenario(world, done), world.stage().mission},
            failure.rule ? moments_ : while_moving_};
  }

 private:
  Session begin() {
    RunInputs driven = inputs_;
    driven.answers = options_->make_answers();
    inputs_.answers.reset();
    return Session(prepare_quietly(driven));
  }

  const ShrinkOptions* options_;
  RunInputs inputs_;
  Session session_;
  ProgressClock clock_;
  Moments moments_;
  Moments while_moving_;
};

/// The worst thing in a whole run.
Trial find_failure(const RunInputs& inputs, const ShrinkOptions& options) {
  const bool wants_ending = options.rule == sim::name_of(sim::Outcome::kStuck);
  Playing playing(inputs, options);
  const Session& session = playing.session();
  std::optional<Trial> worst;
  while (!session.is_over()) {
    const std::size_t before = session.referee().violations().size();
    playing.step();
    if (session.referee().violations().size() == before) continue;
    const std::optional<Failure> failure = worst_violation(session, options.rule);
    if (failure && !(worst && worst->failure.rule == failure->rule))
      worst = playing.as_trial(*failure);
  }
  // An offence that lasts is described by its worst moment.
  if (worst) worst->failure = worst_violation(session, options.rule).value_or(worst->failure);
  if (worst) return *std::move(worst);
  if (options.rule && !wants_ending)
    throw InputError("--rule: the run does not break " + quote(*options.rule));
  const std::optional<Failure> ending = bad_ending(session);
  if (wants_ending && !ending) throw InputError("--rule: the run does not get stuck");
  if (!ending)
    throw InputError(
        "the run breaks no rule and does not get stuck, so there is nothing to shrink");
  return playing.as_trial(*ending);
}

class Shrinker {
 public:
  Shrinker(const RunInputs& inputs, const ShrinkOptions& options)
      : options_(&options), best_(find_failure(inputs, options)) {
    const sim::Stage& stage = best_.moments.latest().world->stage();
    result_.original = best_.failure;
    result_.before = size_of({stage.scenario, stage.mission});
    long_ticks_left_ = kMostLongRuns * best_.failure.tick;
    if (inputs.answers && !run(inputs, best_.failure.tick + kSlackTicks, 0))
      throw InputError("--driver-cmd: the program does not fail the same way twice");
  }

  Shrunk shrink() {
    if (!best_.inputs.interventions.empty() && !attempt(best_.staged, 0))
      throw InputError("the failure depends on driving by hand, which a scenario cannot hold");
    // Written out, places are rounded and roaming cars pinned, which can be enough to lose a
    // failure.
    const bool is_written = start_later() || attempt(best_.staged, 0);
    if (is_written) {
      simplify();
    } else {
      options_->tell(
          "the failure does not survive any change, so only the time limit is shortened");
    }
    JsonDocument document(best_.inputs.scenario);
    document.set("duration_s", fmt::format("{}", to_seconds(best_.failure.tick + kRunOnTicks)));
    // So the scenario passes once the failure is fixed.
    document.set("goal_laps", "0");
    result_.inputs = best_.inputs;
    result_.inputs.scenario = document.to_source();
    result_.failure = best_.failure;
    result_.after = size_of(best_.staged);
    result_.after.duration = best_.failure.tick + kRunOnTicks;
    return result_;
  }

 private:
  void simplify() {
    reset(&sim::Scenario::conditions, "happens under ideal conditions too");
    reset(&sim::Scenario::people, "happens without the people on the sidewalks");
    for (bool has_shrunk = true; has_shrunk;) {
      has_shrunk = false;
      for (const Kind& kind : kKinds) has_shrunk = remove_some(kind) || has_shrunk;
      // With less in the way, a start may work that did not before.
      if (has_shrunk) start_later();
    }
    if (!best_.staged.scenario.story) shorten_mission();
  }

  std::optional<Trial> run(RunInputs inputs, Tick latest, Tick earliest) {
    ++result_.trials;
    Playing playing(std::move(inputs), *options_);
    const Session& session = playing.session();
    bool has_been_there = false;
    while (!session.is_over() && session.world().tick() < latest) {
      playing.step();
      if (latest > kLongTrialTicks) --long_ticks_left_;
      // A car that has got past the place need not be watched for the minutes that getting stuck
      // takes.
      const double away_m =
          distance(session.world().bodies().front().centre(), best_.failure.position);
      has_been_there =
          has_been_there ||
          (away_m < kThereM &&
           session.world().tick() + sim::criteria::kStuckTicks + 2 * kSlackTicks > latest);
      if (!best_.failure.rule && has_been_there && away_m > kGoneM) break;
      if (const std::optional<Failure> failure = same_failure(session, result_.original, earliest))
        return options_->accepts(session) ? std::optional(playing.as_trial(*failure))
                                          : std::nullopt;
    }
    return std::nullopt;
  }

  /// Takes a scenario as the best so far if it fails. It starts `skipped` into the present best.
  bool attempt(sim::StagedScenario staged, Tick skipped) {
    const sim::Stage& stage = best_.moments.latest().world->stage();
    const Tick latest = best_.failure.tick - skipped +
                        (skipped > 0 ? std::min(kSlackTicks, skipped - 1) : kSlackTicks);
    if (latest > kLongTrialTicks && long_ticks_left_ < 0) return false;
    staged.scenario.duration = latest + kRunOnTicks;
    RunInputs inputs = best_.inputs;
    sim::ScenarioHeader header = sim::read_scenario_header(JsonDocument(inputs.scenario).root());
    header.mdf.reset();
    inputs.mdf.reset();
    inputs.interventions.clear();
    inputs.scenario.text =
        sim::write_scenario(header, *stage.map, staged, stage.vehicle.profile.body);
    try {
      std::optional<Trial> trial =
          run(std::move(inputs), latest, result_.skipped + skipped > 0 ? kSettlingTicks : 0);
      if (!trial) return false;
      best_ = *std::move(trial);
    } catch (const InputError&) {
      // Not every moment can be a start: cars may be too close, or ours off its route.
      return false;
    }
    result_.skipped += skipped;
    return true;
  }

  bool start_at(const Moments::Moment& moment, Tick lead_in) {
    const sim::World& world = *moment.world;
    const std::vector<const sim::World*> later = best_.moments.after(moment);
    const sim::StagedScenario free = sim::restaged_scenario(world, moment.checkpoints_behind);
    if (lead_in > kLongestPinnedTicks || later.empty()) return attempt(free, world.tick());
    const sim::StagedScenario pinned =
        sim::restaged_scenario(world, moment.checkpoints_behind, later);
    for (const double nudge_m : kNudgesM) {
      for (sim::StagedScenario staged : {free, pinned}) {
        staged.scenario.start = staged.scenario.start.advanced(nudge_m);
        if (attempt(std::move(staged), world.tick())) return true;
      }
    }
    return false;
  }

  /// Tries ever earlier starts, so it keeps only as much of the history as the failure needs.
  bool start_later() {
    // A story can be played only from its beginning.
    if (best_.staged.scenario.story) return false;
    const Tick trouble = best_.moments.latest().world->tick();
    for (Tick lead_in = kLeastLeadInTicks; lead_in < trouble; lead_in += lead_in / 2) {
      const Moments::Moment* const moment = best_.moments.at_or_before(trouble - lead_in);
      const Tick skipped = moment == nullptr ? 0 : moment->world->tick();
      if (skipped < kRunOnTicks) return false;
      if (!start_at(*moment, lead_in)) continue;
      options_->tell(fmt::format("starts {} later", format_clock(skipped)));
      return true;
    }
    return false;
  }

  /// Tries a part of the scenario as it is by default.
  template <typename Value>
  void reset(Value sim::Scenario::*part, const std::string& news) {
    sim::StagedScenario plainer = best_.staged;
    if (std::exchange(plainer.scenario.*part, Value{}) != Value{} && attempt(std::move(plainer), 0))
      options_->tell(news);
  }

  /// Zeller's delta debugging: all of them, then halves, and so on down to each alone.
  bool remove_some(const Kind& kind) {
    const auto count = [&] { return size_of(best_.staged).*kind.count; };
    const std::size_t before = count();
    for (std::size_t chunk = before; chunk > 0; chunk = chunk == 1 ? 0 : (chunk + 1) / 2) {
      for (std::size_t first = 0; first < count();) {
        const std::size_t had = count();
        sim::StagedScenario fewer = best_.staged;
        kind.remove(fewer.scenario, first, std::min(first + chunk, had));
        if (!attempt(std::move(fewer), 0) || count() == had) first += chunk;
      }
    }
    if (count() < before)
      options_->tell(fmt::format("{} of {} {} left", count(), before, kind.name));
    return count() < before;
  }

  void shorten_mission() {
    const std::size_t reached = best_.moments.latest().checkpoints_behind;
    for (std::size_t count = reached + 1;
         count <= reached + 3 && count < best_.staged.mission.checkpoints.size(); ++count) {
      sim::StagedScenario shorter = best_.staged;
      shorter.mission.checkpoints.resize(count);
      if (attempt(std::move(shorter), 0)) return;
    }
  }

  const ShrinkOptions* options_;
  Trial best_;
  Shrunk result_;
  Tick long_ticks_left_ = 0;
};

}  // namespace

Shrunk shrink(const RunInputs& inputs, const ShrinkOptions& options) {
  return Shrinker(inputs, options).shrink();
}

}  // namespace fourway::tools
