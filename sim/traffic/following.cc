#include "sim/traffic/following.h"
#include <algorithm>
#include "sim/traffic/sweep.h"

namespace fourway::sim {
namespace {

constexpr double kLookAheadS = 4.0;
constexpr double kLeastLookAheadM = 25.0;
/// A driver with the right of way holds its speed until stopping in time would take this much.
constexpr double kCrashAvoidanceMps2 = 2.5;
constexpr double kCrashMarginM = 1.5;
/// A car that will be out of the way this long before the driver gets there is no cause to brake.
constexpr double kClearedByS = 1.5;
/// A need to brake this much harder than it does comes as a surprise.
constexpr double kSurpriseMps2 = 1.0;
/// A driver watches the vehicle that it follows, and brakes without delay once it needs this much.
constexpr double kLastMomentMps2 = 5.5;
/// Outside its lane, a driver looks this far along its body's own way, and keeps this clear.
constexpr double kSweepAheadM = 5.0;
constexpr double kSweepAheadS = 2.0;
constexpr double kSweepMarginM = 0.25;
constexpr double kPersonMarginM = 0.7;
constexpr double kPersonAheadS = 1.5;
/// The IDM's braking has no bound as the gap closes.
constexpr double kLeastIdmMps2 = -50.0;
constexpr double kSmallestGapM = 0.01;
/// The fraction of its usual braking that a driver adds, to regain a gap that is short but safe.
constexpr double kFallingBackFraction = 0.5;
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
  Judgement(const Human& human, double free_mps2)
      : human_(&human), own_mps2_(free_mps2), lowest_mps2_(free_mps2) {}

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
        std::max(idm_mps2, enough_mps2 - kFallingBackFraction * driver.deceleration_mps2);
    const double wanted_mps2 = mix(std::max(idm_mps2, kLeastIdmMps2), calm_mps2, kCoolness);
    if (wanted_mps2 >= lowest_mps2_) return;
    lowest_mps2_ = wanted_mps2;
    cause_ = leader.body;
    is_foreseen_ = leader.kind == Occupant::Kind::kClaim ||
                   (leader.user != nullptr && enough_mps2 < -kLastMomentMps2);
  }

  /// Brakes evenly to rest at a point, where the IDM would only ever creep closer.
  void stop_within(double distance_m) {
    const double speed_mps = human_->speed_mps;
    const double needed_mps2 = square(speed_mps) / (2.0 * std::max(distance_m, kSmallestGapM));
    constexpr double kCloseEnoughM = 0.1;
    constexpr double kEarlyFraction = 0.75;
    if (distance_m < kCloseEnoughM) {
      limit(-std::max(needed_mps2, human_->temperament.deceleration_mps2));
    } else if (needed_mps2 > kEarlyFraction * human_->temperament.deceleration_mps2) {
      limit(-needed_mps2);
    }
  }

  void avoid(double gap_m, const Occupant& other) {
    const double closing_mps = std::max(human_->speed_mps - std::max(other.speed_mps, 0.0), 0.0);
    const double lost_m =
        other.kind == Occupant::Kind::kClaim ? 0.0 : closing_mps * human_->temperament.reaction_s;
    const double needed_mps2 =
        square(closing_mps) / (2.0 * std::max(gap_m - lost_m - kCrashMarginM, kSmallestGapM));
    if (human_->avoiding != other.body && needed_mps2 < kCrashAvoidanceMps2 &&
        gap_m > kCrashMarginM)
      return;
    avoiding_ = other.body;
    follow(gap_m, other);
  }

  void react_to(const Occupant& occupant, double gap_m) {
    const bool has_merged = occupant.kind == Occupant::Kind::kClaim && occupant.speed_mps > 0.0;
    if (has_merged || occupant.kind == Occupant::Kind::kLeader ||
        occupant.kind == Occupant::Kind::kReserved) {
      follow(gap_m, occupant);
    } else {
      avoid(gap_m, occupant);
    }
  }

  void limit(double acceleration_mps2) {
    own_mps2_ = std::min(own_mps2_, acceleration_mps2);
    if (acceleration_mps2 >= lowest_mps2_) return;
    lowest_mps2_ = acceleration_mps2;
    cause_.reset();
  }

  [[nodiscard]] double acceleration_mps2() const { return lowest_mps2_; }
  [[nodiscard]] double own_mps2() const { return own_mps2_; }
  [[nodiscard]] bool is_surprise() const {
    return cause_ && !is_foreseen_ &&
           lowest_mps2_ < std::min(human_->acceleration_mps2, 0.0) - kSurpriseMps2;
  }
  [[nodiscard]] std::optional<BodyId> avoiding() const { return avoiding_; }
  [[nodiscard]] std::optional<BodyId> cause() const { return cause_; }

 private:
  const Human* human_;
  /// What it would choose if there were no other road users or obstacles.
  double own_mps2_;
  double lowest_mps2_;
  std::optional<BodyId> avoiding_;
  std::optional<BodyId> cause_;
  /// No reaction time applies: the cause is a claim, which is seen early, or a leader for which
  /// braking cannot wait any longer.
  bool is_foreseen_ = false;
};

/// A claim binds a driver who can still keep out of it, and would get there before it is gone. One
/// who has set off through a gate or on a detour does not wait for another who stands.
bool heeds(const Human& human, const Occupant& claim, double gap_m) {
  const double least_m = human.avoiding == claim.body ? -kCrashMarginM : 0.0;
  if (gap_m < least_m || gap_m - kCrashMarginM > (claim.gone_in_s + kClearedByS) *
                                                     std::max(human.speed_mps, kAtRestMps))
    return false;
  const bool is_under_way = human.is_on_detour() || (human.gate && human.gate->is_committed);
  return !is_under_way || claim.user->speed_mps > kAtRestMps;
}

/// One who is on ground that another has reserved, or means to drive over, has to get off it.
bool is_on_ground_of(const Human& human, BodyId other, const Outlook& outlook) {
  bool is_on_it = false;
  const auto look = [&](const Occupant& ground, double) {
    is_on_it = is_on_it || (ground.body == other && ground.kind == Occupant::Kind::kReserved);
  };
  outlook.occupancy.for_each_on_path(human, human.tail_m(), human.bumper_m(), look);
  outlook.intentions.for_each_on_path(human, human.tail_m(), human.bumper_m(), look);
  return is_on_it;
}

bool is_in_the_way(const Human& human, const Occupant& other, double gap_m,
                   const Outlook& outlook) {
  if (other.kind == Occupant::Kind::kClaim) return heeds(human, other, gap_m);
  if (other.kind == Occupant::Kind::kReserved) return !is_on_ground_of(human, other.body, outlook);
  if (human.is_on_detour() &&
      std::count(human.detour->passed.begin(), human.detour->passed.end(), other.body) > 0)
    return false;
  // Something that only brushes the lane beside or behind the driver is not in the way.
  const bool is_beside = other.user == nullptr || human.strays ||
                         (other.user->strays && human.type == ActorType::kBicycle);
  return !is_beside || gap_m >= -human.body.front_overhang_m();
}

/// A car that has turned off still has its tail in the lane for a while.
void look_into_forks(const Human& human, double horizon_m, const Outlook& outlook,
                     Judgement& judgement) {
  const double bumper_m = human.bumper_m();
  for (const LanePath::Piece& piece : human.path.pieces()) {
    if (piece.start_m > horizon_m) break;
    if (piece.end_m() < bumper_m) continue;
    const LaneSpan ahead = piece.between(bumper_m, horizon_m);
    for (const ConflictZone& crossing : outlook.roads.forks(piece.span.lane)) {
      if (crossing.ours.from_m > ahead.to_m) break;
      if (crossing.ours.to_m < ahead.from_m) continue;
      LaneSpan fork = crossing.theirs;
      fork.to_m += kTailSwingM;
      outlook.occupancy.for_each_in(fork, human.id, [&](const Occupant& occupant) {
        const double into_fork_m = occupant.span.from_m - fork.from_m;
        const double gap_m = piece.station_m(crossing.ours.from_m + into_fork_m) - bumper_m;
        if (occupant.user != nullptr && occupant.kind == Occupant::Kind::kLeader && gap_m > 0.0)
          judgement.follow(gap_m, occupant);
      });
    }
  }
}

/// A vehicle that is out of its lane goes by what its body would meet.
void look_along_sweep(const Human& human, const Neighbours& neighbours, Judgement& judgement) {
  const double reach_m = kSweepAheadM + kSweepAheadS * human.speed_mps +
                         square(human.speed_mps) / kCrashAvoidanceMps2 / 2.0;
  const std::vector<Pose> sweep =
      sweep_of(human, human.is_on_detour() ? &*human.detour : nullptr, human.station_m + reach_m);
  for (const Body* other : neighbours.near(human.outline(), reach_m + human.body.length_m)) {
    const std::optional<double> gap_m =
        other->kind == BodyKind::kPedestrian
            ? distance_to_hit_m(human, sweep, other->swept_for(kPersonAheadS), kPersonMarginM)
            : distance_to_hit_m(human, sweep, other->footprint, kSweepMarginM);
    if (!gap_m) continue;
    const double along_mps = dot(other->velocity_mps(), human.pose.direction);
    const bool holds_its_course = human.order() == Order::kDriveHeadOn;
    judgement.react_to({{},
                        holds_its_course ? Occupant::Kind::kIntruder : Occupant::Kind::kLeader,
                        other->id,
                        along_mps},
                       *gap_m);
  }
}

void look_out(const Human& human, const Outlook& outlook, Judgement& judgement) {
  const double bumper_m = human.bumper_m();
  const double horizon_m = bumper_m + kLeastLookAheadM + kLookAheadS * human.speed_mps;
  outlook.occupancy.for_each_on_path(human, bumper_m, horizon_m,
                                     [&](const Occupant& other, double at_m) {
                                       if (is_in_the_way(human, other, at_m - bumper_m, outlook))
                                         judgement.react_to(other, at_m - bumper_m);
                                     });
  look_into_forks(human, horizon_m, outlook, judgement);
  if (human.strays || human.is_moving_over() || human.is_on_detour() ||
      human.body.length_m > kLongestCarM)
    look_along_sweep(human, outlook.neighbours, judgement);
  if (human.gate && !human.gate->is_committed)
    judgement.stop_within(human.gate->gate.hold_m - human.temperament.stop_short_m - bumper_m);
  if (human.is_on_detour() && human.detour->is_dropping_back)
    judgement.limit(-human.temperament.deceleration_mps2);
  if (human.detour && !human.detour->is_committed && !human.detour->is_at_gate) {
    const double least_m = square(human.speed_mps) / (2.0 * kCrashAvoidanceMps2);
    judgement.stop_within(std::max(human.detour->hold_m - bumper_m, least_m));
  }
}

double free_acceleration_mps2(const Human& human, const Roads& roads) {
  const Temperament& driver = human.temperament;
  if (const std::optional<double> told_mps2 = human.directions.acceleration_mps2(
          human.speed_mps, driver.acceleration_mps2, driver.deceleration_mps2))
    return *told_mps2;
  const double share =
      human.speed_mps > 0.0 ? human.speed_mps / human.wanted_speed_mps(roads) : 0.0;
  // A driver presses the pedal as on the flat until near the wanted speed, or until labouring.
  constexpr double kLabouringFraction = 0.4;
  const double pull_mps2 = std::max(driver.acceleration_mps2 + roads.gravity_mps2(human.pose),
                                    kLabouringFraction * driver.acceleration_mps2);
  return std::max(pull_mps2 * (1.0 - square(square(share))), -driver.deceleration_mps2);
}

}  // namespace

double choose_acceleration_mps2(Human& human, const Outlook& outlook) {
  human.directions.keep_meeting(human.bumper_m(), human.speed_mps,
                                human.temperament.acceleration_mps2, outlook.neighbours);
  Judgement judgement(human, free_acceleration_mps2(human, outlook.roads));
  if (!human.directions.is_careless()) look_out(human, outlook, judgement);
  if (human.then == RouteEnd::kStall) judgement.stop_within(human.path.end_m() - human.station_m);
  human.avoiding = judgement.avoiding();
  if (!judgement.is_surprise()) {
    human.reacts_at.reset();
  } else if (!human.reacts_at) {
    human.reacts_at = outlook.now + to_ticks(human.temperament.reaction_s);
  }
  if (human.reacts_at > outlook.now)
    return std::min({human.acceleration_mps2, judgement.own_mps2(), 0.0});
  human.braking_for = judgement.acceleration_mps2() < 0.0 ? judgement.cause() : std::nullopt;
  return judgement.acceleration_mps2();
}

}  // namespace fourway::sim
