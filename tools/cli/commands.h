#pragma once

#include <cstdio>
#include <optional>
#include <span>
#include <string>

#include "common/text/errors.h"
#include "tools/inputs/inputs.h"
#include "tools/options/options.h"
#include "tools/run/outputs.h"

namespace fourway::tools {

enum class ExitCode : int { kDone = 0, kFailed = 1, kBadInput = 2, kOutputFailed = 3 };

/// Where results go, and where progress and warnings go.
class Console {
 public:
  static constexpr std::string_view kEraseLine = "\r\x1B[K";

  Console(std::FILE* out, std::FILE* err) : out_(out), err_(err) {}

  /// Throws OutputError if the result cannot be written.
  void result(std::string_view text) const;
  void remark(std::string_view text) const;
  void warn(const Warnings& warnings) const;
  [[nodiscard]] bool is_terminal() const;
  /// If one of these files goes to standard output, a console whose results do not.
  [[nodiscard]] Console leaving_room_for(
      std::initializer_list<std::optional<std::string>> paths) const;
  [[nodiscard]] Console leaving_room_for(const RunOutputs& outputs) const;

 private:
  std::FILE* out_;
  std::FILE* err_;
};

/// Carries out a command, once its options have been parsed.
using Action = std::function<ExitCode(const Console&)>;

// Each declares a command's options, and returns what carries it out.
Action define_list(Options& options);
Action define_run(Options& options);
Action define_play(Options& options);
Action define_check(Options& options);
Action define_replay(Options& options);
Action define_batch(Options& options);
Action define_search(Options& options);
Action define_shrink(Options& options);
Action define_drive(Options& options);
Action define_emulate(Options& options);
Action define_perceive(Options& options);
Action define_calibrate(Options& options);

/// `run`, once its inputs are gathered.
ExitCode drive_and_score(const RunInputs& inputs, const RunOutputs& outputs,
                         const Console& console);
/// One line on what the car is doing and why.
std::string narration(const autonomy::Stack& stack, const sim::Body& car, Tick now);

/// The whole program. `arguments` leave out its name. Every error becomes a message and an exit
/// code.
ExitCode run_program(std::span<const std::string> arguments, const Console& console);

}  // namespace fourway::tools
