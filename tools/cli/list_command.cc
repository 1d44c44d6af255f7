#include <fmt/core.h>

#include "tools/cli/commands.h"

namespace fourway::tools {
namespace {

std::string entry(const std::string& name, const std::string& path) {
  return fmt::format("  {:<28} {}\n", name, description_of(path));
}

ExitCode list(const Console& console) {
  const Library library = Library::find();
  std::string text = "Scenarios (those under darpa/ need --data):\n";
  for (const std::string& name : library.scenario_names())
    text += entry(name, library.scenario_path(name));
  text += "\nDrivers:\n";
  for (const std::string& name : library.driver_names())
    text += entry(name, library.driver_path(name));
  console.result(text);
  return ExitCode::kDone;
}

}  // namespace

Action define_list(Options& /*options*/) { return list; }

}  // namespace fourway::tools
