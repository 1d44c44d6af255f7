#include "sim/traffic/following.h"

namespace fourway::sim {
namespace {

constexpr double kLookAheadS = 4.0;
constexpr double kLeastLookAheadM = 25.0;
/// A driver with the right of way holds its speed until stopping in time would take this much.
constexpr double kCrashAvoidanceMps2 = 2.5;
constexpr double kCrashMarginM = 1.5;
/// A car that will be out of the way this long before the driver gets there is no cause to brake.
constexpr double kClearedByS = 1.5;
constexpr double kHardBrakingMps2 = 6.0;
constexpr double kSmallestGapM = 0.01;
/// The share of its usual braking that a driver adds, to regain a gap that is short but safe.
constexpr double kFallingBackShare = 0.5;
/// How far it trusts that judgement over the IDM's.
constexpr double kCoolness = 0.99;
/// A car's tail still reaches over the lane that it has turned off for this long after the split.
constexpr double kTailSwingM = 1.0;

/// The most that a driver can accelerate without a crash, if the leader keeps its acceleration.
double just_enough_mps2(double speed_mps, double gap_m, double leader_mps, double leader_mps2) {
  const double closing_mps = std::max(speed_mps - leader_mps, 0.0);
  const bool leader_stops_first =
      leader_mps2 < 0.0 && leader_mps * closing_mps <= -2.0 * gap_m * leader_mps2;
  if (leader_stops_first)
    return square(speed_mps) * leader_mps2 / (square(leader_mps) - 2.0 * gap_m * leader_mps2);
  return leader_mps2 - square(closing_mps) / (2.0 * gap_m);
}

/// Takes the lowest of the accelerations that the things ahead allow.
class Judgement {
 public:
  Judgement(const Human& human, double wanted_mps)
      : human_(&human),
        free_mps2_(std::max(human.temperament.acceleration_mps2 *
                                (1.0 - square(square(human.speed_mps / wanted_mps))),
                            -human.temperament.deceleration_mps2)),
        lowest_mps2_(free_mps2_) {}

  /// This is the IDM+ form, in which the free-road and following terms do not add up. The original
  /// makes a driver fall well back from a leader at nearly its own speed.
  /// Alone it would also slam on the brakes for any car that comes in close, so it is tempered as
  /// in Kesting, Treiber and Helbing's enhanced IDM.
  void follow(double gap_m, const Occupant& leader) {
    const double leader_mps = std::max(leader.speed_mps, 0.0);
    const Temperament& driver = human_->temperament;
    const double speed_mps = human_->speed_mps;
    const double closing_m = speed_mps * (speed_mps - leader_mps) /
                             (2.0 * std::sqrt(driver.acceleration_mps2 * driver.deceleration_mps2));
    const double wanted_m =
        driver.standstill_gap_m + std::max(0.0, speed_mps * driver.headway_s + closing_m);
    const double idm_mps2 =
        driver.acceleration_mps2 * (1.0 - square(wanted_m / std::max(gap_m, kSmallestGapM)));
    if (idm_mps2 >= lowest_mps2_) return;
    const double enough_mps2 = just_enough_mps2(
        speed_mps, std::max(gap_m - kCrashMarginM, kSmallestGapM), leader_mps,
        leader.user != nullptr ? std::min(leader.user->acceleration_mps2, 0.0) : 0.0);
    const double calm_mps2 =
        std::max(idm_mps2, enough_mps2 - kFallingBackShare * driver.deceleration_mps2);
    limit(mix(idm_mps2, calm_mps2, kCoolness), leader.body);
  }

  /// Brakes evenly to rest at a point, where the IDM would only ever creep closer.
  void stop_within(double distance_m) {
    const double speed_mps = human_->speed_mps;
    const double needed_mps2 = square(speed_mps) / (2.0 * std::max(distance_m, kSmallestGapM));
    constexpr double kCloseEnoughM = 0.1;
    constexpr double kEarlyShare = 0.75;
    if (distance_m < kCloseEnoughM) {
      limit(-std::max(needed_mps2, human_->temperament.deceleration_mps2));
    } else if (needed_mps2 > kEarlyShare * human_->temperament.deceleration_mps2) {
      limit(-needed_mps2);
    }
  }

  void avoid(double gap_m, const Occupant& other) {
    const double closing_mps = std::max(human_->speed_mps - std::max(other.speed_mps, 0.0), 0.0);
    const double needed_mps2 =
        square(closing_mps) / (2.0 * std::max(gap_m - kCrashMarginM, kSmallestGapM));
    if (human_->avoiding != other.body && needed_mps2 < kCrashAvoidanceMps2 &&
        gap_m > kCrashMarginM)
      return;
    avoiding_ = other.body;
    follow(gap_m, other);
  }

  void react_to(const Occupant& occupant, double gap_m) {
    if (occupant.kind == Occupant::Kind::kLeader) {
      follow(gap_m, occupant);
    } else {
      avoid(gap_m, occupant);
    }
  }

  void limit(double acceleration_mps2, std::optional<BodyId> cause = std::nullopt) {
    if (acceleration_mps2 >= lowest_mps2_) return;
    lowest_mps2_ = acceleration_mps2;
    cause_ = cause;
  }
  [[nodiscard]] double acceleration_mps2() const { return lowest_mps2_; }
  [[nodiscard]] std::optional<BodyId> avoiding() const { return avoiding_; }
  [[nodiscard]] std::optional<BodyId> cause() const { return cause_; }

 private:
  const Human* human_;
  double free_mps2_;
  double lowest_mps2_;
  std::optional<BodyId> avoiding_;
  std::optional<BodyId> cause_;
};

/// A claim binds a driver who can still keep out of it, and would get there before it is gone. One
/// who has set off through a gate carries on, unless the other is driving at that gate's crossings.
bool heeds(const Human& human, const Occupant& claim, double gap_m) {
  if (gap_m < 0.0 || gap_m > (claim.gone_in_s + kClearedByS) * human.speed_mps + kCrashMarginM)
    return false;
  if (!human.gate || !human.gate->is_committed) return true;
  const std::vector<PathCrossing>& crossings = human.gate->gate.crossings;
  return claim.user->speed_mps > kAtRestMps &&
         std::any_of(crossings.begin(), crossings.end(), [&](const PathCrossing& at) {
           return at.crossing->ours.lane == claim.span.lane &&
                  at.crossing->ours.to_m == claim.span.to_m;
         });
}

void look_along_piece(const Human& human, const LanePath::Piece& piece, double horizon_m,
                      const Occupancy& occupancy, Judgement& judgement) {
  const double bumper_m = human.bumper_m();
  const LaneSpan ahead{piece.span.lane, std::max(piece.span.from_m, piece.along_m(bumper_m)),
                       std::min(piece.span.to_m, piece.along_m(horizon_m))};
  occupancy.for_each_in(ahead, human.id, [&](const Occupant& occupant) {
    const double gap_m = piece.station_m(occupant.span.from_m) - bumper_m;
    if (occupant.kind == Occupant::Kind::kClaim && !heeds(human, occupant, gap_m)) return;
    // Something that only brushes the lane beside or behind the driver is not in the way.
    if (occupant.user == nullptr && gap_m < -human.body.front_overhang_m()) return;
    judgement.react_to(occupant, gap_m);
  });
  for (const Crossing& crossing : human.path.map().lanes[piece.span.lane].crossings) {
    if (crossing.ours.from_m > ahead.to_m) break;
    if (crossing.kind != CrossingKind::kDiverge || crossing.ours.to_m < ahead.from_m) continue;
    LaneSpan fork = crossing.theirs;
    fork.to_m += kTailSwingM;
    occupancy.for_each_in(fork, human.id, [&](const Occupant& occupant) {
      const double into_fork_m = occupant.span.from_m - fork.from_m;
      const double gap_m = piece.station_m(crossing.ours.from_m + into_fork_m) - bumper_m;
      if (occupant.user != nullptr && occupant.kind == Occupant::Kind::kLeader && gap_m > 0.0) {
        judgement.follow(gap_m, occupant);
      }
    });
  }
}

/// A car on the wrong side is on no lane of its own, so it goes by what is straight ahead.
void look_straight_ahead(const Human& human, std::span<const Body> bodies, Judgement& judgement) {
  const Pose bumper = human.pose.advanced(human.body.front_bumper_m);
  for (const Body& other : bodies) {
    const Vec2 local = bumper.to_local(other.centre());
    const double side_gap_m = std::abs(local.y) - human.body.width_m / 2.0 -
                              other.footprint.reach_along_m(left_of(bumper.direction));
    constexpr double kBrushM = 0.3;
    if (other.id != human.id && !other.is_above(human.body.height_m) && local.x > 0.0 &&
        side_gap_m < kBrushM) {
      judgement.avoid(local.x - other.footprint.reach_along_m(bumper.direction),
                      {{}, Occupant::Kind::kIntruder, other.id});
    }
  }
}

}  // namespace

double choose_acceleration_mps2(Human& human, const Roads& roads, const Occupancy& occupancy,
                                std::span<const Body> bodies) {
  Judgement judgement(human, human.wanted_speed_mps(roads));
  const double horizon_m = human.bumper_m() + kLeastLookAheadM + kLookAheadS * human.speed_mps;
  if (human.is_wrong_way()) look_straight_ahead(human, bodies, judgement);
  for (const LanePath::Piece& piece : human.path.pieces()) {
    if (piece.start_m > horizon_m) break;
    if (piece.end_m() >= human.bumper_m())
      look_along_piece(human, piece, horizon_m, occupancy, judgement);
  }
  if (human.gate && !human.gate->is_committed) {
    judgement.stop_within(human.gate->gate.hold_m - human.temperament.stop_short_m -
                          human.bumper_m());
  }
  if (human.plan->then == RouteEnd::kStall)
    judgement.stop_within(human.path.end_m() - human.station_m);
  if (human.order == Order::kStall) judgement.limit(-human.temperament.deceleration_mps2);
  if (human.order == Order::kBrakeHard) judgement.limit(-kHardBrakingMps2);

  human.braking_for = judgement.acceleration_mps2() < 0.0 ? judgement.cause() : std::nullopt;
  human.avoiding = judgement.avoiding();
  return judgement.acceleration_mps2();
}

}  // namespace fourway::sim
