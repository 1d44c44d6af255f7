#include <gtest/gtest.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

using autonomy::GridCell;
using autonomy::ObjectClass;

/// Simulated sensors wired to perception, on a car that is put wherever a test likes.
class PerceptionTest : public testing::Test {
 public:
  /// Places are ahead of and to the left of the rear axle, as the car starts.
  sim::Body& add(Vec2 at, double length_m, double width_m, double top_m) {
    return bodies.emplace_back(
        block(start.to_world(at), length_m, width_m, top_m, start.heading_rad()));
  }

  void look(double seconds, const std::function<void(hal::SensorFrame&)>& inject = {}) {
    for (const Tick end = now + to_ticks(seconds); now < end; ++now) {
      hal::SensorFrame frame = sensors.sense(car, {now, &setup.stage->map->projection, bodies});
      if (inject) inject(frame);
      perception.update(frame, now);
      for (sim::Body& body : bodies) body.footprint.centre.position += body.velocity_mps() * kTickS;
      car.pose = car.pose.advanced(car.forward_mps * kTickS);
    }
  }

  [[nodiscard]] int cells_on(const sim::Body& body) const {
    int count = 0;
    const Box box = body.footprint.grown(0.4);
    perception.grid().for_each_in(autonomy::bounds_around(box, 0.0), [&](const GridCell& cell) {
      count += box.contains(cell.point) ? 1 : 0;
    });
    return count;
  }
  [[nodiscard]] bool sees(Vec2 at) const {
    return perception.visibility().could_see_car_at(start.to_world(at));
  }

  tools::Setup setup = set_up(request_for("behaviours/follow"));
  Pose start = setup.stage->scenario.start;
  sim::Car car{start, 0.0, 0.0, 0.0, 0.0, {}};
  sim::SensorSuite sensors{setup.stage->vehicle, 1, {}};
  autonomy::Perception perception{*setup.briefing};
  std::vector<sim::Body> bodies;
  Tick now = 0;
};

void drop_sicks(hal::SensorFrame& frame) { frame.sicks = {}; }

TEST_F(PerceptionTest, OpenGroundIsEmptyAndInSight) {
  look(1.0);
  EXPECT_TRUE(perception.grid().cells().empty());
  EXPECT_TRUE(sees({80, 0}) && sees({-40, 30}));
}

TEST_F(PerceptionTest, SomeoneWhoIsLeftOfAGroupIsAPersonAgain) {
  for (int i = 0; i < 6; ++i) add({14.0 + 0.6 * i, 4}, 0.4, 0.5, 1.75);
  look(1.5);
  ASSERT_EQ(perception.tracks().front().object_class(), ObjectClass::kVehicle);
  bodies.resize(1);
  look(0.5);
  ASSERT_EQ(perception.tracks().size(), 1U);
  EXPECT_EQ(perception.tracks().front().object_class(), ObjectClass::kPerson);
}

TEST_F(PerceptionTest, AConeThatOnceMeasuredAsTallAsAChildIsAConeAgainFromNearby) {
  add({14, 2}, 0.35, 0.35, 1.1);
  look(1.0);
  ASSERT_EQ(perception.tracks().at(0).object_class(), ObjectClass::kPerson);
  bodies.front().top_m = 0.75;
  look(1.5);
  EXPECT_EQ(perception.tracks().at(0).object_class(), ObjectClass::kLow);
}

TEST_F(PerceptionTest, AChildIsCarriedOnBehindACarThatAnotherCarWouldShowOver) {
  add({9, 4}, 4.6, 1.8, 1.5);
  sim::Body& child = add({14.5, 0}, 0.3, 0.35, 1.1);
  child.footprint.centre.direction = left_of(start.direction);
  child.speed_mps = 1.4;
  look(5.0);
  const auto is_on_child = [&](const autonomy::Track& track) {
    return track.is_moving() && distance(track.box().centre.position, bodies.back().centre()) < 1.0;
  };
  const auto track =
      std::find_if(perception.tracks().begin(), perception.tracks().end(), is_on_child);
  ASSERT_NE(track, perception.tracks().end());
  EXPECT_GT(now - track->last_seen(), to_ticks(0.5));
}

TEST_F(PerceptionTest, ACarThatStopsShowingOverAnotherIsCarriedOnButNotOneInTheOpen) {
  add({12, 0}, 4.6, 1.8, 1.2);
  add({35, 0}, 4.6, 1.8, 1.6).speed_mps = 5.0;
  add({35, 20}, 4.6, 1.8, 1.6).speed_mps = 5.0;
  look(1.5);
  const auto count_moving = [&] {
    return std::count_if(perception.tracks().begin(), perception.tracks().end(),
                         std::mem_fn(&autonomy::Track::is_moving));
  };
  ASSERT_EQ(count_moving(), 2);
  bodies.resize(1);
  look(1.5);
  ASSERT_TRUE(sees({50, 0}));
  EXPECT_EQ(count_moving(), 1);
}

TEST_F(PerceptionTest, AnObstacleIsFifteenCentimetresTall) {
  add({10, 3}, 1.0, 1.0, 0.04);
  add({10, -3}, 1.0, 1.0, 0.15);
  add({70, 0}, 4.6, 1.8, 1.5);
  add({25, 12}, 0.35, 0.35, 0.75);
  add({20, -12}, 0.2, 8.0, 1.15).base_m = 0.8;
  add({-20, 0}, 2.0, 20.0, 5.0).base_m = 3.2;
  look(0.3, drop_sicks);
  EXPECT_EQ(cells_on(bodies[0]), 0);
  for (std::size_t i = 1; i < 5; ++i) EXPECT_GT(cells_on(bodies[i]), 0) << i;
  EXPECT_EQ(cells_on(bodies[5]), 0);
}

TEST_F(PerceptionTest, OneSensorsFreeNeverErasesAnothersOccupied) {
  // The SICK's beams pass over the first and under the second.
  add({12, 2}, 0.5, 1.0, 0.5);
  add({12, -3}, 0.2, 2.0, 1.15).base_m = 0.8;
  look(0.5);
  look(1.0, [](hal::SensorFrame& frame) { frame.velodyne = {}; });
  EXPECT_GT(cells_on(bodies[0]), 0);
  EXPECT_GT(cells_on(bodies[1]), 0);
}

TEST_F(PerceptionTest, RemembersAConeInTheBlindRingAndForgetsOneThatIsSeenToBeGone) {
  const sim::Body beside = add({15, -2.5}, 0.35, 0.35, 0.75);
  const sim::Body ahead = add({30, 0}, 0.35, 0.35, 0.75);
  car.forward_mps = 3.5;
  look(4.0);
  car.forward_mps = 0.0;
  EXPECT_GT(cells_on(ahead), 0);
  bodies.pop_back();
  look(60.0);
  EXPECT_GT(cells_on(beside), 0);
  EXPECT_EQ(cells_on(ahead), 0);
}

TEST_F(PerceptionTest, ShadowsAreUnknownButTheVelodyneSeesOverLowThings) {
  add({15, 0}, 0.3, 6.0, 3.0);
  add({0, 15}, 6.0, 0.6, 0.9);
  look(0.2);
  EXPECT_FALSE(sees({60, 0}));
  EXPECT_TRUE(sees({0, 30}));
}

TEST_F(PerceptionTest, MissingDataIsUnknownNeverFree) {
  const sim::Body gone = add({30, 0}, 4.6, 1.8, 1.5);
  look(1.0, drop_sicks);
  bodies.clear();
  look(2.0, [](hal::SensorFrame& frame) {
    drop_sicks(frame);
    hal::VelodyneSweep rear_half = *frame.velodyne.value;
    std::erase_if(rear_half, [](const hal::VelodyneBlock& fired) {
      return fired.azimuth < 9000 || fired.azimuth > 27000;
    });
    frame.velodyne.value = std::make_shared<const hal::VelodyneSweep>(rear_half);
  });
  EXPECT_FALSE(sees({10, 0}));
  EXPECT_TRUE(sees({-50, 0}));
  EXPECT_GT(cells_on(gone), 0);
}

TEST_F(PerceptionTest, WhatLookedLikeABicycleStaysOneOnlyIfItHasBeenAsFast) {
  add({5, 12}, 1.4, 0.5, 1.7).speed_mps = 1.4;
  add({5, -12}, 1.4, 0.5, 1.7).speed_mps = 3.0;
  look(2.0);
  for (sim::Body& body : bodies) body.footprint.half_length_m = 0.2;
  look(4.0);
  ASSERT_EQ(perception.tracks().size(), 2U);
  for (const autonomy::Track& track : perception.tracks())
    EXPECT_EQ(track.object_class(),
              track.speed_mps() < 2.0 ? ObjectClass::kPerson : ObjectClass::kTwoWheeler);
}

TEST_F(PerceptionTest, TracksAndTellsApartEverythingFromAChildToATruckOnTheRoadOrOffIt) {
  add({20, -1}, 0.35, 0.35, 0.75);
  add({40, 0}, 4.6, 1.8, 1.5);
  add({45, 4.1}, 4.6, 1.8, 1.5).speed_mps = -6.0;
  add({10, 25}, 0.3, 0.3, 1.1).speed_mps = 1.2;
  add({-20, -15}, 1.8, 0.6, 1.7).speed_mps = 5.0;
  add({-20, 12}, 12.0, 2.5, 3.5).speed_mps = 4.0;
  add({30, -6}, 40.0, 0.3, 2.0);
  look(2.5);
  const std::vector kinds{ObjectClass::kLow,    ObjectClass::kVehicle,    ObjectClass::kVehicle,
                          ObjectClass::kPerson, ObjectClass::kTwoWheeler, ObjectClass::kVehicle};
  EXPECT_EQ(std::count_if(perception.tracks().begin(), perception.tracks().end(),
                          std::mem_fn(&autonomy::Track::is_moving)),
            4);
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    const auto track = std::find_if(
        perception.tracks().begin(), perception.tracks().end(), [&](const autonomy::Track& one) {
          return distance(one.box().centre.position, bodies[i].centre()) < 0.7;
        });
    ASSERT_NE(track, perception.tracks().end()) << i;
    EXPECT_EQ(track->object_class(), kinds[i]) << i;
    EXPECT_EQ(track->is_moving(), bodies[i].speed_mps != 0.0) << i;
    EXPECT_LT(distance(track->velocity_mps(), bodies[i].velocity_mps()), 0.3) << i;
  }
}

TEST_F(PerceptionTest, ARiderWhoCreepsIsMoving) {
  add({10, -2}, 1.8, 0.6, 1.7).speed_mps = 0.42;
  look(4.0);
  int moving = 0;
  for (int step = 0; step < 40; ++step) {
    look(0.1);
    ASSERT_EQ(perception.tracks().size(), 1U);
    moving += perception.tracks()[0].is_moving() ? 1 : 0;
  }
  EXPECT_GT(moving, 20);
}

TEST_F(PerceptionTest, KeepsOneTrackOnACarThatPassesRightAlongside) {
  add({25, 3.6}, 4.6, 1.8, 1.45).speed_mps = -4.0;
  look(1.5);
  for (int step = 0; step < 90; ++step) {
    look(0.1);
    ASSERT_EQ(perception.tracks().size(), 1U) << step;
    EXPECT_NEAR(perception.tracks()[0].speed_mps(), 4.0, 1.3) << step;
  }
}

TEST_F(PerceptionTest, AWallOfAnyHeightStandsStillAsShadowsCrossIt) {
  for (const double top_m : {0.91, 0.96, 1.3}) {
    bodies.clear();
    add({0, 12}, 80.0, 0.6, top_m);
    look(4.0);
    add({-20, 5}, 4.6, 1.8, 2.0).speed_mps = 5.0;
    for (int step = 0; step < 70; ++step) {
      look(0.1);
      for (const autonomy::Track& track : perception.tracks())
        ASSERT_FALSE(track.is_moving() && start.to_local(track.box().centre.position).y > 9.0)
            << top_m << " m, step " << step;
    }
  }
}

TEST_F(PerceptionTest, CarsInALongRowLieAlongItThoughEachFirstShowsAsACorner) {
  for (int place = 0; place < 14; ++place) add({15.0 + 7.4 * place, 3.8}, 4.6, 1.8, 1.5);
  car.forward_mps = 8.0;
  int vehicles = 0;
  for (int step = 0; step < 100; ++step) {
    look(0.1);
    for (const autonomy::Track& track : perception.tracks()) {
      if (track.object_class() != autonomy::ObjectClass::kVehicle) continue;
      ++vehicles;
      EXPECT_GT(std::abs(dot(track.box().centre.direction, perception.odometry().pose.direction)),
                0.97)
          << step;
    }
  }
  EXPECT_GT(vehicles, 500);
}

TEST_F(PerceptionTest, ACarKeepsItsSpeedAsAnotherPassesInFrontOfIt) {
  for (int phase = 0; phase < 12; ++phase) {
    bodies.clear();
    perception = autonomy::Perception(*setup.briefing);
    for (const auto& [at, speed_mps] :
         {std::pair{Vec2{11.6, -42.0}, 4.2}, {Vec2{7.7, 4.0 - phase}, -5.1}}) {
      sim::Body& body = add(at, 4.6, 1.8, 1.35 + 0.08 * (phase % 4));
      body.footprint.centre.direction = left_of(start.direction) * std::copysign(1.0, speed_mps);
      body.speed_mps = std::abs(speed_mps);
    }
    look(1.5);
    double worst_mps = 0.0;
    for (int step = 0; step < 55; ++step) {
      look(0.1);
      for (const autonomy::Track& track : perception.tracks()) {
        if (track.is_settled() && track.box().contains(bodies[0].centre()))
          worst_mps = std::max(worst_mps, std::abs(track.speed_mps() - 4.2));
      }
    }
    EXPECT_LT(worst_mps, 0.6) << phase;
  }
}

TEST_F(PerceptionTest, ParkedCarsDoNotSeemToMoveAsWeDrivePast) {
  for (const double ahead_m : {20.0, 27.0, 34.0}) add({ahead_m, 4.1}, 4.6, 1.8, 1.5);
  car.forward_mps = 6.0;
  for (int step = 0; step < 90; ++step) {
    look(0.1);
    for (const autonomy::Track& track : perception.tracks())
      EXPECT_FALSE(track.is_moving()) << step;
  }
}

}  // namespace
}  // namespace fourway::test
