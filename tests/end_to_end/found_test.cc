// What searches have found, shrunk, and what has since been fixed.

#include <gmock/gmock.h>

#include <filesystem>

#include "tests/support/fixtures.h"
#include "tests/support/paths.h"
#include "tools/search/finding.h"
#include "tools/session/progress_clock.h"

namespace fourway::test {
namespace {

class Found : public testing::TestWithParam<std::string> {};

TEST_P(Found, IsNoFindAnyMore) {
  tools::RunRequest request;
  request.scenario = GetParam();
  tools::Session session(set_up(request));
  tools::ProgressClock clock(session.world());
  while (!session.is_over()) {
    session.step();
    clock.note(session.world());
  }
  const tools::Finding finding = judge(session);
  EXPECT_FALSE(finding.is_find()) << finding.kind << ": " << finding.message;
  EXPECT_FALSE(session.referee().contact());
  EXPECT_LT(clock.waited(), to_ticks(60.0));
}

INSTANTIATE_TEST_SUITE_P(
    Searches, Found, testing::ValuesIn(files_under(source_path("tests/end_to_end/found"), ".json")),
    [](const auto& one) { return std::filesystem::path(one.param).stem().string(); });

}  // namespace
}  // namespace fourway::test
