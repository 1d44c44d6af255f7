#pragma once

#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "autonomy/stack.h"
#include "tools/session/sketch.h"

namespace fourway::tools {

class Session;

/// An outside driver has died, hung or talked nonsense. The car is disabled.
struct DriverFailure {
  std::string message;
};

/// Where `drive` has put the emulator's actuators, through a safety gate of its own.
struct Actuation {
  hal::Command positions;
};

/// Our own driver's action, which an outside one falls back on.
struct Expert {};

/// What an outside driver says in one cycle: a speed and curvature for our pilot, or the pedals.
/// Logs hold the index of the kind: add to the end only.
using Answer = std::variant<autonomy::Setpoint, hal::Command, DriverFailure, Actuation, Expert>;

struct Reply {
  Answer answer;
  /// What it has drawn, in place of what it drew before. Null leaves that.
  std::shared_ptr<const Sketch> sketch{};
};

/// The replies of whatever drives our car in place of the stack: a user's program, or `drive` at
/// the far end of the emulator. Each tick is asked only once, so such a run can be rewound, logged
/// and replayed without the driver. That makes them one history: to branch, use `Session::act`.
class Answers {
 public:
  /// The session has looked, and has yet to act.
  using Source = std::function<Reply(const Session&)>;

  explicit Answers(Source source = {}, std::vector<Reply> given = {})
      : source_(std::move(source)), given_(std::move(given)) {}

  const Reply& at(Tick tick, const Session& session) {
    const auto index = static_cast<std::size_t>(tick);
    if (index == given_.size())
      given_.push_back(source_ ? source_(session)
                               : Reply{DriverFailure{"the log holds no more of its answers"}});
    return given_.at(index);
  }
  void forget_from(Tick tick) {
    given_.resize(std::min(given_.size(), static_cast<std::size_t>(tick)));
  }

  [[nodiscard]] const std::vector<Reply>& given() const { return given_; }

 private:
  Source source_;
  std::vector<Reply> given_;
};

}  // namespace fourway::tools
