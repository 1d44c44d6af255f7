#include <fmt/core.h>

#include "common/text/escape.h"
#include "common/text/json_reader.h"
#include "tools/cli/commands.h"

namespace fourway::tools {
namespace {

std::string entry(const std::string& name, const std::string& path) {
  const JsonDocument document(read_source_file(path));
  return fmt::format("  {:<28} {}\n", name,
                     printable(document.root().peek_object().text_or("description", "")));
}

}  // namespace

ExitCode list_command(const Console& console) {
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

}  // namespace fourway::tools
