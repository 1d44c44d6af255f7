#include <gmock/gmock.h>
#include <filesystem>
#include "common/text/words.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"

namespace fourway::test {
namespace {

namespace fs = std::filesystem;

/// Each piece of `text` that lies between the two marks.
std::vector<std::string> pieces(const std::string& text, const std::string& opening,
                                const std::string& closing) {
  std::vector<std::string> found;
  for (std::size_t at = text.find(opening); at != std::string::npos; at = text.find(opening, at)) {
    const std::size_t first = at + opening.size();
    found.push_back(text.substr(first, text.find(closing, first) - first));
    at = first + found.back().size() + closing.size();
  }
  return found;
}

TEST(Docs, EveryLinkAndSourceFileThatTheyNameExists) {
  std::vector<std::string> pages = files_under(source_path("docs"), ".md");
  pages.insert(pages.end(), {source_path("README.md"), source_path("CONTRIBUTING.md")});
  for (const std::string& page : pages) {
    const std::string text = read_file(page);
    for (const std::string& link : pieces(text, "](", ")"))
      EXPECT_TRUE(link.starts_with("http") ||
                  fs::exists(fs::path(page).parent_path() / split(link, '#').front()))
          << page << ": " << link;
    for (const std::string folder :
         {"common/", "hal/", "autonomy/", "sim/", "tools/", "tests/", "assets/", "scenarios/"}) {
      for (const std::string& rest : pieces(text, "`" + folder, "`"))
        EXPECT_TRUE(fs::exists(source_path(folder + std::string(split(rest, ' ').front()))))
            << page << ": " << folder << rest;
    }
  }
}

TEST(Docs, TheTutorialRunsAsWritten) {
  std::vector<std::string> blocks =
      pieces(read_file(source_path("docs/tutorial.md")), "```sh\n", "```");
  const TempFolder folder;
  fs::copy_file(source_path("examples/my_driver.py"), folder.path("my_driver.py"));
  fs::copy_file(source_path("tests/maps/village.osm"), folder.path("map.osm"));
  // The first block builds the program, and the window needs a display.
  std::erase_if(blocks, [](const std::string& block) { return block.starts_with("fourway play"); });
  const CliResult result = run_process(
      {"bash", "-ec", "cd \"$1\"; PATH=$2:$PATH\n" + join(std::span(blocks).subspan(1), ""), "bash",
       folder.path(), fs::path(program_path()).parent_path().string()});
  EXPECT_EQ(result.exit_code, 0) << result.out << result.err;
  EXPECT_THAT(result.out,
              testing::AllOf(testing::HasSubstr("IDENTICAL"),
                             testing::HasSubstr("small, seed 1, driver default: PASSED, clean"),
                             testing::HasSubstr("12 of 12 passed")));
}

}  // namespace

}  // namespace fourway::test
