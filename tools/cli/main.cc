#include <csignal>
#include <vector>

#include <malloc.h>
#include "tools/cli/commands.h"
#include "tools/process/interrupt.h"

int main(int argc, char** argv) {
  const fourway::tools::Console console(stdout, stderr);
  // Over a size limit, a write should fail with a message instead of killing the program.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  // Each sweep takes and frees a third of a megabyte, which should not go back to the system each
  // time.
  constexpr int kKeptBytes = 8 << 20;
  mallopt(M_MMAP_THRESHOLD, kKeptBytes);
  mallopt(M_TRIM_THRESHOLD, kKeptBytes);
  try {
    return static_cast<int>(
        fourway::tools::run_program(std::vector<std::string>(argv + 1, argv + argc), console));
  } catch (const fourway::tools::Interrupted& interrupted) {
    // A reader such as `head` that has seen enough needs no message.
    if (interrupted.signal() != SIGPIPE) console.remark("\nfourway: interrupted\n");
    // Dying of the signal, rather than exiting, tells a shell to stop its loop too.
    static_cast<void>(std::raise(interrupted.signal()));
    return static_cast<int>(fourway::tools::ExitCode::kFailed);
  }
}
