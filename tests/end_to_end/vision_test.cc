// What the stack makes of the simulated cameras, and of paint in the lidar, against the truth.

#include <gmock/gmock.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

using hal::Signal;
using testing::HasSubstr;

/// Ticks for which a moving vehicle's lamps were truly, and were read as, a pair of values.
struct LampCounts {
  std::map<std::pair<Signal, Signal>, int> signals;
  std::map<std::pair<bool, bool>, int> brakes;
};

LampCounts read_lamps(const std::string& scenario, std::vector<std::string> settings) {
  settings.insert(settings.begin(), "conditions=field");
  LampCounts counts;
  drive(request_for(scenario, 1, "default", settings), [&](const tools::Session& session) {
    const autonomy::Perception& perception = session.stack().perception();
    for (const autonomy::Track& track : perception.tracks()) {
      for (const sim::Body& body : session.world().bodies().subspan(1)) {
        if (!track.is_moving() || !body.footprint.contains(track.box().centre.position)) continue;
        const autonomy::Lamps read = perception.lamps().of(track, session.world().tick());
        ++counts.signals[{body.signal, read.signal}];
        ++counts.brakes[{body.has_brake_lights_on, read.is_braking}];
      }
    }
  });
  return counts;
}

TEST(Lamps, TheIndicatorAndBrakeLightsOfTheCarAheadAreRead) {
  LampCounts counts = read_lamps(
      "faults/silent_velodyne",
      {"faults=[]", R"(start={"at": "1.1.5"})", R"(mission.checkpoints=["1.1.9"])", "duration_s=25",
       R"(cars=[{"at": "1.1.5", "along_m": 18, "route": ["2.1.3"], "speed_mps": 6, "name": "x"}])",
       R"(events=[{"when": {"time_s": 8}, "do": [{"action": "speed", "name": "x", "speed_mps": 3, "rate_mps2": 2}]}])"});
  EXPECT_GT((counts.signals[{Signal::kLeft, Signal::kLeft}]), to_ticks(3.0));
  EXPECT_EQ((counts.signals[{Signal::kLeft, Signal::kRight}]), 0);
  EXPECT_GT((counts.brakes[{true, true}]), to_ticks(1.0));
  EXPECT_LT((counts.brakes[{false, true}]), to_ticks(0.6));
}

TEST(Lamps, AnOncomingCarsSideIsItsOwn) {
  LampCounts counts = read_lamps(
      "faults/silent_velodyne",
      {"faults=[]", R"(start={"at": "1.1.6"})",
       R"(mission={"checkpoints": ["1.1.9"], "speed_limit_mph": 10})", "duration_s=15",
       R"(cars=[{"at": "1.2.3", "along_m": -30, "route": ["2.1.3"], "speed_mps": 2.5}])"});
  EXPECT_GT((counts.signals[{Signal::kRight, Signal::kRight}]), to_ticks(1.0));
  EXPECT_EQ((counts.signals[{Signal::kRight, Signal::kLeft}]), 0);
}

TEST(Lamps, YellowPaintIsNoIndicator) {
  LampCounts counts = read_lamps("area_a", {"duration_s=60"});
  EXPECT_GT((counts.signals[{Signal::kNone, Signal::kNone}]), 1000);
  EXPECT_EQ((counts.signals[{Signal::kNone, Signal::kLeft}]), 0);
}

TEST(PaintInTheLidar, IsFoundOnTheMapsLinesWithTheCameraDead) {
  const auto count = [](const std::vector<autonomy::RoadMark>& marks) {
    return std::count_if(marks.begin(), marks.end(), [](const autonomy::RoadMark& mark) {
      return mark.kind == autonomy::RoadMark::Kind::kBright;
    });
  };
  std::ptrdiff_t found = 0;
  std::ptrdiff_t matched = 0;
  drive(request_for("area_c", 1, "default",
                    {"conditions=field", "duration_s=25",
                     R"(faults=[{"kind": "silence", "device": "camera", "delay_s": 1}])"}),
        [&](const tools::Session& session) {
          const auto& road = session.stack().perception().road();
          if (!road || road->tick + 1 != session.world().tick()) return;
          found += count(road->marks);
          matched += count(session.stack().believed().matched());
        });
  EXPECT_GT(matched, 40);
  EXPECT_GT(matched, found * 7 / 10);
}

TEST(PaintInTheLidar, IsSeldomFoundAtTheFootOfTheCarAhead) {
  int looks = 0;
  int at_foot = 0;
  drive(request_for("behaviours/queue", 2, "default", {"conditions=field", "duration_s=40"}),
        [&](const tools::Session& session) {
          const auto& road = session.stack().perception().road();
          if (!road || road->tick + 1 != session.world().tick()) return;
          for (const sim::Body& other : sim::observe(session.world()).others) {
            if (other.footprint.distance_m(road->eye.origin.flat()) > 12.0) continue;
            ++looks;
            for (const autonomy::RoadMark& mark : road->marks) {
              at_foot += mark.kind == autonomy::RoadMark::Kind::kBright &&
                                 other.footprint.distance_m(mark.middle.position) < 0.3
                             ? 1
                             : 0;
            }
          }
        });
  EXPECT_GT(looks, 20);
  EXPECT_LT(at_foot, 3);
}

TEST(StereoDriving, WithTheVelodyneDeadTheCarGoesOnSlowlyAndStopsForWhatOnlyStereoCanSee) {
  double fastest_mps = 0.0;
  const Drive run = drive(
      request_for(
          "faults/dead_velodyne", 1, "default",
          {"cars=[]", "duration_s=18", R"(faults=[{"kind": "silence", "device": "velodyne"}])",
           R"(obstacles=[{"kind": "gate_arm", "at": "1.1.1", "along_m": 45, "left_m": 2, "width_m": 9, "base_m": 0.95, "top_m": 1.4}])"}),
      [&](const tools::Session& session) {
        fastest_mps = std::max(fastest_mps, session.world().robot().car.forward_mps);
      });
  EXPECT_NEAR(fastest_mps, 3.5, 0.4);
  EXPECT_THAT(run.scorecard(), HasSubstr("stereo stands in"));
  EXPECT_TRUE(run.reasons.contains(autonomy::Reason::kObstacle));
  EXPECT_GT(run.report.verdict.metrics.least_gap_m, 1.0) << run.scorecard();
  // Stereo reaches 20 m, so a car that stands further off has stopped for something else.
  EXPECT_LT(run.report.verdict.metrics.least_gap_m, 20.0) << run.scorecard();
}

TEST(StereoDriving, WithTheCamerasBlindedTooTheCarStaysWhereItIs) {
  const Drive run = drive(request_for(
      "faults/dead_velodyne", 1, "default",
      {"duration_s=4",
       R"(faults=[{"kind": "silence", "device": "velodyne"}, {"kind": "camera_blinded", "share": 0.95}])"}));
  EXPECT_THAT(run.scorecard(), HasSubstr("Distance     0 m"));
}

}  // namespace
}  // namespace fourway::test
