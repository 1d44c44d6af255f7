#include <gmock/gmock.h>

#include "sim/world/edited_scenario.h"
#include "tests/support/cli.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"
#include "tools/inputs/scenario_file.h"
#include "tools/run/outputs.h"
#include "tools/run/timeline.h"

namespace fourway::test {
namespace {

namespace act = sim::intervention;
using testing::HasSubstr;

tools::Timeline timeline_of(const std::string& scenario) {
  const tools::RunRequest request = request_for(scenario);
  return {tools::gather_inputs(request, tools::Library::find()), set_up(request)};
}

Pose ahead_of_us(const tools::Timeline& timeline, double ahead_m, double left_m = 0.0) {
  return timeline.session().world().robot().car.pose.to_world(Pose{{ahead_m, left_m}});
}

TEST(Timeline, SeekingAnywhereGivesTheStateThatPlayingGaveFromBoundedSnapshots) {
  tools::Timeline timeline = timeline_of("area_a");
  std::vector<std::uint64_t> hashes{timeline.session().state_hash()};
  while (timeline.now() < to_ticks(140.0)) {
    timeline.step();
    hashes.push_back(timeline.session().state_hash());
  }
  EXPECT_LE(timeline.snapshot_count(), tools::Timeline::kMostSnapshots);
  Rng rng;
  for (int i = 0; i < 20; ++i) {
    const std::size_t tick = rng.index(hashes.size());
    timeline.seek(static_cast<Tick>(tick));
    EXPECT_EQ(timeline.session().state_hash(), hashes[tick]) << tick;
  }
}

TEST(Timeline, AnActInThePastReplacesTheFutureAndEveryKindReplays) {
  tools::Timeline timeline = timeline_of("behaviours/follow");
  timeline.seek(200);
  const std::uint64_t untouched = timeline.session().state_hash();
  timeline.seek(40);
  const sim::BodyId human = timeline.session().world().traffic().humans().front().id;
  ASSERT_TRUE(
      timeline.intervene(act::Drop{sim::BodyKind::kCone, ahead_of_us(timeline, 30.0, -5.0), {}}));
  EXPECT_EQ(timeline.played(), 40);
  const sim::BodyId cone = timeline.session().world().obstacles().back().id;
  for (const sim::Intervention& what : std::vector<sim::Intervention>{
           act::Move{cone, ahead_of_us(timeline, 40.0, -6.0)}, act::Drive{human, {0.0, 0.5}},
           act::LetGo{human}, act::Drive{{}, {0.1, 0.5}}, act::LetGo{},
           act::SetFault{{sim::Fault::Kind::kPacketLoss, 0.1}, true}, act::Remove{human},
           act::SetSwitch{hal::RunSwitch::kPause}}) {
    timeline.seek(timeline.now() + 15);
    ASSERT_TRUE(timeline.intervene(what)) << what.index();
  }
  timeline.seek(200);
  const std::uint64_t touched = timeline.session().state_hash();
  EXPECT_NE(touched, untouched);
  timeline.seek(3);
  timeline.seek(200);
  EXPECT_EQ(timeline.session().state_hash(), touched);

  const TempFolder folder;
  tools::RunOutputs outputs;
  outputs.log = folder.path("run.mcap");
  EXPECT_EQ(run_to_files(
                timeline.inputs(), timeline.setup(), outputs, [](const auto&) {}, 200)
                .state_hash,
            touched);
  EXPECT_THAT(cli({"replay", *outputs.log}).out, HasSubstr("IDENTICAL"));
}

TEST(Timeline, AnActWithoutEffectIsNotRecorded) {
  tools::Timeline timeline = timeline_of("behaviours/follow");
  EXPECT_FALSE(timeline.intervene(act::Drop{sim::BodyKind::kCone, ahead_of_us(timeline, 1.0), {}}));
  EXPECT_FALSE(timeline.intervene(act::Remove{sim::BodyId{999}}));
  EXPECT_TRUE(timeline.inputs().interventions.empty());
}

TEST(SavedScenario, HasEveryBodyOfEachShippedScenarioInItsPlaceAndWhatWasDroppedLater) {
  const TempFolder folder;
  const tools::Library library = tools::Library::find();
  for (const std::string& name : library.scenario_names()) {
    if (name.starts_with("darpa/")) continue;
    tools::Timeline timeline = timeline_of(name);
    timeline.seek(2);
    ASSERT_TRUE(
        timeline.intervene(act::Drop{sim::BodyKind::kCone, ahead_of_us(timeline, -6.0, -7.0), {}}));
    timeline.step();
    const sim::World& edited = timeline.session().world();
    save_scenario(folder.path("saved.json"), "",
                  with_scenario(timeline.inputs(),
                                sim::edited_scenario(edited, timeline.inputs().interventions),
                                timeline.setup()),
                  library);
    tools::Timeline saved = timeline_of(folder.path("saved.json"));
    saved.seek(timeline.now());
    const auto bodies = saved.session().world().bodies();
    ASSERT_EQ(bodies.size(), edited.bodies().size()) << name;
    for (std::size_t i = 0; i < bodies.size(); ++i)
      EXPECT_LT(distance(bodies[i].centre(), edited.bodies()[i].centre()), 0.3)
          << name << " body " << i;
  }
}

TEST(Timeline, UndoTakesBackOneActAtATimeAndRestoresWhatItReplaced) {
  tools::Timeline timeline = timeline_of("behaviours/follow");
  const auto hash_at_end = [&] {
    timeline.seek(200);
    return timeline.session().state_hash();
  };
  const std::uint64_t untouched = hash_at_end();
  timeline.seek(110);
  ASSERT_TRUE(timeline.intervene(act::SetSwitch{hal::RunSwitch::kPause}));
  const std::uint64_t paused = hash_at_end();
  const std::size_t paused_edition = timeline.edition();
  timeline.seek(50);
  for (const double steering : {0.0, 0.1, -0.1}) {
    ASSERT_TRUE(timeline.intervene(act::Drive{{}, {steering, 0.5}}));
    timeline.step();
  }
  ASSERT_NE(hash_at_end(), paused);

  timeline.undo();
  EXPECT_EQ(timeline.now(), 50);
  EXPECT_FALSE(timeline.hand());
  EXPECT_EQ(timeline.edition(), paused_edition);
  EXPECT_EQ(hash_at_end(), paused);
  timeline.undo();
  EXPECT_EQ(timeline.edition(), 0U);
  EXPECT_FALSE(timeline.can_undo());
  EXPECT_EQ(hash_at_end(), untouched);
}

}  // namespace
}  // namespace fourway::test
