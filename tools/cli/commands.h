#pragma once

#include <cstdio>
#include <optional>
#include <span>
#include <string>

#include "common/text/errors.h"
#include "tools/run/inputs.h"

namespace fourway::tools {

enum class ExitCode : int { kDone = 0, kFailed = 1, kBadInput = 2, kOutputFailed = 3 };

/// Where results go, and where progress and warnings go.
class Console {
 public:
  Console(std::FILE* out, std::FILE* err) : out_(out), err_(err) {}

  /// Throws OutputError if the result cannot be written.
  void result(std::string_view text) const;
  void remark(std::string_view text) const;
  void warn(const Warnings& warnings) const;
  [[nodiscard]] bool is_terminal() const;

 private:
  std::FILE* out_;
  std::FILE* err_;
};

struct RunOutputs {
  std::optional<std::string> report;
  std::optional<std::string> trace;
  std::optional<std::string> svg;
  std::optional<std::string> log;
  bool logs_frames = false;
  bool narrates = false;
};

struct ReplayRequest {
  std::string log;
  std::optional<std::string> driver;
  std::vector<std::string> settings;
  bool uses_frames = false;
};

struct CheckOutputs {
  bool as_json = false;
  std::optional<std::string> svg;
};

ExitCode list_command(const Console& console);
ExitCode run_command(const RunRequest& request, const RunOutputs& outputs, const Console& console);
/// `run`, once its inputs are gathered.
ExitCode drive_and_score(const RunInputs& inputs, const RunOutputs& outputs,
                         const Console& console);
ExitCode replay_command(const ReplayRequest& request, const RunOutputs& outputs,
                        const Console& console);
ExitCode check_command(const RunRequest& request, const CheckOutputs& outputs,
                       const Console& console);

/// The whole program. `arguments` leave out its name. Every error becomes a message and an exit
/// code.
ExitCode run_program(std::span<const std::string> arguments, const Console& console);

}  // namespace fourway::tools
