#include "autonomy/navigator/precedence.h"

#include <gmock/gmock.h>

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

using autonomy::ObjectClass;

/// Area C's all-way stop, and one of its other lines.
struct Crossroads {
  RoadMap map = shipped_map("area_c");
  NodeId ours = id_at(map, "3.1.13");
  std::vector<NodeId> stops =
      map.intersections[map.nodes[ours].intersection.value_or(IntersectionId{})].stops;
  Pose line = map.nodes[stops[stops.front() == ours ? 1 : 0]].pose;
  autonomy::WorldModel model{};
  autonomy::Precedence precedence{};

  void watch_at(Tick tick) {
    model.tick = tick;
    precedence.watch(map, ours, model);
  }
  void add_car(const Pose& middle) {
    model.objects.push_back({static_cast<autonomy::TrackId>(model.objects.size()),
                             ObjectClass::kVehicle,
                             {middle, 2.3, 0.9}});
  }
  [[nodiscard]] int count_before(Tick we_stopped) const {
    return precedence.count_before(map, ours, we_stopped);
  }
};

int count_before(Tick all_arrived, Tick we_stopped) {
  Crossroads at;
  for (const NodeId stop : at.stops) at.add_car(at.map.nodes[stop].pose.advanced(-2.5));
  at.watch_at(all_arrived);
  return at.count_before(we_stopped);
}

TEST(Precedence, GoesByArrivalAndOnATieToTheOneOnTheRight) {
  EXPECT_EQ(count_before(100, 200), 3);
  EXPECT_EQ(count_before(200, 100), 0);
  EXPECT_EQ(count_before(100, 100), 1);
}

TEST(Precedence, ACarKeepsItsTurnWhileATruckPassesInFrontOfIt) {
  for (const double half_length_m : {2.3, 5.0}) {
    Crossroads at;
    at.model.own.pose = at.map.nodes[at.ours].pose.advanced(-4.0);
    // Its box lies the wrong way, as that of a van which is seen from its end may.
    at.add_car({at.line.ahead(-1.1), left_of(at.line.direction)});
    at.watch_at(0);
    const Pose between{mix(at.model.own.pose.position, at.line.position, 0.5), at.line.direction};
    at.model.objects = {{autonomy::TrackId{7},
                         ObjectClass::kVehicle,
                         {between, half_length_m, 1.2},
                         at.line.direction * 4.0}};
    at.watch_at(100);
    EXPECT_EQ(at.count_before(50), half_length_m > 3.0 ? 1 : 0);
  }
}

TEST(Precedence, ACarKeepsItsTurnWhileTheGridRemembersIt) {
  for (const bool is_remembered : {true, false}) {
    Crossroads at;
    at.add_car(at.line.advanced(-2.5));
    at.watch_at(0);
    at.model.objects.clear();
    if (is_remembered) at.model.fixed.push_back({at.line.ahead(-0.2), 1.4});
    at.watch_at(100);
    EXPECT_EQ(at.count_before(50), is_remembered ? 1 : 0);
  }
}

TEST(Precedence, ACarKeepsItsTurnWhenItsNoseNoLongerShowsButNotWhenItBacksAway) {
  for (const double back_m : {1.6, 4.0}) {
    Crossroads at;
    at.add_car(at.line.advanced(-3.5));
    at.watch_at(0);
    at.model.objects.front().box.centre = at.line.advanced(-3.5 - back_m);
    at.model.objects.front().velocity_mps = at.line.direction * -1.0;
    at.watch_at(100);
    EXPECT_EQ(at.count_before(50), back_m < 2.0 ? 1 : 0);
  }
}

TEST(Precedence, ATurnIsNotHandedOnToTheNextInTheQueue) {
  Crossroads at;
  at.add_car(at.line.advanced(-2.5));
  at.watch_at(0);
  at.model.objects.front().box.centre = at.line.advanced(4.0);
  at.model.objects.front().velocity_mps = at.line.direction * 4.0;
  at.add_car(at.line.advanced(-2.5));
  at.watch_at(100);
  at.watch_at(102);
  EXPECT_EQ(at.count_before(50), 0);
  EXPECT_EQ(at.count_before(150), 1);
}

}  // namespace
}  // namespace fourway::test
