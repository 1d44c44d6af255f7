#pragma once

#include <optional>
#include <string_view>

#include "sim/referee/checkpoint_judge.h"
#include "sim/referee/cut_in_judge.h"
#include "sim/referee/gap_judge.h"
#include "sim/referee/lane_judge.h"
#include "sim/referee/light_judge.h"
#include "sim/referee/metrics.h"
#include "sim/referee/pace_judge.h"
#include "sim/referee/people_judge.h"
#include "sim/referee/separation_judge.h"
#include "sim/referee/signal_judge.h"
#include "sim/referee/stop_judge.h"

namespace fourway::sim {

class World;

enum class Outcome : std::uint8_t {
  kFinished,
  kTimeUp,
  kCollision,
  kStuck,
  kDisabled,
  kTrafficJam,
  /// By a person, before the referee had ended the run.
  kStopped
};

std::string_view name_of(Outcome outcome);

struct Verdict {
  Outcome outcome = Outcome::kTimeUp;
  /// The scenario's goal was met without contact.
  bool passed = false;
  double score = 0.0;
  Tick ticks = 0;
  double distance_m = 0.0;
  std::size_t checkpoints_reached = 0;
  std::size_t checkpoints_total = 0;
  int laps = 0;
  std::vector<Violation> violations;
  Metrics metrics;
  /// After a contact of our own car's, whether braking would have avoided it.
  std::optional<bool> was_preventable;

  [[nodiscard]] bool is_clean() const { return passed && violations.empty(); }
};

/// From 0 to 100. Each checkpoint earns an equal share, less the weights of the violations on the
/// way to it, but never under a tenth of that share. So driving on can only add to the score.
double score_of(std::size_t reached, std::size_t total, const std::vector<Violation>& violations);

/// What the official who watches one robot would see.
Scene observe(const World& world, BodyId id = {});

/// Judges one car from the truth, knowing nothing of what drives it. It is a value, like the world.
class Referee {
 public:
  Referee(const RoadMap& map, Tick duration, std::optional<int> goal_laps)
      : duration_(duration), goal_laps_(goal_laps), where_(map) {}

  /// Call once a tick, until there is an outcome.
  void judge(const Scene& scene);

  [[nodiscard]] std::optional<Outcome> outcome() const { return outcome_; }
  /// A run that is still going has been stopped, and has not passed.
  [[nodiscard]] Verdict verdict(const Mission& mission) const;
  [[nodiscard]] const std::optional<Contact>& contact() const { return separation_.contact(); }
  [[nodiscard]] std::size_t checkpoints_reached() const { return checkpoints_.reached(); }
  /// Those, and the ones that were missed.
  [[nodiscard]] std::size_t checkpoints_behind() const { return checkpoints_.behind(); }
  [[nodiscard]] const std::vector<Violation>& violations() const { return sheet_.violations(); }

  void hash_into(Hasher& hasher) const;

 private:
  void judge_driving(const Scene& scene);
  [[nodiscard]] std::optional<Outcome> find_outcome(const Scene& scene) const;

  Tick duration_;
  std::optional<int> goal_laps_;
  Tick tick_ = 0;
  double distance_m_ = 0.0;
  std::optional<Tick> mission_done_at_;
  bool has_story_ended_ = false;
  std::optional<Outcome> outcome_;
  LaneLocation where_;
  ChargeSheet sheet_;
  CheckpointJudge checkpoints_;
  LaneJudge lanes_;
  SeparationJudge separation_;
  StopJudge stops_;
  LightJudge lights_;
  GapJudge gaps_;
  CutInJudge cut_ins_;
  SignalJudge signals_;
  PaceJudge pace_;
  PeopleJudge people_;
  Meter meter_;
};

}  // namespace fourway::sim
