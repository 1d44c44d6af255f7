#include <gmock/gmock.h>

#include "tests/support/desk.h"

namespace fourway::test {
namespace {

using autonomy::ObjectClass;

/// On the proving ground's one-way road, with a route that changes lane.
struct ChangingDesk : Desk {
  explicit ChangingDesk(double speed_mps) : Desk(speed_mps, 30.0, "3.2.2", "3.1.6") {
    for (const LanePath::Piece& piece : route().path.pieces()) {
      if (map().lanes[piece.span.lane].kind == LaneKind::kChange) change = piece;
    }
    start_m = change.start_m - here_m();
    new_left_m = local(route().path.point_at(change.end_m())).y;
  }

  LanePath::Piece change;
  /// In the desk's places.
  double start_m = 0.0;
  double new_left_m = 0.0;
};

TEST(LaneChange, KeepsAHeadwayToWhatStandsInTheOldLaneUntilItIsOver) {
  const auto speed_mps = [](bool has_car) {
    ChangingDesk desk(9.0);
    const double third_m = desk.change.span.length_m() / 3.0;
    if (has_car) desk.add(ObjectClass::kVehicle, {desk.start_m + third_m + 10.0, 0}, {});
    return desk.plan().chosen().timetable.speed_mps(desk.change.start_m + third_m);
  };
  EXPECT_GT(speed_mps(false), 8.0);
  EXPECT_LT(speed_mps(true), 6.5 / 1.1);
}

TEST(LaneChange, OnceItsNoseIsInTheNewLaneItWaitsOnlyForOneWhoCannotStop) {
  for (const auto& [fraction, speed_mps, stops] :
       {std::tuple{0.0, 7.0, true}, {0.45, 7.0, false}, {0.45, 11.0, true}}) {
    ChangingDesk desk(0.0);
    const double on_m = fraction * desk.change.span.length_m() - 0.3;
    desk.goal.give_ways.push_back(
        {desk.change.start_m, desk.change.end_m(), autonomy::GiveWay::Kind::kLaneChange});
    desk.move_to(desk.change.start_m + on_m);
    desk.add(ObjectClass::kVehicle, {desk.start_m + on_m - 20.0, desk.new_left_m}, {speed_mps, 0});
    EXPECT_EQ(desk.plan().chosen().timetable.ends_at_rest, stops) << fraction << " " << speed_mps;
  }
}

}  // namespace
}  // namespace fourway::test
