#pragma once

#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "autonomy/stack.h"

namespace fourway::tools {

/// An outside driver has died, hung or talked nonsense. The car is disabled.
struct DriverFailure {
  std::string message;
};

/// Where `drive` has put the emulator's actuators, through a safety gate of its own.
struct Actuation {
  hal::Command positions;
};

/// What an outside driver says in one cycle: a speed and curvature for our pilot, or the pedals.
/// Logs hold the index of the kind: add to the end only.
using Answer = std::variant<autonomy::Setpoint, hal::Command, DriverFailure, Actuation>;

/// The answers of whatever drives our car in place of the stack: a user's program, or `drive` at
/// the far end of the emulator. Each tick is asked only once, so such a run can be rewound, logged
/// and replayed without the driver.
class Answers {
 public:
  /// The stack has taken in the frame, and has decided nothing.
  using Source = std::function<Answer(const autonomy::Stack&, const hal::SensorFrame&, Tick)>;

  explicit Answers(Source source = {}, std::vector<Answer> given = {})
      : source_(std::move(source)), given_(std::move(given)) {}

  const Answer& at(Tick tick, const autonomy::Stack& stack, const hal::SensorFrame& frame) {
    const auto index = static_cast<std::size_t>(tick);
    if (index == given_.size())
      given_.push_back(source_ ? source_(stack, frame, tick)
                               : DriverFailure{"the log holds no more of its answers"});
    return given_.at(index);
  }
  void forget_from(Tick tick) {
    given_.resize(std::min(given_.size(), static_cast<std::size_t>(tick)));
  }

  [[nodiscard]] const std::vector<Answer>& given() const { return given_; }

 private:
  Source source_;
  std::vector<Answer> given_;
};

}  // namespace fourway::tools
