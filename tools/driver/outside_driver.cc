#include "tools/driver/outside_driver.h"

#include <fmt/core.h>
#include "tools/driver/driver_protocol.h"
#include "tools/process/child.h"

namespace fourway::tools {
namespace {

class OutsideDriver {
 public:
  OutsideDriver(std::string command, double timeout_s)
      : command_(std::move(command)), timeout_s_(timeout_s) {}

  Answer answer(const autonomy::Stack& stack, hal::RunSwitch run_switch, Tick tick) {
    // After the window has been wound back, what the program remembers has not happened.
    if (tick != next_tick_) {
      child_.reset();
      failure_.reset();
    }
    next_tick_ = tick + 1;
    if (failure_) return *failure_;
    try {
      return ask(stack, run_switch, tick);
    } catch (const InputError& error) {
      child_.reset();
      failure_ = {fmt::format("at tick {}, {}", tick, error.what())};
      return *failure_;
    }
  }

 private:
  Answer ask(const autonomy::Stack& stack, hal::RunSwitch run_switch, Tick tick) {
    const bool is_first = !child_;
    if (is_first) child_.emplace(std::vector<std::string>{"/bin/sh", "-c", command_});
    const std::string question = question_line(stack, run_switch, tick, is_first);
    const auto deadline = Child::Clock::now() + std::chrono::duration_cast<Child::Clock::duration>(
                                                    std::chrono::duration<double>(timeout_s_));
    const Child::Status sent = child_->write(question, deadline);
    // What it said before it died tells more than its death does.
    std::string line;
    const Child::Status status = child_->read_line(
        line, sent == Child::Status::kLate ? Child::Clock::now() + std::chrono::milliseconds(100)
                                           : deadline);
    if (status == Child::Status::kClosed)
      throw InputError("it " + describe_ending(child_->finish()));
    if (status == Child::Status::kLate)
      throw InputError(fmt::format(
          "it gave no answer within {} s (does it flush its output after each line?)", timeout_s_));
    if (status == Child::Status::kTooLong)
      throw InputError("it wrote over a megabyte without ending the line");
    Answer answer = read_answer_line(line, tick);
    if (sent != Child::Status::kDone) throw InputError("it does not read its input");
    return answer;
  }

  std::string command_;
  double timeout_s_;
  std::optional<Child> child_;
  Tick next_tick_ = 0;
  std::optional<DriverFailure> failure_;
};

}  // namespace

Answers::Source outside_driver(const std::string& command, double timeout_s) {
  return [driver = std::make_shared<OutsideDriver>(command, timeout_s)](
             const autonomy::Stack& stack, const hal::SensorFrame& frame, Tick tick) {
    return driver->answer(stack, frame.run_switch.value, tick);
  };
}

}  // namespace fourway::tools
