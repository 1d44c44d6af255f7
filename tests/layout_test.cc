#include <gmock/gmock.h>

#include <map>
#include <set>

#include "common/text/words.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::vector<std::string> sources_of(const std::string& folder) {
  std::vector<std::string> files = files_under(source_path(folder), ".h");
  for (std::string& file : files_under(source_path(folder), ".cc"))
    files.push_back(std::move(file));
  return files;
}

/// The includes in `text` that run against the arrows of docs/architecture.md.
std::vector<std::string> forbidden_includes(const std::string& folder, const std::string& text) {
  const std::map<std::string, std::set<std::string_view>> allowed{
      {"common", {"common"}},
      {"hal", {"common", "hal"}},
      {"autonomy", {"common", "hal", "autonomy"}},
      {"sim", {"common", "hal", "sim"}},
      {"tools", {"common", "hal", "autonomy", "sim", "tools"}}};
  std::vector<std::string> found;
  for (const std::string_view line : split(text, '\n')) {
    const std::size_t open = line.find_first_of("\"<");
    if (!trim(line).starts_with("#include") || open == std::string_view::npos) continue;
    const std::string_view first = split(line.substr(open + 1), '/').front();
    const bool is_ours = line[open] == '"' || allowed.contains(std::string(first));
    if (line.find("..") != std::string_view::npos ||
        (is_ours && !allowed.at(folder).contains(first)))
      found.emplace_back(line);
  }
  return found;
}

TEST(Layout, NoIncludeRunsAgainstTheArrows) {
  for (const std::string folder : {"common", "hal", "autonomy", "sim", "tools"}) {
    for (const std::string& file : sources_of(folder))
      EXPECT_THAT(forbidden_includes(folder, read_file(file)), IsEmpty()) << file;
  }
}

TEST(Layout, TheCheckCatchesTheStackLookingAtTheTruth) {
  EXPECT_THAT(forbidden_includes(
                  "autonomy",
                  "#include <vector>\n#include \"hal/command.h\"\n#include \"sim/world/world.h\"\n"
                  "#include <sim/body/body.h>\n#include \"hal/../sim/x.h\"\n"),
              ElementsAre("#include \"sim/world/world.h\"", "#include <sim/body/body.h>",
                          "#include \"hal/../sim/x.h\""));
}

TEST(Layout, NothingBelowToolsUsesClocksThreadsOrInexactMaths) {
  for (const std::string folder : {"common/math", "common/road", "hal", "autonomy", "sim"}) {
    for (const std::string& file : sources_of(folder)) {
      // Wires and motors live in real time.
      if (file.find("/hal/real/") != std::string::npos) continue;
      const std::string text = read_file(file);
      for (const std::string_view banned :
           {"<chrono>", "<thread>", "<random>", "<fstream>", "getenv", "std::sin(", "std::cos(",
            "std::tan(", "std::atan", "std::asin", "std::acos", "std::exp(", "std::log(",
            "std::pow(", "std::hypot(", "MulAdd("}) {
        EXPECT_EQ(text.find(banned), std::string::npos) << file << " uses " << banned;
      }
    }
  }
}

}  // namespace
}  // namespace fourway::test
