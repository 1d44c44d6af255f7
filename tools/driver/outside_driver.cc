#include "tools/driver/outside_driver.h"

#include <fmt/core.h>
#include "tools/driver/driver_protocol.h"
#include "tools/process/child.h"

namespace fourway::tools {
namespace {

/// How long to wait for an answer from a program that has not taken its question in time.
constexpr std::chrono::milliseconds kLastChance{100};

class OutsideDriver {
 public:
  OutsideDriver(std::string command, double timeout_s, const std::vector<std::string>& observed)
      : command_(std::move(command)), timeout_s_(timeout_s) {
    for (const std::string& name : observed) {
      const Observation what = observed_.emplace_back(observation_named(name));
      if (what == Observation::kPoints || what == Observation::kCamera)
        throw InputError(
            fmt::format("--observe: {} is too large for lines of JSON; the Python package has it",
                        quote(name)));
    }
  }

  Reply answer(const Session& session) {
    const Tick tick = session.world().tick();
    // After the window has been wound back, what the program remembers has not happened.
    if (tick != next_tick_) {
      child_.reset();
      failure_.reset();
    }
    next_tick_ = tick + 1;
    if (failure_) return {*failure_};
    try {
      return ask(session);
    } catch (const InputError& error) {
      child_.reset();
      failure_ = {fmt::format("at tick {}, {}", tick, error.what())};
      return {*failure_};
    }
  }

 private:
  Reply ask(const Session& session) {
    const bool is_first = !child_;
    if (is_first) child_.emplace(std::vector<std::string>{"/bin/sh", "-c", command_});
    const std::string question = question_line(session, observed_, is_first);
    const auto deadline = Child::Clock::now() + std::chrono::duration_cast<Child::Clock::duration>(
                                                    std::chrono::duration<double>(timeout_s_));
    const Child::Status sent = child_->write(question, deadline);
    // What it said before it died tells more than its death does.
    std::string line;
    const Child::Status status = child_->read_line(
        line, sent == Child::Status::kLate ? Child::Clock::now() + kLastChance : deadline);
    if (status == Child::Status::kClosed)
      throw InputError("it " + describe_ending(child_->finish()));
    if (status == Child::Status::kLate)
      throw InputError(fmt::format(
          "it gave no answer within {} s (does it flush its output after each line?)", timeout_s_));
    if (status == Child::Status::kTooLong)
      throw InputError("it wrote over a megabyte without ending the line");
    Reply reply = read_answer_line(line, session.world().tick(), session.stack());
    if (sent != Child::Status::kDone) throw InputError("it does not read its input");
    return reply;
  }

  std::string command_;
  double timeout_s_;
  std::vector<Observation> observed_;
  std::optional<Child> child_;
  Tick next_tick_ = 0;
  std::optional<DriverFailure> failure_;
};

}  // namespace

Answers::Source outside_driver(const std::string& command, double timeout_s,
                               const std::vector<std::string>& observed) {
  return [driver = std::make_shared<OutsideDriver>(command, timeout_s, observed)](
             const Session& session) { return driver->answer(session); };
}

}  // namespace fourway::tools
