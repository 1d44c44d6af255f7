#include <gmock/gmock.h>

#include <filesystem>
#include <map>
#include <regex>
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

using Includes = std::set<std::pair<std::string, std::string>>;

/// Notes which folder uses which, at the depth where the two paths part.
void add_include(std::string_view from, std::string_view to, Includes& includes) {
  const std::vector<std::string_view> ours = split(from, '/');
  const std::vector<std::string_view> theirs = split(to, '/');
  std::string parent;
  for (std::size_t i = 0; i + 1 < ours.size() && i + 1 < theirs.size(); ++i) {
    if (ours[i] != theirs[i]) {
      includes.emplace(parent + std::string(ours[i]), parent + std::string(theirs[i]));
      return;
    }
    parent += std::string(ours[i]) + "/";
  }
  // One of the files lies in a folder that holds the other's.
  const auto folder = [&](const std::vector<std::string_view>& path) {
    const auto depth = static_cast<std::size_t>(std::count(parent.begin(), parent.end(), '/'));
    return depth + 1 < path.size() ? parent + std::string(path[depth]) : parent + ".";
  };
  if (folder(ours) != folder(theirs)) includes.emplace(folder(ours), folder(theirs));
}

Includes mutual(const Includes& includes) {
  Includes both_ways;
  for (const auto& [from, to] : includes) {
    if (from < to && includes.contains({to, from})) both_ways.emplace(from, to);
  }
  return both_ways;
}

TEST(Layout, NoTwoFoldersIncludeEachOtherAtAnyDepth) {
  Includes includes;
  for (const std::string folder : {"common", "hal", "autonomy", "sim", "tools"}) {
    for (const std::string& file : sources_of(folder)) {
      const std::string text = read_file(file);
      for (const std::string_view line : split(text, '\n')) {
        if (line.starts_with("#include \""))
          add_include(file.substr(source_path("").size()), split(line, '"')[1], includes);
      }
    }
  }
  EXPECT_TRUE(includes.contains({"autonomy/navigator", "autonomy/planner"}));
  EXPECT_THAT(mutual(includes), IsEmpty());
  add_include("autonomy/planner/road/line.cc", "autonomy/navigator/states.h", includes);
  add_include("autonomy/pilot/pilot.cc", "autonomy/stack.h", includes);
  EXPECT_EQ(mutual(includes).size(), 2U);
}

/// The constants of `owner` that `user` names without having one of its own.
std::vector<std::string> captured_constants(const std::string& owner, const std::string& user) {
  static const std::regex kDefinition(R"(constexpr .*? (k[A-Z]\w*)( =|\{))");
  std::vector<std::string> captured;
  for (const std::string_view line : split(owner, '\n')) {
    std::cmatch found;
    if (!line.starts_with("constexpr") ||
        !std::regex_search(line.data(), line.data() + line.size(), found, kDefinition))
      continue;
    const std::string name = found[1];
    if (user.find(name) != std::string::npos &&
        std::regex_search(user, std::regex("[^:\\w]" + name + "\\b")) &&
        !std::regex_search(user, std::regex("constexpr [^=;]* " + name + "\\b")))
      captured.push_back(name);
  }
  return captured;
}

// A folder is compiled as one file, where a private constant would silently hide a header's.
TEST(Layout, NoFileUsesANameThatIsPrivateToItsNeighbour) {
  EXPECT_THAT(captured_constants("constexpr double kGapM = 1;\nconstexpr int kMost{2};\n",
                                 "return kGapM + Limits::kMost;"),
              ElementsAre("kGapM"));
  std::map<std::filesystem::path, std::map<std::string, std::string>> folders;
  for (const std::string top : {"common", "hal", "autonomy", "sim", "tools"}) {
    for (const std::string& file : files_under(source_path(top), ".cc"))
      folders[std::filesystem::path(file).parent_path()][file] = read_file(file);
  }
  for (const auto& [folder, texts] : folders) {
    for (const auto& [owner, owners_text] : texts) {
      for (const auto& [user, users_text] : texts) {
        if (owner == user) continue;
        EXPECT_THAT(captured_constants(owners_text, users_text), IsEmpty())
            << owner << ", " << user;
      }
    }
  }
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
