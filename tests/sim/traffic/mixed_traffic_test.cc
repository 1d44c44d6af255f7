#include <gmock/gmock.h>

#include "common/maps/rndf/map_builder.h"
#include "tests/support/paths.h"
#include "tests/support/street.h"

namespace fourway::test {
namespace {

using sim::ActorType;

constexpr std::array kMix{0.55, 0.12, 0.06, 0.09, 0.08, 0.1};

void expect_an_hour_without_trouble(RoadMap map, std::string_view near, int vehicles, int people,
                                    std::uint64_t seed = 1) {
  Street street(std::move(map), seed);
  for (const sim::CarPlan& plan :
       plan_roaming_cars(street.roads, vehicles, kMix, id_at(street.map, near), {}, seed))
    street.add(plan);
  street.add_people(people, near);
  std::set<ActorType> types;
  int ticks_on_crosswalks = 0;
  for (int minute = 0; minute < 60; ++minute) {
    ASSERT_TRUE(street.run(60.0, 300.0));
    for (const sim::Body& body : street.bodies()) {
      types.insert(body.type);
      for (const sim::Crosswalk& crosswalk : street.walkways.crosswalks)
        ticks_on_crosswalks += !body.is_driven() && crosswalk.area.contains(body.centre()) ? 1 : 0;
    }
  }
  EXPECT_EQ(std::ssize(street.bodies()), vehicles + people);
  EXPECT_GE(types.size(), 7U);
  EXPECT_GT(ticks_on_crosswalks, 10);
}

TEST(MixedTraffic, AnHourAtFourWayStops) {
  expect_an_hour_without_trouble(shipped_map("area_c"), "3.1.2", 30, 50);
}

TEST(MixedTraffic, AnHourInTown) {
  expect_an_hour_without_trouble(shipped_map("town"), "2.1.2", 120, 150);
}

TEST(MixedTraffic, AnHourOnDarpasStreets) {
  SKIP_WITHOUT_SHARED();
  expect_an_hour_without_trouble(map_from_file(shared_path("maps/darpa/nqe.rndf")), "10.1.2", 60,
                                 80);
}

/// The same map, with east and west swapped.
RoadMap mirrored(const std::string& course) {
  std::string text = read_file(source_path("assets/courses/" + course + ".rndf"));
  for (std::size_t at = 0; (at = text.find("\t-97.", at)) != std::string::npos;)
    text.erase(++at, 1);
  Warnings warnings;
  return build_road_map(read_rndf({"mirrored.rndf", text}, warnings));
}

TEST(MixedTraffic, AnHourOnTheLeft) {
  EXPECT_EQ(shipped_map("area_c").drive_on, Side::kRight);
  EXPECT_EQ(mirrored("area_c").drive_on, Side::kLeft);
  expect_an_hour_without_trouble(mirrored("area_c"), "3.1.2", 30, 50);
}

TEST(Overtaking, GoesRoundAnObstacleByTheOncomingLaneOnEitherSideOfTheRoad) {
  for (const bool is_mirrored : {false, true}) {
    for (const ActorType type : {ActorType::kCar, ActorType::kBus, ActorType::kBicycle}) {
      Street street(is_mirrored ? mirrored("test_track") : shipped_map("test_track"), 1);
      street.park("1.1.16", 0.0, 0.0);
      street.add("1.1.12", 0.0, "1.1.20", std::nullopt, type);
      for (const char* from : {"1.2.26", "1.2.24", "1.2.22"}) street.add(from, 0.0, "1.2.36");
      ASSERT_TRUE(street.run(120.0));
      EXPECT_THAT(street.traffic.humans(), testing::IsEmpty());
    }
  }
}

TEST(Overtaking, TakesTurnsWhereCarsAreParkedOnAlternateSides) {
  for (const double apart_m : {22.0, 30.0, 45.0}) {
    Street street(shipped_map("test_track"), 2);
    street.park("1.1.7", 0.0, -0.3);
    street.park("1.1.7", apart_m, 4.0);
    for (const char* from : {"1.1.4", "1.1.3", "1.1.2"}) street.add(from, 0.0, "1.1.13");
    for (const char* from : {"1.2.35", "1.2.34", "1.2.33"}) street.add(from, 0.0, "1.2.44");
    ASSERT_TRUE(street.run(240.0)) << apart_m;
    EXPECT_THAT(street.traffic.humans(), testing::IsEmpty()) << apart_m;
  }
}

TEST(Overtaking, WaitsAtARoadThatIsClosed) {
  Street street(shipped_map("test_track"), 1);
  street.park("1.1.7", 0.0, 0.0);
  street.park("1.1.7", 2.0, 3.7);
  street.add("1.1.2", 0.0, "1.1.13");
  ASSERT_TRUE(street.run(90.0));
  EXPECT_EQ(street.traffic.humans().at(0).left_m, 0.0);
}

TEST(Overtaking, GivesACyclistRoom) {
  Street street(shipped_map("test_track"), 1);
  street.add("1.1.4", 0.0, "1.1.30", std::nullopt, ActorType::kBicycle);
  street.add("1.1.2", 0.0, "1.1.30");
  double least_m = kInfinity;
  while (street.bodies().size() == 2) {
    least_m =
        std::min(least_m, axis_gap_m(street.bodies()[0].footprint, street.bodies()[1].footprint));
    ASSERT_TRUE(street.run(kTickS));
  }
  EXPECT_EQ(street.bodies().at(0).type, ActorType::kBicycle);
  EXPECT_NEAR(least_m, 1.5, 0.25);
}

TEST(LongVehicles, CutCorners) {
  const auto off_track_m = [](ActorType type) {
    Street street(shipped_map("test_track"), 1);
    street.add("3.1.5", 0.0, "4.1.9", std::nullopt, type);
    double most_m = 0.0;
    while (!street.traffic.humans().empty() && street.now < to_ticks(60.0) && street.run(kTickS)) {
      for (const sim::Human& human : street.traffic.humans())
        most_m = std::max(
            most_m,
            human.path.project(human.pose.position, human.station_m - human.body.wheelbase_m)
                .left_m);
    }
    return most_m;
  };
  EXPECT_LT(off_track_m(ActorType::kCar), 0.6);
  EXPECT_GT(off_track_m(ActorType::kBus), 1.5);
}

TEST(Drivers, TakeTimeToReact) {
  Street street(shipped_map("test_track"), 1);
  street.add("1.1.2", 0.0, "1.1.13");
  ASSERT_TRUE(street.run(5.0));
  const sim::Human& human = street.traffic.humans().at(0);
  street.park("1.1.1", human.path.position_at(human.station_m).along_m + 24.0, 0.0);
  const Tick seen = street.now;
  while (human.acceleration_mps2 > -1.0) ASSERT_TRUE(street.run(kTickS));
  EXPECT_NEAR(to_seconds(street.now - seen), human.temperament.reaction_s, 0.11);
  EXPECT_TRUE(human.as_body().has_brake_lights_on);
  EXPECT_TRUE(street.run(20.0));
}

}  // namespace
}  // namespace fourway::test
