#include <fmt/core.h>

#include "hal/protocol/applanix.h"
#include "hal/real/capture.h"
#include "hal/real/device_clock.h"
#include "hal/real/drivers.h"

namespace fourway::hal {
namespace {

/// Group 2 is usually sent once a second.
constexpr double kOldestSigmaS = 3.0;
/// The head spins at 600 rpm unless it is set otherwise, and at 300 at the least.
constexpr double kUsualTurnS = 0.1;
constexpr double kSlowestTurnS = 0.25;

}  // namespace

void drive_velodyne(const Job& job) {
  const Wiring::Velodyne& wiring = job.wiring->velodyne;
  const std::unique_ptr<Link> link = wiring.capture
                                         ? play_capture(*wiring.capture, wiring.endpoint.port)
                                         : listen_udp(wiring.endpoint, wiring.sender);
  velodyne::SweepCutter cutter;
  DeviceClock clock;
  for (double turned_s = -kInfinity; job.goes_on();) {
    const std::string datagram = link->read(kReadTimeoutS);
    std::optional<VelodyneSweep> sweep = datagram.empty() ? std::nullopt : cutter.add(datagram);
    if (!sweep) continue;
    const std::optional<double> stamp_s = velodyne::decode_stamp_s(datagram);
    const double ended_s = stamp_s ? clock.our_time_s(*stamp_s, now_s()) : now_s();
    const double since_s = ended_s - std::exchange(turned_s, ended_s);
    const double turn_s =
        wiring.turn_s.value_or(since_s > 0.0 && since_s < kSlowestTurnS ? since_s : kUsualTurnS);
    // A sweep is dated by its middle. Each firing's time follows from its azimuth.
    const double latency_s = wiring.latency_s.value_or(turn_s / 2.0);
    auto shared = std::make_shared<const VelodyneSweep>(*std::move(sweep));
    job.report(fmt::format("{} blocks in the last sweep", shared->size()),
               [&](Notes& notes, double /*at_s*/) {
                 notes.velodyne.set(std::move(shared), ended_s - latency_s);
                 notes.velodyne_turn_s = turn_s;
                 notes.packets = cutter.counts();
                 ++notes.sweeps;
               });
  }
}

void drive_applanix(const Job& job) {
  const Wiring::Applanix& wiring = job.wiring->applanix;
  const std::unique_ptr<Link> link = wiring.capture
                                         ? play_capture(*wiring.capture, wiring.endpoint.port)
                                         : connect_tcp(wiring.endpoint);
  std::string buffer;
  Stamped<double> sigma_m;
  DeviceClock clock;
  for (double heard_s = now_s(); job.goes_on();) {
    if (!wiring.capture && now_s() - heard_s > kReconnectAfterS)
      throw DeviceError("sends no good data");
    buffer += link->read(kReadTimeoutS);
    while (const std::optional<applanix::Frame> frame = applanix::take(buffer)) {
      heard_s = now_s();
      if (const auto measured_m = applanix::decode_position_sigma_m(*frame))
        sigma_m.set(*measured_m, heard_s);
      std::optional<applanix::Solution> solution = applanix::decode_solution(*frame);
      if (!solution) continue;
      const double measured_s = clock.our_time_s(solution->time_s, heard_s);
      const std::optional<double> known_m =
          heard_s - sigma_m.measured_s < kOldestSigmaS ? sigma_m.value : wiring.position_sigma_m;
      if (solution->alignment > wiring.worst_alignment) {
        job.say_down(fmt::format("is not aligned yet (status {})", solution->alignment));
      } else if (!known_m) {
        job.say_down("sends no Group 2, and position_sigma_m is not set");
      } else {
        NavigationFix& fix = solution->fix;
        fix.position_sigma_m = *known_m;
        if (wiring.offset_m != Vec2{}) fix.place = Projection(fix.place).to_geo(wiring.offset_m);
        job.report(fmt::format("at {:.6f}, {:.6f}, to {:.2f} m", fix.place.lat_deg,
                               fix.place.lon_deg, *known_m),
                   [&](Notes& notes, double /*at_s*/) {
                     notes.navigation.set(fix, measured_s - wiring.latency_s.value_or(0.0));
                   });
      }
    }
  }
}

}  // namespace fourway::hal
