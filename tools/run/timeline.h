#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "tools/inputs/inputs.h"
#include "tools/session/history.h"
#include "tools/session/recorded_run.h"
#include "tools/session/session.h"

namespace fourway::tools {

/// A run that can be wound back. It keeps a bounded number of snapshots, ever further apart, and
/// gets to the ticks between them by running again.
class Timeline {
 public:
  static constexpr std::size_t kMostSnapshots = 128;

  /// `recorded` is what a log says of this run, if there is one.
  Timeline(RunInputs inputs, Setup setup, RecordedRun recorded = {});

  /// Does nothing once the run is over.
  void step();
  /// Goes to the last snapshot at or before `target`, unless stepping on from here is quicker.
  void jump_towards(Tick target);
  /// Stops early if the run ends first.
  void seek(Tick target);
  /// If it has any effect, it is recorded and all that came after this tick is forgotten.
  bool intervene(const sim::Intervention& what);
  /// Takes back the last act, and goes to just before it. What that act had replaced comes back.
  void undo();
  [[nodiscard]] bool can_undo() const { return !undos_.empty(); }

  [[nodiscard]] const RunInputs& inputs() const { return inputs_; }
  [[nodiscard]] const Setup& setup() const { return setup_; }
  [[nodiscard]] const Session& session() const { return present_.session; }
  [[nodiscard]] const History& history() const { return present_.history; }
  [[nodiscard]] Tick now() const { return session().world().tick(); }
  /// How far the run has been played, and how far it is known to go, which for a log is further.
  [[nodiscard]] Tick played() const { return played_; }
  [[nodiscard]] Tick length() const;
  /// Empty once the run has been edited.
  [[nodiscard]] const RecordedRun& recorded() const { return recorded_; }
  /// 0 for the run as it was opened. Each act gives a new number, and undoing it the old one.
  [[nodiscard]] std::size_t edition() const { return edition_; }
  /// These two cover all that has been played, also after now. A log's violations are known at
  /// once.
  [[nodiscard]] const std::vector<sim::Violation>& violations() const {
    return recorded_.violations && (diverged_at_ || played_ < length()) ? *recorded_.violations
                                                                        : violations_;
  }
  [[nodiscard]] const std::vector<Tick>& checkpoint_ticks() const { return checkpoint_ticks_; }
  /// The first tick that was not as the log has it.
  [[nodiscard]] std::optional<Tick> diverged_at() const { return diverged_at_; }
  /// The car whose wheel a person has at this tick.
  [[nodiscard]] std::optional<sim::intervention::Drive> hand() const;
  [[nodiscard]] std::size_t snapshot_count() const { return snapshots_.size(); }

 private:
  struct Moment {
    Session session;
    History history;
  };

  struct Undo {
    std::vector<sim::TimedIntervention> interventions;
    Tick tick;
    std::size_t edition;
  };
  static constexpr std::size_t kMostUndos = 100;

  void restore_snapshot_before(Tick tick);
  void forget_future();
  void note_new_tick();
  void keep_snapshot();

  RunInputs inputs_;
  Setup setup_;
  RecordedRun recorded_;
  std::size_t edition_ = 0;
  std::size_t editions_ = 0;
  std::deque<Undo> undos_;
  Moment present_;
  /// One for each multiple of `spacing_`, from before the interventions of that tick.
  std::vector<Moment> snapshots_;
  Tick spacing_ = to_ticks(1.0);
  Tick played_ = 0;
  std::vector<sim::Violation> violations_;
  std::uint64_t referee_hash_ = 0;
  std::vector<Tick> checkpoint_ticks_;
  std::optional<Tick> diverged_at_;
};

}  // namespace fourway::tools
