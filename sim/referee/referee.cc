#include "sim/referee/referee.h"

#include <array>

#include "sim/world/world.h"

namespace fourway::sim {
namespace {

constexpr double kInSightM = 100.0;
/// Clutter matters only to a car that is about to touch it.
constexpr double kClutterWithinM = 1.5;
/// After the last checkpoint the car is still judged until it has stopped, or for this long.
constexpr Tick kRunOutTicks = to_ticks(15.0);
constexpr double kLeastFraction = 0.1;

}  // namespace

std::string_view name_of(Outcome outcome) {
  constexpr std::array<std::string_view, 7> kNames{"finished", "time_up",     "collision", "stuck",
                                                   "disabled", "traffic_jam", "stopped"};
  return kNames[static_cast<std::size_t>(outcome)];
}

double score_of(std::size_t reached, std::size_t total, const std::vector<Violation>& violations) {
  if (reached == 0) return 0.0;
  std::vector<double> shares(reached, 1.0);
  // What happens after the last checkpoint that was reached counts against that one.
  for (const Violation& violation : violations) {
    shares[std::min(violation.leg, reached - 1)] -= info_of(violation.rule).weight;
  }
  double sum = 0.0;
  for (const double share : shares) sum += std::max(share, kLeastFraction);
  return 100.0 * sum / static_cast<double>(total);
}

Scene observe(const World& world, BodyId id) {
  const Stage& stage = world.stage();
  const Robot& robot = world.robot(id);
  Scene scene{stage.map.get(),
              &stage.mission_of(id),
              world.tick(),
              stage.vehicle.profile.body,
              *world.find_body(id),
              robot.car.odometer_m,
              id == World::kOurId ? world.run_switch() : hal::RunSwitch::kRun,
              {},
              {},
              {stage.walkways.crosswalks.begin(), stage.walkways.crosswalks.end()},
              &world.traffic().lights().aspects()};
  scene.is_scripted = id == World::kOurId && world.is_ours_scripted();
  scene.has_story_ended = world.story() != nullptr && world.story()->performance().has_ended();
  for (const Body& body : world.bodies()) {
    if (body.id != id && !body.is_above(scene.car.top_m) && !body.is_apart_from(scene.car) &&
        body.footprint.distance_squared_m2(scene.car.centre()) < square(kInSightM))
      scene.others.push_back(body);
  }
  stage.clutter.for_each_near(scene.car.centre(), scene.car.footprint.radius_m() + kClutterWithinM,
                              [&](const Body& body) {
                                if (!body.is_above(scene.car.top_m)) scene.others.push_back(body);
                              });
  for (const Human& human : world.traffic().humans()) {
    if (human.braking_for == id && human.has_right_of_way())
      scene.braking.push_back({human.id, -human.acceleration_mps2});
  }
  return scene;
}

void Referee::judge(const Scene& scene) {
  tick_ = scene.tick;
  distance_m_ = scene.odometer_m;
  if (!scene.is_scripted) judge_driving(scene);
  outcome_ = find_outcome(scene);
  has_story_ended_ = scene.has_story_ended && outcome_ == Outcome::kFinished && !mission_done_at_;
}

void Referee::judge_driving(const Scene& scene) {
  where_.update(scene);
  sheet_.begin_tick(scene.tick, scene.car.centre(), checkpoints_.reached());
  checkpoints_.judge(scene, where_, sheet_);
  lanes_.judge(scene, where_, sheet_);
  separation_.judge(scene, where_, lanes_.is_out_of_lane(), sheet_);
  stops_.judge(scene, sheet_);
  lights_.judge(scene, where_, sheet_);
  const bool must_wait = stops_.must_wait() || waits_for_light(scene, where_);
  gaps_.judge(scene, where_, must_wait, sheet_);
  cut_ins_.judge(scene, where_, sheet_);
  people_.judge(scene, where_, sheet_);
  meter_.measure(scene, where_);
  signals_.judge(scene, where_, sheet_);
  pace_.judge(scene, where_, must_wait || gaps_.is_waiting_for_gap(), sheet_);
  if (!mission_done_at_ && checkpoints_.behind() == scene.mission->checkpoints.size())
    mission_done_at_ = tick_;
}

std::optional<Outcome> Referee::find_outcome(const Scene& scene) const {
  if (separation_.contact()) return Outcome::kCollision;
  if (scene.has_story_ended) return Outcome::kFinished;
  if (mission_done_at_ &&
      (scene.is_at_rest() || tick_ - *mission_done_at_ >= kRunOutTicks || tick_ >= duration_)) {
    return Outcome::kFinished;
  }
  if (scene.run_switch == hal::RunSwitch::kDisable && scene.is_at_rest()) return Outcome::kDisabled;
  if (pace_.is_stuck()) return pace_.is_behind_jam() ? Outcome::kTrafficJam : Outcome::kStuck;
  if (tick_ >= duration_) return Outcome::kTimeUp;
  return std::nullopt;
}

Verdict Referee::verdict(const Mission& mission) const {
  Verdict verdict;
  verdict.outcome = outcome_.value_or(Outcome::kStopped);
  verdict.ticks = tick_;
  verdict.distance_m = distance_m_;
  verdict.checkpoints_reached = checkpoints_.reached();
  verdict.checkpoints_total = mission.checkpoints.size();
  if (has_story_ended_) {
    // Its end stands in for the checkpoints that were still ahead.
    ++verdict.checkpoints_reached;
    verdict.checkpoints_total = checkpoints_.behind() + 1;
  }
  verdict.laps = mission.laps_after(checkpoints_.reached());
  verdict.violations = sheet_.violations();
  verdict.metrics = meter_.metrics();
  verdict.score =
      score_of(verdict.checkpoints_reached, verdict.checkpoints_total, verdict.violations);
  const bool has_lasted =
      verdict.outcome == Outcome::kTimeUp && goal_laps_ && verdict.laps >= *goal_laps_;
  verdict.passed = checkpoints_.reached() == checkpoints_.behind() &&
                   (verdict.outcome == Outcome::kFinished || has_lasted);
  return verdict;
}

void Referee::hash_into(Hasher& hasher) const {
  const std::vector<Violation>& violations = sheet_.violations();
  hasher.add(outcome_, checkpoints_.reached(), violations.size());
  if (!violations.empty()) hasher.add(violations.back());
}

}  // namespace fourway::sim
