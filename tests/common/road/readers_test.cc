#include <gmock/gmock.h>

#include "common/maps/rndf/map_builder.h"
#include "common/maps/rndf/mission_builder.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr std::string_view kRndf = R"(RNDF_name small
num_segments 1
num_zones 1
segment 1
num_lanes 1
lane 1.1
num_waypoints 3
lane_width 12
checkpoint 1.1.2 7
stop 1.1.3
exit 1.1.3 2.0.1
1.1.1 30.000000 -97.000000
1.1.2 30.000300 -97.000000
1.1.3 30.000600 -97.000000
end_lane
end_segment
zone 2
num_spots 1
perimeter 2.0
num_perimeterpoints 4
2.0.1 30.000700 -97.000000
2.0.2 30.001000 -97.000300
2.0.3 30.001300 -97.000000
2.0.4 30.001000 -96.999700
end_perimeter
spot 2.1
checkpoint 2.1.2 9
2.1.1 30.001000 -97.000000
2.1.2 30.001040 -97.000000
end_spot
end_zone
end_file
)";

constexpr std::string_view kMdf = R"(MDF_name small
RNDF small
checkpoints
num_checkpoints 2
7
9
end_checkpoints
speed_limits
num_speed_limits 2
1 0 20
2 0 10
end_speed_limits
end_file
)";

/// A change to one of the files above, and what the reader should then say.
struct Edit {
  std::string from;
  std::string to;
  std::string says;
};

std::string edited(std::string_view text, const Edit& edit) {
  std::string result(text);
  return result.replace(result.find(edit.from), edit.from.size(), edit.to);
}

RoadMap read_map(const std::string& text, Warnings& warnings) {
  return build_road_map(read_rndf({"m.rndf", text}, warnings));
}

TEST(Rndf, WarnsOfALaneOfOnePointAndOfTwoPointsInOnePlace) {
  Warnings warnings;
  read_map(
      "segment 1\nlane 1.1\n1.1.1 30 -97\nend_lane\n"
      "lane 1.2\n1.2.1 30.001 -97\n1.2.2 30.001 -97\n1.2.3 30.002 -97\nend_lane\n"
      "end_segment\nend_file\n",
      warnings);
  EXPECT_THAT(warnings, Contains(HasSubstr("m.rndf:2: this lane has one point")));
  EXPECT_THAT(warnings, Contains(HasSubstr("m.rndf:7: waypoint 1.2.2 is in the same place")));
}

Mission read_mission(const std::string& text, Warnings& warnings) {
  return resolve_mission(read_mdf({"m.mdf", text}, warnings),
                         read_map(std::string(kRndf), warnings), warnings);
}

void expect_warnings(const Warnings& warnings, const Edit& edit) {
  if (edit.says.empty()) {
    EXPECT_THAT(warnings, IsEmpty()) << edit.to;
  } else {
    EXPECT_THAT(warnings, Contains(HasSubstr(edit.says))) << edit.to;
  }
}

TEST(RndfReader, TakesTheDeviationsOfRealFiles) {
  for (const Edit& edit : std::vector<Edit>{
           {"RNDF_name small",
            "/* a\ncomment */ RNDF_name a name with spaces\t\t\n\ncreation_date 6/19/2008 10:58 AM",
            ""},
           {"RNDF_name small", "RNDF_name", ""},
           {"RNDF_name", "h/* stray */\nRNDF_name", "m.rndf:1: taking this line for a title"},
           {"lane_width 12", "LANE_WIDTH\t13.3202", ""},
           {"lane_width 12", "lane_width 0", ""},
           {"1.1.2 30.000300 -97.000000", "1.1.2  30.00030000000001 -97.000 dense /* note */", ""},
           {"end_lane", "exit 1.1.2 1.1.3\nend_lane", ""},
           {"num_waypoints 3", "num_waypoints 4",
            "m.rndf:7: num_waypoints says 4, but there are 3"},
           {"num_zones 1", "num_zones 0", "m.rndf:3: num_zones says 0"},
           {"num_lanes 1\n", "", "m.rndf:4: this segment has no num_lanes"},
           {"1.1.1 30", "1.1.0 30", "m.rndf:12: waypoint 1.1.0 stands where number 1 was expected"},
           {"end_spot", "exit 1.1.2 1.1.3\nend_spot", "is listed under 2.1; going by its id"},
           {"2.0.2 30.001000 -97.000300", "2.0.2 30.001200 -96.999600",
            "this perimeter crosses itself"},
           {"end_lane", "speed_limit 25\nlane_type car\ncross 1.1.2 1.1 stop\nend_lane",
            "skipping the extension 'cross'"},
           {"end_segment",
            "crosswalk 1.1\ncrosswalk_width 10\ncrosswalk_p1 30 -97\nend_crosswalk\nend_segment",
            "'crosswalk'"},
           {"end_file", "num_obstacles 1\n1 30 -97 1 1 1 0\nend_file", "'num_obstacles'"},
           {"end_file\n", "", "has no end_file"}}) {
    Warnings warnings;
    const RoadMap map = read_map(edited(kRndf, edit), warnings);
    EXPECT_EQ(map.nodes.size(), 9U) << edit.to;
    EXPECT_TRUE(node_at(map, "1.1.3").is_stop) << edit.to;
    EXPECT_EQ(map.checkpoints.size(), 2U) << edit.to;
    expect_warnings(warnings, edit);
  }
}

TEST(RndfReader, RefusesWhatItWouldMisread) {
  for (const Edit& edit : std::vector<Edit>{
           {"exit 1.1.3 2.0.1", "exit 1.1.3 0.5.6",
            "m.rndf:11: exit from 1.1.3 to 0.5.6: waypoint 0.5.6 does not exist"},
           {"exit 1.1.3", "exti 1.1.3", "m.rndf:11: unknown keyword 'exti'; did you mean 'exit'?"},
           {"stop 1.1.3", "stop 1.1.4", "m.rndf:10: stop at 1.1.4"},
           {"checkpoint 2.1.2 9", "checkpoint 2.1.2 7",
            "m.rndf:27: checkpoint 7 is already at waypoint 1.1.2"},
           {"1.1.2 30.000300", "1.1.1 30.000300", "m.rndf:13: waypoint 1.1.1 is defined twice"},
           {"30.000300", "30,000300",
            "m.rndf:13: latitude '30,000300' is not a number; use a decimal point"},
           {"30.000300", "nan", "m.rndf:13: latitude 'nan' is not a number"},
           {"30.000300", "130.0", "m.rndf:13: latitude '130.0' is out of range"},
           {"30.000300 -97", "30.000300 97", "m.rndf:13: waypoint 1.1.2 is"},
           {" 30.000300 -97.000000", " 30.000300", "m.rndf:13: '1.1.2' lacks its longitude"},
           {"end_lane\n", "", "is end_lane missing?"},
           {"end_zone\nend_file\n", "",
            "the file ends inside the 'zone' block that starts on line 17"},
           {"2.1.1 30.001000 -97.000000\n", "", "m.rndf:26: a spot needs exactly two points"},
           {"num_zones", "/* num_zones", "m.rndf:3: this comment is never closed"},
           {"RNDF_name", "MDF_name", "this is a mission (MDF)"}}) {
    Warnings warnings;
    EXPECT_THAT(input_error_of([&] { read_map(edited(kRndf, edit), warnings); }),
                HasSubstr(edit.says));
  }
}

TEST(RndfReader, ACutAtAnyByteIsNoticed) {
  for (std::size_t length = 0; length < kRndf.size() - 1; ++length) {
    Warnings warnings;
    const std::string error =
        input_error_of([&] { read_map(std::string(kRndf.substr(0, length)), warnings); });
    EXPECT_TRUE(error != "no error" || !warnings.empty()) << length;
  }
}

TEST(MdfReader, TakesTheDeviationsOfRealFiles) {
  for (const Edit& edit : std::vector<Edit>{
           {"RNDF small", "RNDF_name other_name.txt", ""},
           {"7\n", "/*21*/\n7\n", ""},
           {"num_checkpoints 2", "num_checkpoints 3", "m.mdf:4: num_checkpoints says 3"},
           {"end_speed_limits\nend_file\n", "", "has no end_speed_limits"},
           {"2 0 10", "2 0 10\n8 0 15", "the speed limit for 8 is ignored"},
           {"2 0 10\n", "", "no speed limit for 1 of the segments"}}) {
    Warnings warnings;
    const Mission mission = read_mission(edited(kMdf, edit), warnings);
    EXPECT_EQ(mission.checkpoints.size(), 2U);
    EXPECT_DOUBLE_EQ(mission.speed_limit_mps(AreaId{1}), 20.0 * kMpsPerMph);
    expect_warnings(warnings, edit);
  }
  Warnings warnings;
  EXPECT_EQ(
      read_mission(edited(kMdf, {"1 0 20", "1 0 0", ""}), warnings).speed_limit_mps(AreaId{1}),
      kEventSpeedLimitMps);
}

TEST(MdfReader, NamesTheCheckpointThatIsWrong) {
  for (const Edit& edit : std::vector<Edit>{
           {"7\n9", "7\n8", "m.mdf:6: checkpoint 8 is not in the map"},
           {"7\n9", "9\n7",
            "m.mdf:6: checkpoint 7 (1.1.2) cannot be reached from checkpoint 9 (2.1.2)"},
           {"7\n9", "7 9", "m.mdf:5: give one checkpoint number a line"},
           {"1 0 20", "1 20", "m.mdf:10: '1' lacks its maximum speed"}}) {
    Warnings warnings;
    EXPECT_THAT(input_error_of([&] { read_mission(edited(kMdf, edit), warnings); }),
                HasSubstr(edit.says));
  }
}

}  // namespace
}  // namespace fourway::test
