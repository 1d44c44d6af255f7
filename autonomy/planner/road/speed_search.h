#pragma once

#include "autonomy/planner/road/occupancy.h"

namespace fourway::autonomy {

/// The risks of standing in someone's way, and of a likely contact.
inline constexpr double kInTheWayRisk = 2.5;
inline constexpr double kContactRisk = 10.0;

/// A policy, how it would go, and how bad that is.
struct SpeedPlan {
  SpeedPolicy policy;
  Timetable timetable;
  /// 0 if it leaves everyone their due and brakes in comfort. Each second by which it cuts a gap
  /// short adds 1, and a likely contact 10 or more.
  double risk = 0.0;
  /// Until someone is likely to hit the car at the place where it stops.
  double hit_s = kInfinity;
};

/// The risk of having to brake at `needed_mps2`.
double braking_risk(const Problem& problem, double needed_mps2);

/// Decides whom to go before and whom to wait for.
///
/// It rolls `policy` out and holds the timetable against every slot. Each conflict suggests a place
/// to stop: where the give-way stretch begins if the car can still stop there, and otherwise short
/// of the other's path. Those are rolled out in turn, and the least risk wins; of equals, the one
/// that gets furthest. A conflict with a road user who may not exist is no reason to wait for ever,
/// so it only makes the car creep until it can see. No stop for oncoming traffic is made before
/// `refuge_m`.
SpeedPlan search_speed(const Problem& problem, SpeedPolicy policy,
                       std::span<const Occupancy> occupancies, std::span<const GiveWay> give_ways,
                       double refuge_m);

}  // namespace fourway::autonomy
