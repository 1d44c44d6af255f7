// Builds by other compilers, and glibc without FMA, are compared by tools/check_determinism.sh.

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

tools::RunRequest short_run(const std::string& scenario, std::uint64_t seed = 1,
                            const std::string& driver = "default") {
  return request_for(scenario, seed, driver, {"duration_s=70"});
}

tools::RunRequest short_field_run() {
  return request_for("area_a", 1, "default", {"duration_s=15", kFieldWithoutCamera});
}

tools::RunRequest short_camera_run(const std::string& duration_s) {
  return request_for("area_a", 1, "default",
                     {"duration_s=" + duration_s, R"(conditions={"extends":"field","stereo":true})",
                      R"(faults=[{"kind":"silence","device":"velodyne","delay_s":1}])"});
}

std::uint64_t hash_of_run(const tools::RunRequest& request) {
  return drive(request).report.state_hash;
}

// Any change to the world, the stack or the referee moves this. A commit that changes it says why.
TEST(Determinism, AreaAHasItsPinnedHash) {
  EXPECT_EQ(fmt::format("{:016x}", hash_of_run(short_run("area_a"))), "4ef4659def223bb3");
}

TEST(Determinism, RunsInOneProcessDoNotAffectEachOther) {
  const std::uint64_t first = hash_of_run(short_run("area_a"));
  EXPECT_NE(hash_of_run(short_run("zones/tight_spot")), first);
  EXPECT_EQ(hash_of_run(short_run("area_a")), first);
  EXPECT_NE(hash_of_run(short_run("area_a", 2)), first);
}

TEST(Determinism, EveryVectorInstructionSetGivesTheSameBits) {
  const std::uint64_t best = hash_of_run(short_run("area_a"));
  const std::uint64_t best_in_field = hash_of_run(short_field_run());
  const std::uint64_t best_with_cameras = hash_of_run(short_camera_run("2"));
  const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  EXPECT_GT(targets.size(), 1U);
  for (const std::int64_t target : targets) {
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_EQ(hash_of_run(short_run("area_a")), best) << hwy::TargetName(target);
    EXPECT_EQ(hash_of_run(short_field_run()), best_in_field) << hwy::TargetName(target);
    EXPECT_EQ(hash_of_run(short_camera_run("2")), best_with_cameras) << hwy::TargetName(target);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Determinism, ASnapshotInTheFieldCarriesOnAsTheOriginalDid) {
  for (const tools::RunRequest& request : {short_field_run(), short_camera_run("12")}) {
    std::vector<tools::Session> snapshots;
    const Drive original = drive(request, [&](const tools::Session& session) {
      if (session.world().tick() == 171) snapshots.push_back(session);
    });
    while (!snapshots.at(0).is_over()) snapshots[0].step();
    EXPECT_EQ(snapshots[0].state_hash(), original.report.state_hash);
  }
}

TEST(Determinism, ASnapshotAtAnyTickCarriesOnAsTheOriginalDid) {
  Rng rng(11);
  for (const std::string scenario :
       {"area_a", "area_c", "zones/oncoming_car", "behaviours/roadblock"}) {
    for (const std::string driver : {"default", "art2007"}) {
      const auto at = static_cast<Tick>(rng.index(1200)) + 1;
      std::vector<tools::Session> snapshots;
      // The original, and all that it was set up from, is gone before the snapshot goes on.
      const Drive original =
          drive(short_run(scenario, 3, driver), [&](const tools::Session& session) {
            if (session.world().tick() == at) snapshots.push_back(session);
          });
      tools::Session& snapshot = snapshots.at(0);
      while (!snapshot.is_over()) snapshot.step();
      EXPECT_EQ(snapshot.state_hash(), original.report.state_hash)
          << scenario << " " << driver << " from tick " << at;
    }
  }
}

}  // namespace
}  // namespace fourway::test
