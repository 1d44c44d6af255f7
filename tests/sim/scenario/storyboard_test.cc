#include <gmock/gmock.h>

#include "common/text/expression.h"
#include "sim/body/shapes.h"
#include "sim/scenario/scenario_writer.h"
#include "tests/support/blind_driver.h"
#include "tests/support/cli.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// On the test track's dual carriageway, whose lane 2.1 is to the left of 2.2. Our car stands
/// still.
tools::RunRequest request_with(const std::string& actors, const std::string& events) {
  return request_for("hazards/low_debris", 1, "default",
                     {"obstacles=[]", R"(start={"at": "2.2.1", "along_m": 5})",
                      R"(mission={"checkpoints": ["2.2.12"], "speed_limit_mph": 25})",
                      "actors=[" + actors + "]", "events=[" + events + "]"});
}

class Play {
 public:
  Play(const std::string& actors, const std::string& events)
      : world(set_up(request_with(actors, events)).stage) {}

  Play& until(double time_s) {
    while (world.tick() < to_ticks(time_s)) world.step();
    return *this;
  }
  [[nodiscard]] const sim::Body& actor(std::size_t number = 1) const {
    return world.bodies()[number];
  }
  /// From the start of lane 2.1.
  [[nodiscard]] Vec2 place(std::size_t number = 1) const {
    return node_at(*world.stage().map, "2.1.1").pose.to_local(actor(number).centre());
  }

  sim::World world;
};

/// Its front axle starts 50 m along.
constexpr const char* kCar =
    R"({"name": "a", "at": "2.1.3", "speed_mps": 10, "start_mps": 10, "length_m": 4})";

std::string at_start(const std::string& action) {
  return R"({"name": "e", "when": {"time_s": 0}, "do": [{"name": "a", )" + action + "}]}";
}

/// The times at which a condition starts an event.
std::vector<double> times_of(const std::string& when, const std::string& other_events = "") {
  Play play(std::string(kCar) + R"(, {"name": "b", "at": "2.2.8", "length_m": 4, "order": "wait"})",
            other_events + R"({"times": 9, "when": )" + when + R"(, "do": [{"action": "pause"}]})");
  std::vector<double> times_s;
  for (; play.world.tick() < to_ticks(20.0); play.world.step()) {
    if (play.world.run_switch() == hal::RunSwitch::kPause)
      times_s.push_back(to_seconds(play.world.tick()));
    play.world.intervene(sim::intervention::SetSwitch{hal::RunSwitch::kRun});
  }
  return times_s;
}

auto near(double time_s) { return testing::DoubleNear(time_s, 0.15); }

TEST(Storyboard, ConditionsWatchAnyTwoActors) {
  EXPECT_THAT(times_of(R"({"near": "2.1.5", "who": "a", "within_m": 9.2})"),
              ElementsAre(near(4.0)));
  EXPECT_THAT(times_of(R"({"distance_m": 21, "who": "a", "to": "b"})"), ElementsAre(near(10.0)));
  EXPECT_THAT(times_of(R"({"time_gap_s": 5, "who": "a", "to": "b"})"), ElementsAre(near(7.1)));
  EXPECT_THAT(times_of(R"({"time_gap_s": 5, "who": "b", "to": "a"})"), ElementsAre());
  EXPECT_THAT(times_of(R"({"time_to_collision_s": 5, "who": "b", "to": "a"})"),
              ElementsAre(near(7.1)));
  EXPECT_THAT(times_of(R"({"not": {"distance_m": 90.5, "to": "a"}})"), ElementsAre(near(5.1)));
}

TEST(Storyboard, ALatecomerIsThereForAnEventAtItsTime) {
  Play play(R"({"name": "a", "at": "2.1.3", "order": "wait", "appears_s": 2})",
            R"({"when": {"time_s": 2}, "do": [{"name": "a", "action": "speed", "speed_mps": 3}]})");
  EXPECT_EQ(play.until(1.95).world.bodies().size(), 1U);
  ASSERT_EQ(play.until(2.0).world.bodies().size(), 2U);
  EXPECT_NEAR(play.until(8.0).actor().speed_mps, 3.0, 0.1);
  EXPECT_THAT(
      input_error_of([] { Play(R"({"at": "2.1.3", "hidden": true, "appears_s": 2})", ""); }),
      HasSubstr("keep one"));
}

TEST(Storyboard, APersonCannotBeSentToRoamTheLanes) {
  const std::string roam = at_start(R"("action": "follow_path", "distance_m": 2, "then": "roam")");
  EXPECT_THAT(
      input_error_of([&] { Play(R"({"name": "a", "type": "adult", "at": "2.1.3"})", roam); }),
      HasSubstr("a person cannot roam"));
}

TEST(Storyboard, ThoseWhoAreHiddenCountTowardsTheMostThatAScenarioHolds) {
  std::string crowd = R"({"at": "2.1.3", "hidden": true, "name": "a"})";
  for (int i = 0; i < 20000; ++i) crowd += R"(, {"at": "2.1.3", "hidden": true, "name": "a"})";
  EXPECT_THAT(input_error_of([&] { Play(crowd, ""); }), HasSubstr("over the limit of 20000"));
}

TEST(Storyboard, ConditionsCombineWaitAndRepeat) {
  EXPECT_THAT(times_of(R"({"all": [{"time_s": 2}, {"time_s": 1, "delay_s": 3}]})"),
              ElementsAre(4.0));
  EXPECT_THAT(
      times_of(R"({"any": [{"near": "2.1.5", "who": "a"}, {"near": "2.1.7", "who": "a"}]})"),
      ElementsAre(near(4.45), near(9.45)));
  EXPECT_THAT(times_of(R"({"near": "2.1.5", "who": "a", "delay_s": 6})"), ElementsAre(near(10.45)));
}

TEST(Storyboard, AnEventEndsWhenItsManoeuvreIsDone) {
  const std::string slows = at_start(R"("action": "speed", "speed_mps": 4, "rate_mps2": 2)") + ",";
  EXPECT_THAT(times_of(R"({"started": "e"})", slows), ElementsAre(0.0));
  EXPECT_THAT(times_of(R"({"ended": "e"})", slows), ElementsAre(near(3.0)));
  EXPECT_THAT(times_of(R"({"slower_than_mps": 6, "who": "a"})", slows), ElementsAre(near(2.0)));
}

TEST(Storyboard, AVehicleChangesLaneOrItsPlaceInIt) {
  Play change(kCar, at_start(R"("action": "change_lane", "side": "right", "over_s": 4)"));
  EXPECT_NEAR(change.until(2.1).place().y, -1.85, 0.2);
  EXPECT_EQ(change.actor().signal, hal::Signal::kRight);
  EXPECT_NEAR(change.until(6.0).place().y, -3.7, 0.05);
  EXPECT_NEAR(change.place().x, 108.8, 0.5);
  EXPECT_NEAR(
      Play(kCar, at_start(R"("action": "lane_offset", "left_m": 0.8)")).until(5.0).place().y, 0.8,
      0.05);
}

TEST(Storyboard, AVehicleLeavesTheLanesByAPathAndComesBack) {
  Play play(kCar, at_start(R"("action": "follow_path", "speed_mps": 5, "then": "roam",
      "through": [{"at": "2.1.4", "left_m": 6}, {"at": "2.1.5", "left_m": 6}, {"at": "2.1.6"}])"));
  EXPECT_GT(play.until(6.0).place().y, 5.5);
  EXPECT_TRUE(play.world.traffic().humans().empty());
  EXPECT_NEAR(play.until(22.0).place().y, 0.0, 0.1);
  EXPECT_EQ(play.world.traffic().humans().size(), 1U);
}

TEST(Storyboard, AVehicleStopsBeforeItReverses) {
  Play play(kCar, at_start(R"("action": "reverse", "distance_m": 10)"));
  const double turned_at_m = play.until(4.0).place().x;
  EXPECT_NEAR(play.until(7.0).actor().speed_mps, -1.5, 0.01);
  EXPECT_NEAR(play.until(20.0).place().x, turned_at_m - 10.0, 0.25);
  EXPECT_EQ(play.actor().speed_mps, 0.0);
}

TEST(Storyboard, AnActorArrivesWhenAnotherDoes) {
  for (const std::string speed : {"", R"(, "speed_mps": 1.5)"}) {
    Play play(
        std::string(kCar) +
            R"(, {"name": "p", "type": "child", "at": "2.1.7", "left_m": 12, "turn_deg": -90})",
        R"({"when": {"time_s": 0}, "do": [{"action": "arrive", "name": "p", "with": "a",
                  "place": {"at": "2.1.7", "left_m": 6}, "their_place": {"at": "2.1.7"})" +
            speed + "}]}");
    EXPECT_NEAR(play.until(9.9).place(2).y, 6.15, 0.2) << speed;
    EXPECT_EQ(play.actor(2).kind, sim::BodyKind::kPedestrian);
  }
}

TEST(Storyboard, ADriverGivesWayToAPersonUnlessItIsCareless) {
  const auto speed_mps = [](const std::string& events) {
    return Play(std::string(kCar) + R"(, {"type": "adult", "at": "2.1.6"})", events)
        .until(20.0)
        .actor()
        .speed_mps;
  };
  EXPECT_LT(speed_mps(""), 0.05);
  EXPECT_NEAR(speed_mps(at_start(R"("action": "careless")")), 10.0, 0.1);
}

TEST(Storyboard, EveryHazardSurvivesBeingWrittenOut) {
  const TempFolder folder;
  for (const std::string& name : tools::Library::find().scenario_names()) {
    if (!name.starts_with("hazards/")) continue;
    const std::shared_ptr<const sim::Stage> stage = set_up(request_for(name)).stage;
    write_file(folder.path("s.json"),
               sim::write_scenario({"", "test_track.rndf", {}}, *stage->map,
                                   {stage->scenario, stage->mission}, stage->vehicle.profile.body));
    const sim::Verdict before = drive_blind(request_for(name));
    const sim::Verdict after = drive_blind(request_for(folder.path("s.json")));
    EXPECT_EQ(after.outcome, before.outcome) << name;
    EXPECT_NEAR(to_seconds(after.ticks), to_seconds(before.ticks), 0.15) << name;
  }
}

TEST(Storyboard, MistakesAreNamed) {
  for (const auto& [event, says] : std::vector<std::pair<std::string, std::string>>{
           {R"({"when": {"ended": "x"}, "do": []})", "events[0].when.ended: unknown value 'x'"},
           {R"({"when": {"distance_m": 3}, "do": []})", "needs 'who' or 'to'"},
           {R"({"when": {"time_s": 1, "any": []}, "do": []})", "needs exactly one of"},
           {R"({"when": {"time_s": "${top_m * }"}, "do": []})",
            "time_s: expected a number or a name"},
           {R"({"when": {"time_s": "$tp_m"}, "do": []})", "did you mean 'top_m'?"},
           {at_start(R"("action": "reverse")"), "needs 'through' or 'distance_m'"},
           {at_start(R"("action": "speed")"), "'speed_mps' is missing"}}) {
    const tools::RunRequest request = request_with(kCar, event);
    EXPECT_THAT(input_error_of([&] { set_up(request); }), HasSubstr(says));
  }
}

TEST(Parameters, AreDrawnOnceAndCanBeSetOneAtATime) {
  const auto values = [](std::uint64_t seed, const std::vector<std::string>& settings) {
    return set_up(request_for("hazards/cut_in_slow", seed, "default", settings))
        .stage->scenario.parameters;
  };
  auto set = values(1, {"parameters.mph=20"});
  EXPECT_DOUBLE_EQ(std::get<double>(set["v"]), 8.94);
  EXPECT_EQ(set["warning_s"], values(1, {})["warning_s"]);
  EXPECT_NE(set["warning_s"], values(2, {})["warning_s"]);
  EXPECT_DOUBLE_EQ(evaluate("-2 * ($a + max(1, 3)) / 4 - 1", [](std::string_view) { return 5.0; }),
                   -5.0);
  EXPECT_THAT(input_error_of([] { evaluate("1 / 0", {}); }), HasSubstr("no finite value"));
}

TEST(RoadUsers, AreSeveralPrismsThatFillTheirOutline) {
  for (int type = 0; type <= static_cast<int>(sim::ActorType::kChild); ++type) {
    sim::Body body = block({}, 4.0, 2.0, 3.0);
    body.type = static_cast<sim::ActorType>(type);
    std::vector<sim::Body> prisms;
    append_prisms(body, prisms);
    Bounds all;
    double top_m = 0.0;
    for (const sim::Body& prism : prisms) {
      for (const Vec2 corner : prism.footprint.corners()) all.add(corner);
      top_m = std::max(top_m, prism.top_m);
    }
    EXPECT_GE(prisms.size(), 3U);
    EXPECT_LT(distance(all.low, {-2.0, -1.0}) + distance(all.high, {2.0, 1.0}) + 3.0 - top_m, 1e-9)
        << type;
  }
}

TEST(RoadUsers, AreInTheTraceAndReplayExactly) {
  const TempFolder folder;
  cli({"run", "busy_town", "--duration", "20", "--trace", folder.path("t.csv"), "--record",
       folder.path("r.mcap")});
  EXPECT_THAT(
      read_file(folder.path("t.csv")),
      testing::AllOf(HasSubstr(",pedestrian,"), HasSubstr(",cyclist,"), HasSubstr(",human,")));
  EXPECT_THAT(cli({"replay", folder.path("r.mcap")}).out, HasSubstr("IDENTICAL"));
}

/// Our blind car passes 2.2.8 at 11 m/s, and something appears there once it is so near.
sim::Verdict meet_cone_from(int within_m) {
  tools::RunRequest request =
      request_with("", R"({"when": {"near": "2.2.8", "within_m": )" + std::to_string(within_m) +
                           R"(}, "do": [{"action": "appear", "name": "c"}]})");
  request.settings.emplace_back(
      R"(obstacles=[{"name": "c", "kind": "cone", "at": "2.2.8", "hidden": true}])");
  return drive_blind(request);
}

TEST(Preventable, OnlyIfThereWasRoomToStop) {
  EXPECT_EQ(meet_cone_from(30).was_preventable, true);
  EXPECT_EQ(meet_cone_from(18).was_preventable, false);
  EXPECT_EQ(meet_cone_from(3).was_preventable, false);
}

TEST(Preventable, OnlyFromWhenTheOtherCouldBeSeen) {
  const auto meet_child_behind = [](const std::string& top_m) {
    tools::RunRequest request = request_with(
        R"({"name": "p", "type": "child", "at": "2.2.8", "left_m": -12, "turn_deg": 90, "careless": true})",
        R"({"when": {"time_s": 0}, "do": [{"action": "arrive", "name": "p", "place": {"at": "2.2.8"}, "speed_mps": 2}]})");
    request.settings.push_back(
        R"(obstacles=[{"kind": "wall", "at": "2.2.7", "along_m": -6, "left_m": -2.3, "length_m": 60, "top_m": )" +
        top_m + "}]");
    return drive_blind(request).was_preventable;
  };
  EXPECT_EQ(meet_child_behind("0.5"), true);
  EXPECT_EQ(meet_child_behind("4"), false);
}

TEST(Preventable, NotIfHitAtRestInLaneAndTheReportSaysSo) {
  tools::RunRequest request = request_with(
      R"({"at": "2.2.1", "along_m": 5, "left_m": -20, "turn_deg": 90, "speed_mps": 5, "careless": true})",
      R"({"when": {"time_s": 0}, "do": [{"action": "pause"}]})");
  EXPECT_THAT(to_json(drive(request).report), HasSubstr(R"("preventable": false)"));
  request = request_for("hazards/low_debris", 1, "default",
                        {"parameters.top_m=0.05", "obstacles[0].left_m=0"});
  EXPECT_THAT(to_json(drive(request).report), HasSubstr(R"("preventable": true)"));
}

}  // namespace
}  // namespace fourway::test
