#include "tools/search/situation.h"

#include <gmock/gmock.h>

#include "tests/support/fixtures.h"
#include "tools/inputs/prepare.h"
#include "tools/search/climber.h"
#include "tools/search/finding.h"
#include "tools/search/way_through.h"

namespace fourway::test {
namespace {

tools::Backdrop backdrop_of(const tools::RunRequest& request, double time_s) {
  tools::Backdrop backdrop(0);
  for (tools::Session session(set_up(request)); session.world().tick() < to_ticks(time_s);) {
    session.step();
    backdrop.note(session);
  }
  return backdrop;
}

std::vector<tools::Situation> some_situations(const tools::Backdrop& backdrop, std::size_t count) {
  tools::Climber climber(tools::situation_dimensions(), Rng(5));
  std::vector<tools::Situation> situations;
  for (int i = 0; i < 5000 && situations.size() < count; ++i) {
    if (const auto situation = invent(backdrop, climber.at_random().point))
      situations.push_back(*situation);
  }
  EXPECT_EQ(situations.size(), count);
  return situations;
}

TEST(Situation, ABranchIsBitForBitTheRunThatItsSettingsDescribe) {
  // The base has draws of its own, traffic that is placed by the seed, and clutter.
  const tools::RunRequest request =
      request_for("town", 3, "default", {"traffic=12", R"(conditions={"clutter": true})"});
  const tools::RunInputs base = gather_inputs(request, tools::Library::find());
  const tools::Backdrop backdrop = backdrop_of(request, 30.0);
  for (const tools::Situation& situation : some_situations(backdrop, 6)) {
    tools::Session branch = *situation.before;
    branch.extend(situation.scenario);
    const Tick last = branch.world().tick() + to_ticks(14.0);
    Warnings warnings;
    tools::Session whole(prepare(
        with_settings(
            base, tools::settings_to_add(situation.additions, JsonDocument(base.scenario).root())),
        warnings));
    tools::Session plain = *situation.before;
    for (tools::Session* session : {&branch, &whole, &plain}) {
      while (!session->is_over() && session->world().tick() < last) session->step();
    }
    EXPECT_EQ(branch.state_hash(), whole.state_hash()) << situation.additions;
    EXPECT_EQ(branch.verdict().was_preventable, whole.verdict().was_preventable);
    EXPECT_NE(branch.state_hash(), plain.state_hash());
  }
}

TEST(Situation, NothingAppearsNearOurCarOrInAnothersPlace) {
  const tools::Backdrop backdrop = backdrop_of(request_for("town", 1), 60.0);
  std::set<sim::BodyKind> kinds;
  for (const tools::Situation& situation : some_situations(backdrop, 200)) {
    sim::World world = situation.before->world();
    world.extend(situation.scenario);
    world.step();
    for (const sim::Body& body : world.bodies()) {
      if (situation.before->world().find_body(body.id) != nullptr) continue;
      kinds.insert(body.kind);
      EXPECT_GT(distance(body.centre(), world.bodies().front().centre()), 30.0);
      for (const sim::Body& other : world.bodies())
        EXPECT_TRUE(other.id == body.id || axis_gap_m(other.footprint, body.footprint) > 0.0);
    }
  }
  EXPECT_THAT(kinds, testing::IsSupersetOf({sim::BodyKind::kHuman, sim::BodyKind::kPedestrian,
                                            sim::BodyKind::kParkedCar, sim::BodyKind::kDebris}));
}

TEST(WayThrough, IsRoundWhatStandsOrByAnotherRoad) {
  const auto is_open = [](const std::string& obstacles) {
    const sim::World world(
        set_up(request_for("behaviours/roadblock", 1, "default", {"obstacles=[" + obstacles + "]"}))
            .stage);
    return tools::has_way_through(world, world.stage().mission.checkpoints.front());
  };
  const auto wall = [](double along_m, double length_m) {
    return R"({"kind": "wall", "at": "3.1.7", "turn_deg": 90, "along_m": )" +
           std::to_string(along_m) + R"(, "length_m": )" + std::to_string(length_m) + "}";
  };
  EXPECT_TRUE(is_open(wall(15.0, 2.0) + "," + wall(-15.0, 16.0)));
  EXPECT_TRUE(is_open(wall(15.0, 16.0)));
  EXPECT_FALSE(is_open(wall(15.0, 16.0) + "," + wall(-15.0, 16.0)));
  // The car would fit through what is left, but not with a metre to spare.
  EXPECT_FALSE(is_open(wall(15.0, 6.4) + "," + wall(-15.0, 16.0)));
}

}  // namespace
}  // namespace fourway::test
