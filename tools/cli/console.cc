#include <unistd.h>

#include <cerrno>
#include <system_error>

#include <algorithm>
#include "common/io/output_file.h"
#include "common/text/escape.h"
#include "tools/cli/commands.h"
#include "tools/run/outputs.h"

namespace fourway::tools {

void Console::result(std::string_view text) const {
  if (std::fwrite(text.data(), 1, text.size(), out_) != text.size() || std::fflush(out_) != 0) {
    throw OutputError("cannot write to standard output: " + std::generic_category().message(errno));
  }
}

void Console::remark(std::string_view text) const {
  // There is nowhere left to complain to if this fails.
  static_cast<void>(std::fwrite(text.data(), 1, text.size(), err_));
  static_cast<void>(std::fflush(err_));
}

void Console::warn(const Warnings& warnings) const {
  for (const std::string& warning : warnings) remark("warning: " + printable(warning) + "\n");
}

bool Console::is_terminal() const { return isatty(fileno(err_)) == 1; }

Console Console::leaving_room_for(std::initializer_list<std::optional<std::string>> paths) const {
  return std::count(paths.begin(), paths.end(), kStandardOutput) > 0 ? Console(err_, err_) : *this;
}

Console Console::leaving_room_for(const RunOutputs& outputs) const {
  return leaving_room_for({outputs.report, outputs.trace, outputs.svg});
}

}  // namespace fourway::tools
