#pragma once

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
  /// How many times a person has changed the run.
  [[nodiscard]] std::size_t edits() const { return edits_; }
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

  void note_new_tick();
  void keep_snapshot();

  RunInputs inputs_;
  Setup setup_;
  RecordedRun recorded_;
  std::size_t edits_ = 0;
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
