#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "common/text/escape.h"
#include "tools/cli/commands.h"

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

}  // namespace fourway::tools
