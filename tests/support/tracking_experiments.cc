#include "tests/support/tracking_experiments.h"

#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

TrackerSample sample(const tools::Session& session, const autonomy::art2007::LaneTracker& tracker,
                     double true_distance_m, double true_rate_mps) {
  return {to_seconds(session.world().tick()), true_distance_m, true_rate_mps, tracker.distance_m(),
          tracker.rate_mps()};
}

bool has_sight_of_one_car(const tools::Session& session) {
  return session.stack().perception().has_new_sweep() && session.world().bodies().size() == 2;
}

}  // namespace

std::vector<TrackerSample> track_oncoming_car() {
  std::vector<TrackerSample> samples;
  drive(request_for(
            "behaviours/follow", 1, "art2007",
            {"duration_s=11", R"(events=[{"when": {"time_s": 0}, "do": [{"action": "pause"}]}])",
             R"(cars=[{"at": "1.2.8", "route": ["1.2.10"], "speed_mps": 9}])"}),
        [&](const tools::Session& session) {
          if (!has_sight_of_one_car(session)) return;
          const sim::Body& other = session.world().bodies().back();
          const Pose axle = session.world().robot().car.pose.advanced(
              session.stack().briefing().vehicle.body.wheelbase_m);
          const double ahead_m = axle.to_local(other.footprint.front()).x;
          if (ahead_m > 0.0)
            samples.push_back(sample(
                session, session.stack().paper_road()->lane_trackers().adjacent(Side::kLeft).ahead,
                ahead_m, -other.speed_mps));
        });
  return samples;
}

PassSamples track_pass() {
  PassSamples samples;
  drive(request_for("behaviours/pass", 1, "art2007", {"events=[]"}),
        [&](const tools::Session& session) {
          if (!has_sight_of_one_car(session)) return;
          // The road runs east.
          const Box& ours = session.world().bodies().front().footprint;
          const Box& theirs = session.world().bodies().back().footprint;
          const double speed_mps = session.world().bodies().front().velocity_mps().x;
          const autonomy::art2007::ScanObservers::BothWays& trackers =
              session.stack().paper_road()->lane_trackers().own_lane();
          if (const double ahead_m = theirs.rear().x - ours.front().x; ahead_m > 0.0) {
            samples.forward.push_back(sample(session, trackers.ahead, ahead_m, -speed_mps));
          }
          if (const double behind_m = ours.rear().x - theirs.front().x; behind_m > 0.0) {
            samples.backward.push_back(sample(session, trackers.behind, behind_m, speed_mps));
          }
        });
  return samples;
}

}  // namespace fourway::test
