#include "tests/support/cli.h"

#include <memory>

#include "tests/support/paths.h"
#include "tools/cli/commands.h"

namespace fourway::test {

CliResult cli(const std::vector<std::string>& arguments) {
  const TempFolder folder;
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
  const File out(std::fopen(folder.path("out").c_str(), "w"), &std::fclose);
  const File err(std::fopen(folder.path("err").c_str(), "w"), &std::fclose);
  const tools::ExitCode code = tools::run_program(arguments, {out.get(), err.get()});
  return {static_cast<int>(code), read_file(folder.path("out")), read_file(folder.path("err"))};
}

}  // namespace fourway::test
