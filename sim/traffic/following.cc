#include "sim/traffic/following.h"

namespace fourway::sim {
namespace {

constexpr double kLookAheadS = 4.0;
constexpr double kLeastLookAheadM = 25.0;
/// A driver with the right of way holds its speed until stopping in time would take this much.
constexpr double kCrashAvoidanceMps2 = 2.5;
constexpr double kCrashMarginM = 1.5;
constexpr double kHardBrakingMps2 = 6.0;
constexpr double kSmallestGapM = 0.01;
constexpr double kRollingMps = 0.1;
/// A car's tail still reaches over the lane that it has turned off for this long after the split.
constexpr double kTailSwingM = 1.0;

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
  void follow(double gap_m, double leader_mps) {
    const Temperament& driver = human_->temperament;
    const double speed_mps = human_->speed_mps;
    const double closing_m = speed_mps * (speed_mps - leader_mps) /
                             (2.0 * std::sqrt(driver.acceleration_mps2 * driver.deceleration_mps2));
    const double wanted_m =
        driver.standstill_gap_m + std::max(0.0, speed_mps * driver.headway_s + closing_m);
    limit(driver.acceleration_mps2 * (1.0 - square(wanted_m / std::max(gap_m, kSmallestGapM))));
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

  void avoid(double gap_m, double other_mps, BodyId other) {
    const double closing_mps = std::max(human_->speed_mps - std::max(other_mps, 0.0), 0.0);
    const double needed_mps2 =
        square(closing_mps) / (2.0 * std::max(gap_m - kCrashMarginM, kSmallestGapM));
    if (human_->avoiding != other && needed_mps2 < kCrashAvoidanceMps2 && gap_m > kCrashMarginM)
      return;
    avoiding_ = other;
    follow(gap_m, std::max(other_mps, 0.0));
  }

  void react_to(const Occupant& occupant, double gap_m) {
    if (occupant.kind == Occupant::Kind::kLeader) {
      follow(gap_m, std::max(occupant.speed_mps, 0.0));
    } else {
      avoid(gap_m, occupant.speed_mps, occupant.body);
    }
  }

  void limit(double acceleration_mps2) { lowest_mps2_ = std::min(lowest_mps2_, acceleration_mps2); }
  [[nodiscard]] double acceleration_mps2() const { return lowest_mps2_; }
  [[nodiscard]] std::optional<BodyId> avoiding() const { return avoiding_; }

 private:
  const Human* human_;
  double free_mps2_;
  double lowest_mps2_;
  std::optional<BodyId> avoiding_;
};

void look_along_piece(const Human& human, const LanePath::Piece& piece, double horizon_m,
                      const Occupancy& occupancy, Judgement& judgement) {
  const double bumper_m = human.bumper_m();
  const LaneSpan ahead{piece.span.lane, std::max(piece.span.from_m, piece.along_m(bumper_m)),
                       std::min(piece.span.to_m, piece.along_m(horizon_m))};
  const bool is_inside_gate = human.gate && human.gate->is_committed;
  occupancy.for_each_in(ahead, human.id, [&](const Occupant& occupant) {
    const double gap_m = piece.station_m(occupant.span.from_m) - bumper_m;
    // A claim binds only those who can still keep out of it and made no claim of their own first.
    if (occupant.kind == Occupant::Kind::kClaim && (gap_m < 0.0 || is_inside_gate)) return;
    // Something that only brushes the lane beside or behind the driver is not in the way.
    if (occupant.human == nullptr && gap_m < -human.body.front_overhang_m()) return;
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
      if (occupant.human != nullptr && occupant.kind == Occupant::Kind::kLeader && gap_m > 0.0) {
        judgement.follow(gap_m, occupant.speed_mps);
      }
    });
  }
}

/// A car on the wrong side is on no lane of its own, so it goes by what is straight ahead.
void look_straight_ahead(const Human& human, std::span<const Body> robots, Judgement& judgement) {
  const Pose bumper = human.pose.advanced(human.body.front_bumper_m);
  for (const Body& robot : robots) {
    const Vec2 local = bumper.to_local(robot.centre());
    const double side_gap_m = std::abs(local.y) - human.body.width_m / 2.0 -
                              robot.footprint.reach_along_m(left_of(bumper.direction));
    constexpr double kBrushM = 0.3;
    if (local.x > 0.0 && side_gap_m < kBrushM) {
      judgement.avoid(local.x - robot.footprint.reach_along_m(bumper.direction), 0.0, robot.id);
    }
  }
}

}  // namespace

double choose_acceleration_mps2(Human& human, const Roads& roads, const Occupancy& occupancy,
                                std::span<const Body> robots) {
  Judgement judgement(human, human.wanted_speed_mps(roads));
  const double horizon_m = human.bumper_m() + kLeastLookAheadM + kLookAheadS * human.speed_mps;
  if (human.is_wrong_way()) look_straight_ahead(human, robots, judgement);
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

  const bool has_right_of_way = !human.is_wrong_way() && human.order != Order::kGoOutOfTurn;
  human.is_cut_off = judgement.avoiding() && has_right_of_way && human.speed_mps > kRollingMps &&
                     judgement.acceleration_mps2() < -kCrashAvoidanceMps2 / 2.0;
  human.avoiding = judgement.avoiding();
  return judgement.acceleration_mps2();
}

}  // namespace fourway::sim
