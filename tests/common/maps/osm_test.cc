#include <gmock/gmock.h>

#include "common/road/file_places.h"
#include "common/road/lane_path.h"
#include "common/road/map_features.h"
#include "common/road/mission.h"
#include "tests/support/fixtures.h"
#include "tests/support/map_files.h"

namespace fourway::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

ReadMap village(const Edits& edits = {}, std::optional<Side> drive_on = {}) {
  return read_whole_map(sample_map("village.osm", edits), drive_on);
}

TEST(Osm, XmlAndPbfGiveOneMap) {
  const ReadMap xml = village();
  const ReadMap pbf = read_whole_map(sample_map("village.osm.pbf"));
  EXPECT_THAT(xml.warnings, IsEmpty());
  ASSERT_EQ(xml.map.lanes.size(), pbf.map.lanes.size());
  EXPECT_EQ(xml.lane("103:1:150").centre.points(), pbf.lane("103:1:150").centre.points());
  EXPECT_THAT(pbf.map.credit, HasSubstr("OpenStreetMap contributors"));
}

TEST(Osm, ArrowsAndRestrictionsSayWhichLaneLeadsWhere) {
  const ReadMap read = village();
  EXPECT_NE(read.exit("100:-1:50", "103:-1:50"), nullptr);
  EXPECT_EQ(read.exit("100:-1:50", "101:-1:50"), nullptr);
  EXPECT_NE(read.exit("100:-2:50", "101:-1:50"), nullptr);
  EXPECT_EQ(read.exit("102:-1:50", "100:1:50"), nullptr);
  EXPECT_NE(village({{"no_left_turn", "no_such_thing"}, {R"(v="restriction")", R"(v="route")"}})
                .exit("102:-1:50", "100:1:50"),
            nullptr);
}

TEST(Osm, LimitsOneWaysLightsAndSignsComeFromTags) {
  const ReadMap read = village();
  EXPECT_DOUBLE_EQ(read.lane("100:1:50").speed_limit_mps, 30.0 * kMpsPerMph);
  EXPECT_LT(read.map.pose_at(read.at("104:1:30")).direction.y, -0.99);
  EXPECT_THAT(input_error_of([&] { std::ignore = read.at("104:-1:30"); }), HasSubstr("no lane"));
  EXPECT_EQ(read.lane("103:-1:300").stops.size(), 1U);
  EXPECT_THAT(read.lane("103:1:300").stops, IsEmpty());
  EXPECT_THAT(read.summary.assumptions, Contains(HasSubstr("lights at 1 junction")));
  EXPECT_EQ(read.map.features->crosswalks.size(), 1U);
  EXPECT_EQ(read.map.features->buildings.size(), 1U);
}

TEST(Osm, AZonesLimitIsInItsCountrysUnit) {
  EXPECT_DOUBLE_EQ(village({{"30 mph", "GB:zone20"}}).lane("100:1:50").speed_limit_mps,
                   20.0 * kMpsPerMph);
  EXPECT_DOUBLE_EQ(village({{"30 mph", "DE:zone30"}}).lane("100:1:50").speed_limit_mps,
                   30.0 * kMpsPerKph);
}

TEST(Osm, ABridgeIsNoJunction) {
  EXPECT_THAT(village().lane("105:1:20").crossings, IsEmpty());
  const ReadMap flat = village({{R"(<tag k="bridge" v="yes"/><tag k="layer" v="1"/>)", ""}});
  EXPECT_FALSE(flat.lane("105:1:20").crossings.empty());
}

TEST(Osm, ATourKeepsOffARoadThatIsClosedToCars) {
  const ReadMap read =
      village({{R"(v="residential"/>)", R"(v="residential"/><tag k="motorcar" v="no"/>)"}});
  EXPECT_TRUE(read.lane("103:1:150").is_closed);
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    for (const NodeId stop : make_tour(read.map, std::nullopt, seed).checkpoints)
      EXPECT_FALSE(read.map.lanes[read.map.nodes[stop].on_lane.lane].is_closed) << seed;
  }
}

TEST(Osm, ATurnThatGivesWayWaitsBeforeAllOfItsCrossings) {
  const ReadMap read = village();
  const Lane* const turn = read.exit("100:-1:50", "103:-1:50");
  ASSERT_NE(turn, nullptr);
  LanePath path(read.map);
  path.append({turn->source.value().lane, 0.0, turn->source.value().along_m});
  const double start_m = path.end_m();
  path.append({static_cast<LaneId>(turn - &*read.map.lanes.begin()), 0.0, turn->centre.length_m()});
  const double hold_m = path.next_hold_line(0.0).value().hold_m;
  for (const ConflictZone& crossing : turn->crossings) {
    if (crossing.kind == ConflictKind::kDiverge) continue;
    EXPECT_LE(hold_m, start_m + crossing.ours.from_m + 1e-9);
  }
}

TEST(Osm, TrafficGivesWayToARoundabout) {
  const ReadMap read = village();
  for (const LaneId id : read.lane("108:1:50").branches) EXPECT_TRUE(read.map.lanes[id].gives_way);
  EXPECT_FALSE(read.lane("108:1:50").branches.empty());
}

TEST(Osm, TheSideOfTheRoadIsThatOfItsPlaceUnlessItIsGiven) {
  const ReadMap right = village();
  const ReadMap left = village({}, Side::kLeft);
  EXPECT_EQ(right.map.drive_on, Side::kRight);
  EXPECT_NEAR(left.map.pose_at(left.at("101:-1:50")).position.y -
                  right.map.pose_at(right.at("101:-1:50")).position.y,
              3.2, 0.01);
}

TEST(Osm, ABearingPicksTheLaneAtALatitudeAndLongitude) {
  const ReadMap read = village();
  EXPECT_EQ(find_on_earth(read.map, "48,11.001,90").lane, read.at("101:-1:75").lane);
  EXPECT_EQ(find_on_earth(read.map, "48, 11.001, 270").lane, read.at("101:1:75").lane);
  EXPECT_NE(input_error_of([&] { find_on_earth(read.map, "48.1,11"); }), "no error");
}

TEST(Osm, DefectsAreWarningsOrErrorsWithALine) {
  EXPECT_THAT(village({{R"(<nd ref="37"/>)", R"(<nd ref="99"/>)"}}).warnings,
              Contains(HasSubstr("way 108 has nodes that the file lacks")));
  EXPECT_THAT(village({{"30 mph", "fast"}}).warnings,
              Contains(HasSubstr("village.osm:29: way 100")));
  EXPECT_THAT(input_error_of([] {
                village({{R"(lat="48.0000000")", R"(lat="north")"}});
              }),
              HasSubstr("village.osm:4:"));
  EXPECT_THAT(input_error_of([] {
                village({{"<osm ", R"(<!DOCTYPE osm [<!ENTITY a "b">]><osm )"}});
              }),
              HasSubstr("village.osm:3:"));
  SourceFile cut = sample_map("village.osm.pbf");
  cut.text.resize(cut.text.size() / 2);
  EXPECT_THAT(input_error_of([&] { read_whole_map(cut); }), HasSubstr("village.osm.pbf"));
}

TEST(Osm, APbfBlockWithoutATypeIsRefused) {
  SourceFile file = sample_map("village.osm.pbf");
  // The field's key becomes that of one which readers skip.
  file.text.at(file.text.find("\x0a\x07OSMData")) = '\x12';
  EXPECT_THAT(input_error_of([&] { read_whole_map(file); }), HasSubstr("a block has no type"));
}

}  // namespace
}  // namespace fourway::test
