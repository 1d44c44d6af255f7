#include "tools/batch/shrinker.h"

#include <fmt/core.h>
#include <deque>
#include "common/text/json_reader.h"
#include "sim/scenario/scenario_writer.h"
#include "sim/world/edited_scenario.h"
#include "sim/world/restaged_scenario.h"
#include "tools/inputs/prepare.h"
#include "tools/process/interrupt.h"
#include "tools/report/report.h"
#include "tools/session/session.h"

namespace fourway::tools {
namespace {

/// Further from where it first happened, a broken rule is another failure.
constexpr double kSamePlaceM = 25.0;
/// Sooner after a late start than this, it comes of being put down there.
constexpr Tick kSettlingTicks = to_ticks(1.5);
/// A moving car is put down at least this long before it fails. Any later it may be in the middle
/// of a turn, where standing is a failure of its own.
constexpr Tick kLeadInTicks = to_ticks(12.0);
constexpr Tick kRunOnTicks = to_ticks(2.0);
/// How much later than before a trial may fail.
constexpr Tick kSlackTicks = to_ticks(12.0);
constexpr Tick kMomentEveryTicks = to_ticks(1.0);
constexpr std::size_t kMostMoments = 50;
/// A car at rest needs about this long, and this long for each m/s, to make up for not being under
/// way.
constexpr double kStartUpS = 1.0;
constexpr double kStartUpSPerMps = 0.3;

/// The worst thing in a whole run.
Failure find_failure(const RunInputs& inputs, const Setup& setup,
                     const std::optional<std::string>& code) {
  Session session(setup);
  while (!session.is_over()) {
    InterruptWatch::throw_if_interrupted();
    session.catch_up(inputs.interventions);
    session.step();
  }
  const sim::Verdict verdict = session.verdict();
  const sim::Violation* worst = nullptr;
  for (const sim::Violation& violation : verdict.violations) {
    const sim::RuleInfo rule = sim::info_of(violation.rule);
    if (code.value_or(std::string(rule.code)) == rule.code &&
        (worst == nullptr || rule.weight > sim::info_of(worst->rule).weight))
      worst = &violation;
  }
  if (worst != nullptr)
    return {worst->rule, verdict.outcome, worst->tick, worst->position, worst->message};
  if (code) throw InputError("--rule: the run does not break " + quote(*code));
  if (verdict.passed || verdict.outcome == sim::Outcome::kTimeUp ||
      verdict.outcome == sim::Outcome::kStopped)
    throw InputError(
        "the run breaks no rule and does not get stuck, so there is nothing to shrink");
  return {std::nullopt, verdict.outcome, verdict.ticks, session.world().bodies().front().centre(),
          std::string(sim::name_of(verdict.outcome))};
}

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

class Shrinker {
 public:
  Shrinker(const RunInputs& inputs, const ShrinkOptions& options) : options_(&options) {
    RunInputs first = inputs;
    first.answers = options.make_answers();
    const Setup setup = set_up(first);
    result_.original = find_failure(first, setup, options.rule);
    result_.before = size_of({setup.stage->scenario, setup.stage->mission});
    std::optional<Trial> again = run(first, result_.original.tick + kSlackTicks, 0);
    if (!again) throw InputError("--driver-cmd: the program does not fail the same way twice");
    best_ = *std::move(again);
  }

  Shrunk shrink() {
    // Written out, places are rounded and roaming cars pinned, which can be enough to lose a
    // failure.
    bool is_written = attempt(best_.staged, 0);
    if (!is_written && !best_.inputs.interventions.empty())
      throw InputError("the failure depends on driving by hand, which a scenario cannot hold");
    is_written = start_later() || is_written;
    if (!is_written)
      options_->tell(
          "the failure does not survive any change, so only the time limit is shortened");
    for (bool has_shrunk = is_written; has_shrunk;) {
      has_shrunk = false;
      for (const Kind& kind : kKinds) has_shrunk = remove_some(kind) || has_shrunk;
      has_shrunk = start_later() || has_shrunk;
    }
    if (is_written && !best_.staged.scenario.story) shorten_mission();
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
  struct Moment {
    sim::World world;
    std::size_t checkpoints_reached;
  };
  /// A run that fails as it should.
  struct Trial {
    RunInputs inputs;
    Failure failure;
    sim::StagedScenario staged;
    /// The last seconds before the trouble began, or at least the start.
    std::deque<Moment> moments;
  };

  static Setup set_up(const RunInputs& inputs) {
    Warnings already_given;
    return prepare(inputs, already_given);
  }

  [[nodiscard]] std::optional<Failure> same_failure(const Session& session, Tick earliest) const {
    const Failure& wanted = result_.original;
    for (const sim::Violation& violation : session.referee().violations()) {
      if (violation.rule == wanted.rule && violation.tick >= earliest &&
          distance(violation.position, wanted.position) < kSamePlaceM)
        return Failure{violation.rule, wanted.outcome, violation.tick, violation.position,
                       violation.message};
    }
    if (wanted.rule || !session.is_over()) return std::nullopt;
    const Vec2 here = session.world().bodies().front().centre();
    const sim::Verdict verdict = session.verdict();
    if (verdict.passed || verdict.outcome != wanted.outcome ||
        distance(here, wanted.position) > kSamePlaceM)
      return std::nullopt;
    return Failure{std::nullopt, wanted.outcome, verdict.ticks, here, wanted.message};
  }

  std::optional<Trial> run(RunInputs inputs, Tick latest, Tick earliest) {
    ++result_.trials;
    inputs.answers = options_->make_answers();
    Session session(set_up(inputs));
    inputs.answers.reset();
    std::deque<Moment> moments;
    std::optional<Failure> failure;
    while (!failure && !session.is_over() && session.world().tick() < latest) {
      InterruptWatch::throw_if_interrupted();
      const sim::World& world = session.world();
      // Getting stuck begins long before it is noticed, so a car that stands leaves no moments.
      const bool stands =
          !result_.original.rule && std::abs(world.robot().car.forward_mps) < sim::kAtRestMps;
      if (moments.empty() || (world.tick() % kMomentEveryTicks == 0 && !stands))
        moments.push_back({world, session.referee().checkpoints_reached()});
      if (moments.size() > kMostMoments) moments.pop_front();
      session.catch_up(inputs.interventions);
      session.step();
      failure = same_failure(session, earliest);
    }
    if (!failure) return std::nullopt;
    sim::StagedScenario staged{
        sim::edited_scenario(session.world(),
                             std::span(inputs.interventions).first(session.interventions_done())),
        session.world().stage().mission};
    return Trial{std::move(inputs), *failure, std::move(staged), std::move(moments)};
  }

  /// Takes a scenario as the best so far if it fails. It starts `skipped` into the present best.
  bool attempt(sim::StagedScenario staged, Tick skipped) {
    const sim::Stage& stage = best_.moments.front().world.stage();
    const Tick latest = best_.failure.tick - skipped +
                        (skipped > 0 ? std::min(kSlackTicks, skipped - 1) : kSlackTicks);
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

  bool start_later() {
    // A story can be played only from its beginning.
    if (best_.staged.scenario.story) return false;
    for (std::size_t i = best_.moments.size(); i-- > 0;) {
      const Moment& moment = best_.moments[i];
      const Tick skipped = moment.world.tick();
      const auto lag = static_cast<std::size_t>(std::lround(
          kStartUpS + kStartUpSPerMps * std::abs(moment.world.robot().car.forward_mps)));
      const bool is_moving = std::abs(moment.world.robot().car.forward_mps) > sim::kAtRestMps;
      if (skipped < kRunOnTicks ||
          best_.failure.tick - skipped < (is_moving ? kLeadInTicks : kSettlingTicks))
        continue;
      for (const std::size_t earlier : {lag, lag - 1, lag + 1}) {
        if (earlier > i || !attempt(sim::restaged_scenario(moment.world, moment.checkpoints_reached,
                                                           best_.moments[i - earlier].world),
                                    skipped))
          continue;
        options_->tell(fmt::format("starts {} later", format_clock(skipped)));
        return true;
      }
    }
    return false;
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
    const std::size_t reached = best_.moments.back().checkpoints_reached;
    for (std::size_t count = reached + 1;
         count <= reached + 3 && count < best_.staged.mission.checkpoints.size(); ++count) {
      sim::StagedScenario shorter = best_.staged;
      shorter.mission.checkpoints.resize(count);
      if (attempt(std::move(shorter), 0)) return;
    }
  }

  const ShrinkOptions* options_;
  Shrunk result_;
  Trial best_;
};

}  // namespace

Shrunk shrink(const RunInputs& inputs, const ShrinkOptions& options) {
  return Shrinker(inputs, options).shrink();
}

}  // namespace fourway::tools
