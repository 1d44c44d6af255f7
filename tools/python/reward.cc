#include "tools/python/reward.h"

namespace fourway::tools {
namespace {

constexpr double kRewardPerM = 0.1;
/// Times the rule's weight, which for a contact is 1.
constexpr double kPenalty = 10.0;
constexpr double kFinishReward = 5.0;

}  // namespace

Standing::Standing(const Session& session)
    : route_version_(session.stack().commander().route().version),
      progress_m_(session.stack().commander().route().front_axle_m),
      is_on_lanes_(!session.stack().commander().route().path.empty()),
      limit_mps_(session.stack().briefing().driver.speed.zone_mps),
      violations_(session.referee().violations().size()) {
  const autonomy::RoutePlan& route = session.stack().commander().route();
  const autonomy::Briefing& briefing = session.stack().believed().briefing();
  if (is_on_lanes_) {
    limit_mps_ = briefing.mission.speed_limit_mps(route.path.lane_at(progress_m_));
  } else if (route.manoeuvre) {
    progress_m_ = -distance(autonomy::goal_of(*briefing.map, *route.manoeuvre).position,
                            session.stack().perception().odometry().pose.position);
  }
}

double Standing::reward_until(const Session& session) const {
  const Standing now(session);
  double reward = 0.0;
  if (now.route_version_ == route_version_ && now.is_on_lanes_ == is_on_lanes_) {
    // The position is noisy, so a step has slack, or the limit would bite well under that speed.
    constexpr double kSlackM = 0.02;
    const double most_m = limit_mps_ * kTickS + kSlackM;
    reward = kRewardPerM * std::clamp(now.progress_m_ - progress_m_, -most_m, most_m);
  }
  for (const sim::Violation& violation :
       std::span(session.referee().violations()).subspan(violations_))
    reward -= kPenalty * sim::info_of(violation.rule).weight;
  const bool has_finished =
      session.is_over() && session.referee().outcome() == sim::Outcome::kFinished;
  return reward + (has_finished ? kFinishReward : 0.0);
}

}  // namespace fourway::tools
