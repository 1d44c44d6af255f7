#include "tools/search/hunter.h"

#include <fmt/core.h>

#include "tools/inputs/prepare.h"
#include "tools/search/climber.h"
#include "tools/search/journal.h"
#include "tools/search/situation.h"
#include "tools/search/watch.h"

namespace fourway::tools {
namespace {

/// After this many candidates in a row that cannot be run, one counts as a run, so that a hunt
/// ends.
constexpr int kMostInvalid = 200;
/// A backdrop's stretch begins no later than this.
constexpr double kLatestStretchS = 900.0;
/// A situation that is not over by then is left as soon as the car makes progress.
constexpr Tick kLongestSituationTicks = to_ticks(60.0);
/// No time limit of a scenario's cuts a situation short.
constexpr double kBackdropLimitS = 2400.0;
/// A map without traffic of its own gets none for half the hunts, and else up to this.
constexpr int kMostRoaming = 40;

using Ends = std::function<bool(const Session&)>;

std::string time_limit(double time_s) { return fmt::format("duration_s={}", time_s); }

class Hunter {
 public:
  Hunter(const Hunt& hunt, std::string path, Pulse& pulse)
      : hunt_(&hunt),
        target_(hunt.target),
        path_(std::move(path)),
        pulse_(&pulse),
        journal_(Journal::read(path_)),
        rng_(Rng::derive(hunt.seed, Stream::kSearch)) {}

  void hunt() {
    while (made_ < hunt_->runs) {
      if (target_->invents) {
        invent_along_a_drive();
      } else {
        climb([this](const Candidate& candidate) { return try_ranges(candidate); });
      }
    }
    journal_.begun.reset();
    journal_.write(path_);
  }

 private:
  /// The next run: from the journal, or else made by `make`.
  Trial record(const Trial& planned, const std::function<void(Trial&)>& make) {
    if (made_ == journal_.trials.size()) {
      Trial trial = *(journal_.begun = planned);
      journal_.write(path_);
      make(trial);
      journal_.trials.push_back(trial);
    }
    invalid_ = 0;
    pulse_->count_run();
    return journal_.trials[made_++];
  }

  void note_invalid(const Candidate& candidate) {
    pulse_->count_tick();
    if (++invalid_ < kMostInvalid) return;
    record({candidate, {}}, [](Trial& trial) {
      trial.finding = {Finding::Category::kImpossible, "nothing that was tried could be staged"};
    });
  }

  /// `attempt` gives nothing for a candidate that cannot be run.
  void climb(const std::function<std::optional<Trial>(const Candidate&)>& attempt) {
    Climber climber(target_->dimensions(), Rng(rng_.next()));
    while (made_ < hunt_->runs) {
      const Candidate candidate = climber.propose();
      const std::optional<Trial> trial = attempt(candidate);
      if (!trial) {
        climber.note_invalid(candidate);
        note_invalid(candidate);
      } else if (trial->finding.is_find()) {
        climber.start_over();
      } else {
        climber.note(candidate, trial->margins);
      }
    }
  }

  [[nodiscard]] std::optional<Setup> set_up(const Trial& trial) const {
    try {
      return prepare_quietly(target_->inputs_for(trial));
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  /// Returns whether the time limit ended it in the middle of a wait.
  bool play(Session& session, Trial& trial, const Ends& ends) {
    Watch watch(session, trial.place.has_value());
    while (!session.is_over() && !watch.has_given_up()) {
      session.step();
      watch.note(session);
      pulse_->count_tick();
      if (ends(session)) break;
    }
    watch.conclude(session, trial);
    return session.referee().outcome() == sim::Outcome::kTimeUp && watch.is_waiting();
  }

  std::optional<Trial> try_ranges(const Candidate& candidate) {
    const Trial planned{candidate, target_->ranges.settings_at(candidate.point)};
    const std::optional<Setup> setup = set_up(planned);
    if (!setup) return std::nullopt;
    return record(planned, [&](Trial& trial) {
      const auto never = [](const Session& /*session*/) { return false; };
      if (Session session(*setup); !play(session, trial, never)) return;
      // Only more time can tell whether the wait is endless.
      trial.settings.push_back(
          time_limit(to_seconds(setup->stage->scenario.duration + sim::criteria::kStuckTicks)));
      Session longer(set_up(trial).value());
      play(longer, trial, never);
    });
  }

  Trial plan_drive() {
    const Candidate drawn = Climber(target_->ranges.dimensions(), Rng(rng_.next())).at_random();
    Trial drive{{{}, drawn.seed}, target_->ranges.settings_at(drawn.point)};
    drive.settings.push_back(time_limit(kBackdropLimitS));
    const RunRequest& request = target_->base.request;
    const auto roaming = static_cast<int>(rng_.uniform(-kMostRoaming, kMostRoaming));
    const bool is_bare =
        !JsonDocument(target_->base.inputs.scenario).root().peek_object().optional("traffic");
    if (!request.scenario && is_bare && roaming > 0)
      drive.settings.push_back(fmt::format("traffic={}", roaming));
    return drive;
  }

  /// A tour begins anywhere already, and an outside driver has to drive each branch from the start.
  Tick choose_stretch(const sim::Stage& stage) {
    const RunRequest& request = target_->base.request;
    if ((!request.scenario && !request.mdf) || request.driver_command) return 0;
    const double route_s =
        RouteSearch(*stage.map, stage.mission, {}).time_s(mission_route(*stage.map, stage.mission));
    return to_ticks(rng_.uniform(0.0, std::min(route_s, kLatestStretchS)));
  }

  void invent_along_a_drive() {
    const Trial planned = plan_drive();
    const std::optional<Setup> setup = set_up(planned);
    if (!setup) return note_invalid(planned.candidate);
    Backdrop backdrop(choose_stretch(*setup->stage));
    bool is_driven = false;
    const auto drive = [&](Trial& trial) {
      Session session(*setup);
      play(session, trial, [&](const Session& now) {
        backdrop.note(now);
        return backdrop.is_complete();
      });
      is_driven = true;
    };
    Trial trial = record(planned, drive);
    if (trial.finding.category == Finding::Category::kBreakdown || made_ == hunt_->runs) return;
    if (!is_driven) drive(trial);
    if (backdrop.usable_snapshots() == 0) return;
    const JsonDocument scenario(target_->inputs_for(planned).scenario);
    climb([&](const Candidate& candidate) -> std::optional<Trial> {
      const std::optional<Situation> situation = invent(backdrop, candidate.point);
      if (!situation) return std::nullopt;
      Trial branch{{candidate.point, planned.candidate.seed}, planned.settings, situation->place};
      for (std::string& setting : settings_to_add(situation->additions, scenario.root()))
        branch.settings.push_back(std::move(setting));
      return record(branch, [&](Trial& made) { play_situation(*situation, made); });
    });
  }

  /// Another program's state cannot be copied, so that one drives up to the branch again.
  Session branch_for(const Situation& situation, const Trial& trial) {
    if (!target_->base.request.driver_command) {
      Session session = *situation.before;
      session.extend(situation.scenario);
      return session;
    }
    Session session(set_up(trial).value());
    while (!session.is_over() && session.world().tick() < situation.before->world().tick()) {
      session.step();
      pulse_->count_tick();
    }
    return session;
  }

  void play_situation(const Situation& situation, Trial& trial) {
    Session session = branch_for(situation, trial);
    const Tick last = session.world().tick() + kLongestSituationTicks;
    ProgressClock clock(session.world());
    play(session, trial, [&](const Session& now) {
      const sim::World& world = now.world();
      clock.note(world);
      // A car that shuffles to and fro runs up its odometer without getting anywhere.
      return clock.waited() == 0 &&
             (world.robot().car.odometer_m > situation.over_at_m || world.tick() >= last);
    });
    if (!session.is_over()) trial.settings.push_back(time_limit(to_seconds(trial.last_tick)));
  }

  const Hunt* hunt_;
  const Target* target_;
  std::string path_;
  Pulse* pulse_;
  Journal journal_;
  Rng rng_;
  std::size_t made_ = 0;
  int invalid_ = 0;
};

}  // namespace

void carry_out_hunt(const Hunt& hunt, const std::string& journal_path, Pulse& pulse) {
  Hunter(hunt, journal_path, pulse).hunt();
}

}  // namespace fourway::tools
