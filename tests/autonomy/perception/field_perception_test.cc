#include <gtest/gtest.h>

#include "autonomy/perception/tracking/scenery.h"
#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

tools::RunRequest in_the_field(const std::string& scenario, std::uint64_t seed,
                               std::vector<std::string> settings = {}) {
  settings.insert(settings.begin(), kFieldWithoutCamera);
  return request_for(scenario, seed, "default", settings);
}

TEST(FieldPerception, AnEmptyRoadStaysEmptyThoughTheMountsAreOffAndTheSicksMeetIt) {
  int sick_returns_from_road = 0;
  int obstacles_on_road = 0;
  drive(in_the_field("site_visit", 3, {"conditions.mount_error_deg=2", "duration_s=25"}),
        [&](const tools::Session& session) {
          const sim::World& world = session.world();
          const auto is_on_road = [&](Vec2 point) {
            return world.stage().terrain.kerbs()->beyond_kerb_m(point) < -0.5 &&
                   distance(point, world.robot().car.pose.position) < 40.0;
          };
          for (const autonomy::GridCell& cell : session.stack().perception().grid().cells())
            obstacles_on_road += is_on_road(cell.point) ? 1 : 0;
          sim::World again = world;
          for (const auto& sick : again.sense().sicks)
            sick_returns_from_road += sick.value.ranges[90] < 2500 ? 1 : 0;
        });
  EXPECT_GT(sick_returns_from_road, 20);
  EXPECT_EQ(obstacles_on_road, 0);
}

double degrees_between(const Frame3& a, const Frame3& b) {
  return degrees(portable::acos(std::min({dot(a.forward, b.forward), dot(a.left, b.left), 1.0})));
}

TEST(FieldPerception, MountsThatAreOffAreLearntWhileDriving) {
  for (const std::uint64_t seed : {1U, 2U}) {
    double stated_deg = 0.0;
    double learnt_deg = 0.0;
    double sick_stated_deg = 0.0;
    double sick_learnt_deg = 0.0;
    drive(
        in_the_field("area_a", seed, {"conditions.mount_error_deg=2", "cars=[]", "duration_s=90"}),
        [&](const tools::Session& session) {
          const sim::VehicleModel& car = session.world().stage().vehicle;
          const autonomy::Perception& perception = session.stack().perception();
          const hal::VehicleProfile& actual = car.actual.profile;
          stated_deg = degrees_between(actual.velodyne.mount, car.profile.velodyne.mount);
          learnt_deg = degrees_between(actual.velodyne.mount, perception.velodyne_mount());
          const auto yaw_error_deg = [&](const Frame3& mount) {
            return std::abs(
                degrees(angle_between(actual.sicks[0].mount.forward.flat(), mount.forward.flat())));
          };
          sick_stated_deg = yaw_error_deg(car.profile.sicks[0].mount);
          sick_learnt_deg = yaw_error_deg(perception.sick_mount(hal::SickId::kFront));
        });
    EXPECT_GT(stated_deg, 1.0) << seed;
    EXPECT_LT(learnt_deg, 0.4) << seed;
    EXPECT_LT(sick_learnt_deg, std::max(sick_stated_deg / 2.0, 0.3)) << seed;
  }
}

TEST(FieldPerception, MountsThatAreTrueOnLevelGroundAreLeftAlone) {
  drive(request_for("area_a", 1, "default", {"duration_s=40"}), [](const tools::Session& session) {
    EXPECT_EQ(session.stack().perception().velodyne_mount().forward.flat(),
              session.stack().briefing().vehicle.velodyne.mount.forward.flat());
  });
}

TEST(FieldPerception, KerbsAreFoundWhereTheyAre) {
  std::size_t found = 0;
  std::size_t misplaced = 0;
  drive(in_the_field("area_c", 1, {"duration_s=20"}), [&](const tools::Session& session) {
    if (session.world().tick() % kTicksPerSecond != 0) return;
    for (const Vec2 kerb : session.stack().perception().kerbs()) {
      ++found;
      if (std::abs(session.world().stage().terrain.kerbs()->beyond_kerb_m(kerb)) > 0.6) ++misplaced;
    }
  });
  EXPECT_GT(found, 2000U);
  EXPECT_LT(20 * misplaced, found);
}

TEST(FieldPerception, WhatGoesOutOfSightOnALaneIsCarriedRoundItsBends) {
  std::map<autonomy::TrackId, double> seen_left_m;
  int unseen = 0;
  int strayed = 0;
  drive(in_the_field("area_a", 1, {"duration_s=60"}), [&](const tools::Session& session) {
    for (const autonomy::Object& object : session.stack().model().objects) {
      if (object.kind != autonomy::ObjectClass::kVehicle || !object.is_moving()) continue;
      const double left_m = object.lanes.empty() ? kInfinity : object.lanes.front().left_m;
      if (object.is_fresh) {
        seen_left_m[object.id] = left_m;
      } else if (std::abs(seen_left_m[object.id]) < 0.5) {
        ++unseen;
        strayed += std::abs(left_m) > 1.2 ? 1 : 0;
      }
    }
  });
  EXPECT_GT(unseen, 300);
  EXPECT_LT(50 * strayed, unseen);
}

TEST(FieldPerception, WideLowDebrisOnAHillIsSeenInTime) {
  for (const std::uint64_t seed : {2U, 4U, 21U}) {
    tools::Session session(set_up(in_the_field(
        "hazards/low_debris", seed, {"parameters.top_m=[0.15,0.2]", "parameters.mph=[26,30]"})));
    const Box debris = session.world().bodies().back().footprint;
    const auto is_seen = [&] {
      const auto& cells = session.stack().perception().grid().cells();
      return std::any_of(cells.begin(), cells.end(), [&](const autonomy::GridCell& cell) {
        return debris.grown(0.5).contains(cell.point);
      });
    };
    while (!session.is_over() && !is_seen()) session.step();
    EXPECT_GT(debris.distance_m(session.world().bodies().front().footprint.front()), 30.0) << seed;
  }
}

TEST(FieldPerception, SceneryThatSlidesPastIsSeldomTakenToMove) {
  int standing = 0;
  int moving = 0;
  drive(in_the_field("hazards/low_debris", 1), [&](const tools::Session& session) {
    for (const autonomy::Track& track : session.stack().perception().tracks())
      ++(track.is_moving() ? moving : standing);
  });
  EXPECT_GT(standing, 5000);
  EXPECT_LT(200 * moving, standing);
}

bool is_on_rail(const tools::Session& session, const autonomy::Track& track) {
  const std::span<const sim::Body> bodies = session.world().bodies();
  return std::any_of(bodies.begin(), bodies.end(), [&](const sim::Body& body) {
    return body.kind == sim::BodyKind::kBarrier &&
           body.footprint.grown(0.8).contains(track.box().centre.position);
  });
}

TEST(FieldPerception, RailsThatAKerbLiftsToAChildsHeightDoNotDriveAlong) {
  int on_rails = 0;
  int moving = 0;
  drive(in_the_field("area_a", 20002, {"duration_s=60"}), [&](const tools::Session& session) {
    if (session.world().tick() % kTicksPerSecond != 0) return;
    for (const autonomy::Track& track : session.stack().perception().tracks()) {
      if (track.is_low() || !is_on_rail(session, track)) continue;
      ++on_rails;
      moving += track.is_moving() ? 1 : 0;
    }
  });
  EXPECT_GT(on_rails, 50);
  EXPECT_LT(30 * moving, on_rails);
}

TEST(FieldPerception, ARailThatShowsAsARowOfPostsIsNotTakenForChildren) {
  int on_rails = 0;
  int people = 0;
  drive(in_the_field("area_a", 37002, {"duration_s=26", "cars=[]"}),
        [&](const tools::Session& session) {
          for (const autonomy::Track& track : session.stack().perception().tracks()) {
            if (track.is_low() || !track.is_settled() || !is_on_rail(session, track)) continue;
            ++on_rails;
            people += track.object_class() == autonomy::ObjectClass::kPerson ? 1 : 0;
          }
        });
  EXPECT_GT(on_rails, 500);
  EXPECT_LT(10 * people, on_rails);
}

TEST(FieldPerception, ARailThatWasOnceTakenToMoveSoonStandsAgain) {
  std::map<autonomy::TrackId, Tick> moving_ticks;
  Tick longest = 0;
  drive(in_the_field("area_a", 32031, {"duration_s=42"}), [&](const tools::Session& session) {
    for (const autonomy::Track& track : session.stack().perception().tracks()) {
      if (track.is_moving() && is_on_rail(session, track))
        longest = std::max(longest, ++moving_ticks[track.id()]);
    }
  });
  EXPECT_GT(longest, 0);
  EXPECT_LT(longest, to_ticks(3.0));
}

TEST(FieldPerception, OnlyWhatIsBesideTheLanesMayBeARail) {
  const RoadMap map = map_of_lanes({{{0, 0}, {200, 0}}});
  const Pose lane = node_at(map, "1.1.1").pose;
  autonomy::Visibility seen(radians(-24.0), {{0.0, 0.0, 2.4}}, {});
  seen.follow(autonomy::Ground(autonomy::GroundSamples{}), radians(2.0));
  for (const auto& [left_m, may_be] : {std::pair{0.9, false}, {2.6, true}}) {
    const autonomy::Sighting low{.points = {lane.to_world(Vec2{60, left_m})}, .top_m = 1.1};
    EXPECT_EQ(may_be_scenery(map, low, seen), may_be) << left_m;
  }
}

TEST(FieldPerception, TheEndOfARailIsPartOfItAndAChildBeyondOrBesideItIsNot) {
  autonomy::Visibility seen(radians(-24.0), {{0.0, 0.0, 2.4}}, {});
  seen.follow(autonomy::Ground(autonomy::GroundSamples{}), radians(2.0));
  std::vector<autonomy::RaisedCell> rail;
  for (int i = 0; i <= 24; ++i) {
    const Vec2 point{4.1 + i * autonomy::kCellM, 3.1};
    rail.push_back({autonomy::CellIndex::of(point).key(), point, 1.0, true});
  }
  autonomy::FusionGrid grid;
  grid.add_sweep(rail, seen, 0);
  const auto is_part = [&](Vec2 from_end_m) {
    return is_part_of_rail({.points = {rail.back().point + from_end_m}, .top_m = 1.1}, grid, seen);
  };
  EXPECT_TRUE(is_part({-3.0, 0.0}));
  EXPECT_TRUE(is_part({0.0, 0.0}));
  EXPECT_FALSE(is_part({0.9, 0.0}));
  EXPECT_FALSE(is_part({-3.0, 0.7}));
}

TEST(FieldPerception, ALowThingThatShowedBrieflyIsRememberedUnderTheBeams) {
  const autonomy::Visibility seen(radians(-24.0), {{0.0, 0.0, 2.4}}, {});
  const auto is_kept = [&](Vec2 point, double after_s) {
    autonomy::FusionGrid grid;
    for (const Tick now : {0, 2})
      grid.add_sweep(
          std::array{autonomy::RaisedCell{autonomy::CellIndex::of(point).key(), point, 0.2, true}},
          seen, now);
    grid.forget({{}, 2.0, 1.0}, to_ticks(after_s));
    return !grid.cells().empty();
  };
  EXPECT_TRUE(is_kept({3.0, 1.0}, 6.0));
  EXPECT_FALSE(is_kept({3.0, 1.0}, 15.0));
  EXPECT_FALSE(is_kept({12.0, 1.0}, 6.0));
}

TEST(FieldPerception, AChildIsNotTakenForTheEndOfTheRowOfCellsThatItLeaves) {
  for (const std::uint64_t seed : {45015U, 45019U}) {
    double first_moving_m = 0.0;
    const Drive run = drive(request_for("hazards/crosswalk", seed, "default", {"conditions=field"}),
                            [&](const tools::Session& session) {
                              const autonomy::Perception& perception = session.stack().perception();
                              for (const autonomy::Track& track : perception.tracks()) {
                                if (first_moving_m == 0.0 && track.is_moving() &&
                                    track.object_class() == autonomy::ObjectClass::kPerson)
                                  first_moving_m = distance(track.box().centre.position,
                                                            perception.odometry().pose.position);
                              }
                            });
    EXPECT_GT(first_moving_m, 30.0) << seed;
    EXPECT_TRUE(run.is_clean()) << run.scorecard();
  }
}

TEST(FieldPerception, ACrestHidesWhatIsBehindIt) {
  // The ground curves down from 10 m to the east, and is level to the west.
  autonomy::GroundSamples samples;
  for (std::size_t ring = 0; ring < autonomy::GroundSamples::kRings; ++ring) {
    for (std::size_t sector = 0; sector < autonomy::GroundSamples::kSectors; ++sector) {
      const auto range_m = static_cast<float>(square(static_cast<double>(ring) + 0.5) / 16.0);
      const auto fall_m = static_cast<float>(0.004 * square(std::max(double{range_m} - 10.0, 0.0)));
      samples.add(ring * autonomy::GroundSamples::kSectors + sector, range_m,
                  sector < 32 ? -fall_m : 0.0F);
    }
  }
  autonomy::Visibility seen(radians(-24.0), {{0.0, 0.0, 2.4}}, {});
  ASSERT_TRUE(seen.could_see_car_at({70.0, 0.0}));
  seen.follow(autonomy::Ground(samples), radians(2.0));
  EXPECT_TRUE(seen.could_see_car_at({25.0, 0.0}));
  EXPECT_FALSE(seen.could_see_car_at({70.0, 0.0}));
  EXPECT_TRUE(seen.could_see_car_at({-70.0, 0.0}));
}

}  // namespace
}  // namespace fourway::test
