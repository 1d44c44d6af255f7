#include <gmock/gmock.h>
#include <filesystem>
#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tools/process/child.h"

namespace fourway::test {
namespace {

using testing::HasSubstr;

/// Runs a script in an empty folder, with the build's folder as `$build` and this one as `$tests`.
std::string in_empty_folder(const std::string& script) {
  const TempFolder folder;
  const CliResult result =
      run_process({"bash", "-ec", "cd \"$1\"; build=$2; tests=$3; " + script, "bash", folder.path(),
                   std::filesystem::path(program_path()).parent_path().string(),
                   source_path("tests/end_to_end")});
  EXPECT_EQ(result.exit_code, 0) << result.out << result.err;
  return result.out;
}

TEST(Install, GivesAProgramThatFindsItsOwnScenariosAndAKitThatBuildsADriver) {
  const std::string said = in_empty_folder(R"(
    cmake --install "$build" --prefix first
    mv first 'moved here'
    prefix=$PWD/'moved here'
    cp "$prefix"/share/fourway/scenarios/{site_visit,only_installed}.json
    cp -r "$prefix/share/fourway/examples/cpp" mine
    cmake -S mine -B mine/build -DCMAKE_PREFIX_PATH="$prefix"
    cmake --build mine/build
    "$prefix/bin/fourway" run only_installed --driver-cmd mine/build/my_driver
    "$prefix/bin/fourway" run "$tests/red_light.json" --driver-cmd mine/build/my_driver
    echo "headers: $(cd "$prefix/include"; find . -type f).")");
  EXPECT_THAT(said, HasSubstr("only_installed, seed 1, driver mine/build/my_driver: PASSED"));
  EXPECT_THAT(said, HasSubstr("red_light, seed 1, driver mine/build/my_driver: PASSED, clean"));
  EXPECT_THAT(said, HasSubstr("headers: ./fourway/driver.h.\n"));
}

TEST(Install, TheDebianPackageNamesItsLibrariesAndWorksUnpacked) {
  const std::string said = in_empty_folder(R"(
    cpack --config "$build/CPackConfig.cmake" >/dev/null
    dpkg-deb --field fourway_*.deb Depends
    dpkg-deb --extract fourway_*.deb root
    cp root/usr/share/fourway/scenarios/{behaviours/pause,only_packaged}.json
    root/usr/bin/fourway run only_packaged)");
  EXPECT_THAT(said,
              testing::AllOf(HasSubstr("libsleef3"), HasSubstr("libhwy1"), HasSubstr("PASSED")));
}

TEST(Completion, OffersCommandsOptionsScenariosAndDriversInBash) {
  const auto offers = [](const std::string& line) {
    return in_empty_folder(
        "touch area.json; source " +
        tools::shell_word(source_path("assets/completion/fourway.bash")) +
        "; COMP_WORDS=(\"$build/fourway\" " + line +
        "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _fourway; echo \"${COMPREPLY[@]}\"");
  };
  EXPECT_EQ(offers("r"), "run replay\n");
  EXPECT_EQ(offers("batch --sh"), "--shard\n");
  EXPECT_EQ(offers("run area"), "area_a area_b area_c area.json\n");
  EXPECT_EQ(offers("run area_a --driver art"), "art2007\n");
}

}  // namespace

}  // namespace fourway::test
