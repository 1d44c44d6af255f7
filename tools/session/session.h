#pragma once

#include <array>
#include <string_view>

#include "autonomy/stack.h"
#include "hal/vehicle.h"
#include "sim/referee/flashback.h"
#include "sim/referee/referee.h"
#include "sim/world/world.h"
#include "tools/session/answers.h"
#include "tools/session/setup.h"

namespace fourway::tools {

/// The parts of a run's state, in the order in which a difference would spread within a tick.
inline constexpr std::array<std::string_view, 9> kStateParts{"sensors",   "perception", "commander",
                                                             "observers", "navigator",  "pilot",
                                                             "vehicle",   "traffic",    "referee"};
using PartHashes = std::array<std::uint64_t, kStateParts.size()>;

/// The parts that a stack has. Those of the world and the referee are 0.
PartHashes hashes_of(const autonomy::Stack& stack, const hal::SensorFrame& frame);

/// A car's body, where its own stack takes it to be.
sim::Body believed_body(const autonomy::Stack& stack);

/// A frame from whatever stands behind the HAL, through the stack, and a command back. A session
/// does the same in two halves.
inline hal::Command run_cycle(hal::Vehicle& vehicle, autonomy::Stack& stack) {
  const hal::Command command = stack.step(vehicle.read());
  vehicle.write(command);
  return command;
}

/// One simulated run: a world, the stack that drives in it, and the referee. It is a value, so a
/// copy is a snapshot, and any number can live in one process.
class Session {
 public:
  explicit Session(const Setup& setup);
  // These are the usual ones, but long to compile, so they are compiled once.
  Session(const Session& other);
  Session(Session&& other) noexcept;
  Session& operator=(const Session& other);
  Session& operator=(Session&& other) noexcept;
  ~Session();

  /// One tick, driven by the stack or by the setup's answers.
  void step();
  /// Its two halves, for a caller who has the answer: the sensors and the stack as far as the
  /// cut-in, and then the car, the world and the referee.
  void look();
  void act(const Reply& reply);
  /// Carries out those of a run's interventions that are due and have not been done. Call it before
  /// each step.
  void catch_up(std::span<const sim::TimedIntervention> all);
  /// As `World::extend`: a copy that is extended is a branch, which a file can describe.
  void extend(const std::shared_ptr<const sim::Scenario>& longer) {
    world_.extend(longer);
    flashback_.extend(longer);
  }
  [[nodiscard]] bool is_over() const;

  [[nodiscard]] const sim::World& world() const { return world_; }
  [[nodiscard]] const autonomy::Stack& stack() const { return stack_; }
  [[nodiscard]] const sim::Referee& referee() const { return referee_; }
  /// Of our car. It has passed only if every other robot has too.
  [[nodiscard]] sim::Verdict verdict() const;
  [[nodiscard]] std::vector<sim::Verdict> rival_verdicts() const;

  [[nodiscard]] std::size_t interventions_done() const { return interventions_done_; }
  /// Why an outside driver was given up, if it was.
  [[nodiscard]] const std::optional<std::string>& driver_failure() const { return driver_failure_; }
  /// What another driver last drew.
  [[nodiscard]] std::span<const Stroke> sketch() const {
    return sketch_ ? std::span(*sketch_) : std::span<const Stroke>();
  }
  /// Of the tick just done.
  [[nodiscard]] const PartHashes& part_hashes() const { return part_hashes_; }
  /// Of every tick so far.
  [[nodiscard]] std::uint64_t state_hash() const { return history_.value(); }

 private:
  struct Rival {
    sim::BodyId id;
    autonomy::Stack stack;
    sim::Referee referee;
  };

  void judge();
  hal::Command command_for(const Answer& answer);

  sim::World world_;
  autonomy::Stack stack_;
  sim::Referee referee_;
  sim::Flashback flashback_{world_};
  std::optional<bool> was_preventable_;
  std::vector<Rival> rivals_;
  PartHashes part_hashes_{};
  Hasher history_;
  std::size_t interventions_done_ = 0;
  std::shared_ptr<Answers> answers_;
  CutIn::Depth depth_;
  std::shared_ptr<const Sketch> sketch_;
  std::optional<std::string> driver_failure_;
};

}  // namespace fourway::tools
