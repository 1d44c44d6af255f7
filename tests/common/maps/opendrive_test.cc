#include <gmock/gmock.h>

#include "common/road/file_places.h"
#include "common/road/map_features.h"
#include "tests/support/fixtures.h"
#include "tests/support/map_files.h"

namespace fourway::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

ReadMap fork(const Edits& edits = {}) { return read_whole_map(sample_map("fork.xodr", edits)); }

std::string refusal_of(const Edits& edits) {
  return input_error_of([&] { fork(edits); });
}

TEST(OpenDrive, LanesLieWhereTheFileHasThemThoughItsOffsetJumps) {
  const ReadMap read = fork();
  EXPECT_THAT(read.warnings, IsEmpty());
  for (const Vec2 point : read.lane("main:-1:50").centre.points())
    EXPECT_NEAR(point.y, -1.75, 1e-6);
  EXPECT_EQ(read.at("main:-2:5").lane, read.at("main:-1:50").lane);
  EXPECT_LT(distance(read.map.pose_at(read.at("main:-2:100")).position, {100.0, -5.0}), 0.25);
}

TEST(OpenDrive, EachLaneHasItsOwnLimitWidthPaintAndSign) {
  const ReadMap read = fork();
  const Lane& inner = read.lane("main:-1:100");
  const Lane& outer = read.lane("main:-2:100");
  EXPECT_DOUBLE_EQ(inner.speed_limit_mps, 25.0 * kMpsPerMph);
  EXPECT_DOUBLE_EQ(outer.speed_limit_mps, 8.0);
  EXPECT_DOUBLE_EQ(outer.width_m, 3.0);
  EXPECT_EQ(inner.left_marking, Marking::kSolidYellow);
  EXPECT_EQ(outer.left_marking, Marking::kBrokenWhite);
  EXPECT_THAT(inner.stops, IsEmpty());
  EXPECT_EQ(outer.stops.size(), 1U);
}

TEST(OpenDrive, ALaneThatOpensStartsWhereItIsWideAndIsEnteredFromItsNeighbour) {
  const ReadMap read = fork();
  EXPECT_NEAR(read.lane("main:-2:100").centre.points().front().x, 47.0, 0.6);
  EXPECT_NE(read.exit("main:-1:50", "main:-2:100"), nullptr);
}

TEST(OpenDrive, AJunctionLinksOnlyTheLanesThatItNames) {
  const ReadMap read = fork();
  EXPECT_NE(read.exit("main:-1:100", "east:-1:5"), nullptr);
  EXPECT_EQ(read.exit("main:-1:100", "south:-1:5"), nullptr);
  const Lane* const turn = read.exit("main:-2:100", "south:-1:5");
  ASSERT_NE(turn, nullptr);
  EXPECT_NEAR(turn->centre.length_m(), 8.5 * kPi / 2.0, 0.05);
}

TEST(OpenDrive, ARoadOfNoLengthStillLinksItsNeighbours) {
  const ReadMap read = fork({{R"("ahead" length="14")", R"("ahead" length="1e-7")"},
                             {R"(hdg="0" length="14")", R"(hdg="0" length="1e-7")"},
                             {R"(x="134")", R"(x="120")"}});
  EXPECT_THAT(read.warnings, IsEmpty());
  EXPECT_NE(read.exit("main:-1:100", "east:-1:5"), nullptr);
}

TEST(OpenDrive, ACubicIsStretchedToTheLengthThatItStates) {
  const ReadMap read = fork({{R"(bU="30")", R"(bU="29.9")"}});
  EXPECT_NEAR(read.lane("main:-1:100").centre.points().back().x, 119.9, 1e-3);
}

TEST(OpenDrive, OfTwoRecordsAtOnePlaceTheLaterHolds) {
  const ReadMap read =
      fork({{R"(<laneOffset s="20")",
             R"(<laneOffset s="20" a="9" b="0" c="0" d="0"/><laneOffset s="20")"}});
  EXPECT_NEAR(read.map.pose_at(read.at("main:-1:50")).position.y, -1.75, 1e-6);
}

TEST(OpenDrive, ASteepBankIsLaidFlatterSoThatItsLanesStayApart) {
  const ReadMap read = fork({{R"(<superelevation s="0" a="0")", R"(<superelevation s="0" a="1")"}});
  EXPECT_GT(distance(read.map.pose_at(read.at("main:-1:100")).position,
                     read.map.pose_at(read.at("main:-2:100")).position),
            3.1);
}

TEST(OpenDrive, HasItsObjectsAndItsPlaceOnEarth) {
  const ReadMap read = fork();
  EXPECT_EQ(read.map.features->crosswalks.size(), 1U);
  EXPECT_EQ(read.map.features->parking_spaces.size(), 3U);
  EXPECT_DOUBLE_EQ(read.map.features->buildings.at(0).height_m, 9.0);
  // A thousandth of a degree east is 74.6 m there.
  EXPECT_NEAR(read.map.pose_at(find_on_earth(read.map, "48,11.001")).position.x, 74.6, 0.1);
}

TEST(OpenDrive, TheSideOfTheRoadTurnsTheLanesRound) {
  const ReadMap read = read_whole_map(sample_map("fork.xodr"), Side::kLeft);
  EXPECT_EQ(read.map.drive_on, Side::kLeft);
  EXPECT_NE(read.exit("east:-1:5", "main:-1:100"), nullptr);
}

TEST(OpenDrive, ADefectThatCanBeReadPastIsAWarningWithItsLine) {
  EXPECT_THAT(fork({{R"(elementId="east")", R"(elementId="west")"}}).warnings,
              Contains(HasSubstr("fork.xodr:47: the link to road 'west'")));
  EXPECT_THAT(fork({{R"(x="134")", R"(x="135")"}}).warnings, Contains(HasSubstr("eased together")));
}

TEST(OpenDrive, AnyOtherNamesTheElementAndTheLine) {
  EXPECT_THAT(refusal_of({{R"(x="30")", R"(x="thirty")"}}), HasSubstr("fork.xodr:12: <geometry>"));
  EXPECT_THAT(refusal_of({{"<line/>", ""}}), HasSubstr("fork.xodr:11: <geometry> has no line"));
  EXPECT_THAT(refusal_of({{"</planView>", ""}}), HasSubstr("fork.xodr:"));
  EXPECT_THAT(refusal_of({{R"(length="120")", R"(length="1e9")"}}), HasSubstr("limit of 100 km"));
  EXPECT_THAT(refusal_of({{R"(x="134")", R"(x="2e5")"}}), HasSubstr("limit of 100 km"));
}

TEST(OpenDrive, RepeatedObjectsThatAreLeftOutCountTowardsTheLimit) {
  std::string objects = "<objects>";
  for (int i = 0; i < 2000; ++i)
    objects +=
        R"(<object type="building" s="0" t="9"><repeat length="120" distance="1"/></object>)";
  EXPECT_THAT(refusal_of({{"<objects>", objects}}), HasSubstr("limit of 200,000"));
}

TEST(OpenDrive, ExpandsNoEntity) {
  const ReadMap read =
      fork({{"<OpenDRIVE>", R"(<!DOCTYPE OpenDRIVE [<!ENTITY a "b">]><OpenDRIVE>)"},
            {R"("Fork")", R"("&a;")"}});
  EXPECT_EQ(read.map.name, "&a;");
}

TEST(OpenDrive, APlaceThatIsNotThereSaysWhy) {
  const ReadMap read = fork();
  const auto refusal = [&](const char* place) {
    return input_error_of([&] { std::ignore = read.at(place); });
  };
  EXPECT_THAT(refusal("side:-1:5"), HasSubstr("no road 'side'"));
  EXPECT_THAT(refusal("main:3:5"), HasSubstr("no lane 3"));
  EXPECT_THAT(refusal("main:-9223372036854775808:5"), HasSubstr("is not a place"));
  EXPECT_THAT(refusal("main:-1:500"), HasSubstr("no nearer"));
}

}  // namespace
}  // namespace fourway::test
