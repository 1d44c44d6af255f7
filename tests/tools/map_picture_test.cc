#include <gmock/gmock.h>

#include <regex>

#include "tests/support/cli.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

TEST(MapPicture, NamesStopLinesAtASizeThatCanBeReadAndNoNameCoversAnother) {
  const TempFolder folder;
  ASSERT_EQ(cli({"check", "area_c", "--svg", folder.path("map.svg")}).exit_code, 0);
  const std::string svg = read_file(folder.path("map.svg"));
  const std::regex name(
      R"re(<text x="([\d.]+)" y="([\d.]+)" font-size="11[.0]*"[^>]*>(\d+\.\d+\.\d+)<)re");
  std::map<std::string, Vec2> places;
  for (std::sregex_iterator found(svg.begin(), svg.end(), name), end; found != end; ++found) {
    const Vec2 place{std::stod((*found)[1]), std::stod((*found)[2])};
    for (const auto& [other, there] : places)
      EXPECT_TRUE(std::abs(place.x - there.x) > 30.0 || std::abs(place.y - there.y) > 11.0)
          << other;
    places[(*found)[3]] = place;
  }
  for (const char* const stop : {"1.1.7", "1.2.2", "2.2.13", "3.1.13"})
    EXPECT_TRUE(places.contains(stop)) << stop;
}

}  // namespace
}  // namespace fourway::test
