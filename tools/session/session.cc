#include "tools/session/session.h"

namespace fourway::tools {

PartHashes hashes_of(const autonomy::Stack& stack, const hal::SensorFrame& frame) {
  return {hash_of(frame),
          hash_of(stack.perception(), stack.health()),
          stack.perception().road() ? hash_of(stack.commander(), stack.believed().filter())
                                    : hash_of(stack.commander()),
          stack.road() != nullptr ? hash_of(stack.model())
                                  : hash_of(stack.paper_road()->observations()),
          hash_of(stack.navigator(),
                  stack.road() != nullptr ? hash_of(*stack.road()) : hash_of(*stack.paper_road()),
                  stack.setpoint()),
          hash_of(stack.pilot(), stack.command())};
}

sim::Body believed_body(const autonomy::Stack& stack) {
  const autonomy::Odometry& odometry = stack.perception().odometry();
  const CarBody& shape = stack.briefing().vehicle.body;
  return {{},  sim::BodyKind::kRobot, shape.footprint(odometry.pose),
          0.0, shape.height_m,        odometry.speed_mps};
}

Session::Session(const Session& other) = default;
Session::Session(Session&& other) noexcept = default;
Session& Session::operator=(const Session& other) = default;
Session& Session::operator=(Session&& other) noexcept = default;
Session::~Session() = default;

Session::Session(const Setup& setup)
    : world_(setup.stage, setup.answers ? setup.cut_in.sensors : sim::SensorChoice{}),
      stack_(setup.briefing),
      referee_(*setup.stage->map, setup.stage->scenario.duration, setup.stage->scenario.goal_laps),
      answers_(setup.answers),
      depth_(setup.answers ? setup.cut_in.depth : CutIn::Depth::kAction) {
  for (const auto& briefing : setup.rivals)
    rivals_.push_back(
        {static_cast<sim::BodyId>(rivals_.size() + 1), autonomy::Stack(briefing),
         sim::Referee(*setup.stage->map, setup.stage->scenario.duration, std::nullopt)});
}

void Session::look() {
  for (Rival& rival : rivals_) {
    if (!rival.referee.outcome())
      world_.command(rival.stack.step(world_.sense(rival.id)), rival.id);
  }
  if (world_.stage().scenario.is_scripted) return;
  const hal::SensorFrame& frame = world_.sense();
  if (depth_ == CutIn::Depth::kAction) return stack_.decide(frame);
  if (depth_ == CutIn::Depth::kOwnState) return stack_.locate(frame);
  stack_.perceive(frame);
  if (depth_ == CutIn::Depth::kPredictions) stack_.understand();
}

hal::Command Session::command_for(const Answer& answer) {
  if (std::holds_alternative<Expert>(answer) && depth_ == CutIn::Depth::kAction)
    return stack_.go_ahead();
  if (const auto* setpoint = std::get_if<autonomy::Setpoint>(&answer))
    return stack_.obey(*setpoint);
  if (const auto* command = std::get_if<hal::Command>(&answer)) return stack_.obey(*command);
  if (const auto* actuation = std::get_if<Actuation>(&answer)) {
    world_.remove_our_gate();
    return stack_.obey(actuation->positions);
  }
  const auto* const failure = std::get_if<DriverFailure>(&answer);
  if (!driver_failure_)
    driver_failure_ = failure != nullptr ? failure->message
                                         : "it fell back on the expert without --observe expert";
  world_.intervene(sim::intervention::SetSwitch{hal::RunSwitch::kDisable});
  return stack_.obey(hal::Command{0.0, 1.0, stack_.command().steering_rad, stack_.command().gear,
                                  hal::Signal::kHazard});
}

bool Session::is_over() const {
  const auto has_crashed = [](const Rival& rival) {
    return rival.referee.outcome() == sim::Outcome::kCollision;
  };
  const auto is_done = [](const Rival& rival) { return rival.referee.outcome().has_value(); };
  if (std::any_of(rivals_.begin(), rivals_.end(), has_crashed)) return true;
  return referee_.outcome() && (referee_.outcome() != sim::Outcome::kFinished ||
                                std::all_of(rivals_.begin(), rivals_.end(), is_done));
}

std::vector<sim::Verdict> Session::rival_verdicts() const {
  std::vector<sim::Verdict> verdicts;
  verdicts.reserve(rivals_.size());
  for (const Rival& rival : rivals_)
    verdicts.push_back(rival.referee.verdict(world_.stage().mission_of(rival.id)));
  return verdicts;
}

sim::Verdict Session::verdict() const {
  sim::Verdict verdict = referee_.verdict(world_.stage().mission);
  verdict.passed = verdict.passed && !driver_failure_;
  verdict.was_preventable = was_preventable_;
  if (!is_over()) verdict.outcome = sim::Outcome::kStopped;
  for (const sim::Verdict& other : rival_verdicts()) {
    verdict.passed = verdict.passed && other.passed;
    if (other.outcome == sim::Outcome::kCollision) verdict.outcome = other.outcome;
  }
  return verdict;
}

void Session::judge() {
  flashback_.note_step(world_);
  if (!referee_.outcome()) {
    referee_.judge(sim::observe(world_));
    if (referee_.contact()) was_preventable_ = flashback_.was_preventable(*referee_.contact());
  }
  for (Rival& rival : rivals_) {
    if (rival.referee.outcome()) continue;
    rival.referee.judge(sim::observe(world_, rival.id));
    if (rival.referee.outcome() && rival.referee.outcome() != sim::Outcome::kCollision) {
      world_.retire(rival.id);
      flashback_.note_retirement(world_.tick(), rival.id);
    }
  }
}

void Session::step() {
  look();
  act(answers_ ? answers_->at(world_.tick(), *this) : Reply{Expert{}});
}

void Session::act(const Reply& reply) {
  if (reply.sketch) sketch_ = reply.sketch;
  if (!world_.stage().scenario.is_scripted) world_.command(command_for(reply.answer));
  world_.step();
  judge();

  part_hashes_ = hashes_of(stack_, world_.frame());
  Hasher traffic;
  traffic.add(world_.traffic(), world_.obstacles().size());
  if (world_.story() != nullptr) traffic.add(world_.story()->performance());
  for (const Rival& rival : rivals_) traffic.add(world_.robot(rival.id).car, rival.referee);
  const std::array world_hashes{hash_of(world_.robot().car), traffic.value(), hash_of(referee_)};
  std::copy_backward(world_hashes.begin(), world_hashes.end(), part_hashes_.end());
  for (const std::uint64_t part : part_hashes_) history_.add(part);
}

void Session::catch_up(std::span<const sim::TimedIntervention> all) {
  while (interventions_done_ < all.size() && all[interventions_done_].tick <= world_.tick()) {
    const sim::Intervention& what = all[interventions_done_++].what;
    world_.intervene(what);
    flashback_.note_intervention(world_.tick(), what);
  }
}

}  // namespace fourway::tools
