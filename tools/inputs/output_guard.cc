#include "tools/inputs/output_guard.h"

#include <fmt/core.h>

#include <filesystem>

#include "common/io/output_file.h"
#include "common/text/errors.h"
#include "common/text/paths.h"

namespace fourway::tools {
namespace {

namespace fs = std::filesystem;

/// A device, such as /dev/null, can take any number of outputs.
bool is_same_file(const fs::path& a, const fs::path& b) {
  std::error_code error;
  if (fs::exists(a, error)) return fs::is_regular_file(a, error) && fs::equivalent(a, b, error);
  const auto whole = [&](const fs::path& path) {
    return fs::weakly_canonical(fs::absolute(path, error), error);
  };
  return !a.empty() && whole(a) == whole(b);
}

}  // namespace

void guard_outputs(const std::vector<NamedOutput>& outputs,
                   const std::vector<std::string>& inputs) {
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const auto& [option, path] = outputs[i];
    if (!path) continue;
    if (option == "--record" && *path == kStandardOutput)
      throw InputError("--record: a log needs a file; it cannot go to standard output");
    for (const std::string& input : inputs) {
      if (is_same_file(*path, resolve_path({}, input)))
        throw InputError(
            fmt::format("{}: {} is an input of this command, and would be lost; "
                        "give another name",
                        option, quote(*path)));
    }
    for (std::size_t earlier = 0; earlier < i; ++earlier) {
      if (is_same_file(*path, outputs[earlier].path.value_or("")))
        throw InputError(fmt::format("{} and {} both write to {}", outputs[earlier].option, option,
                                     quote(*path)));
    }
  }
}

}  // namespace fourway::tools
