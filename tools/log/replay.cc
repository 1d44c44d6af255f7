#include "tools/log/replay.h"

#include "tools/log/log_format.h"
#include "tools/log/mcap_reader.h"

namespace fourway::tools {
namespace {

/// A log behind the HAL. Commands go nowhere.
class LoggedVehicle final : public hal::Vehicle {
 public:
  void load(std::string_view bytes) { log_format::decode_frame(bytes, frame_); }

  const hal::SensorFrame& read() override { return frame_; }
  void write(const hal::Command& /*command*/) override {}

 private:
  hal::SensorFrame frame_;
};

std::optional<std::string_view> first_difference(const PartHashes& ours,
                                                 const PartHashes& recorded) {
  for (std::size_t part = 0; part < ours.size(); ++part) {
    if (ours[part] != recorded[part]) return kStateParts[part];
  }
  return std::nullopt;
}

}  // namespace

std::optional<Divergence> replay_world(const Recording& recording, Session& session,
                                       const std::function<void()>& after_tick) {
  std::optional<Divergence> divergence;
  const auto compare = [&](std::string_view topic, std::string_view payload) {
    if (topic != log_format::kTickTopic) return true;
    if (session.is_over()) {
      divergence = {session.world().tick(), kStateParts.back()};
      return false;
    }
    session.catch_up(recording.inputs.interventions);
    session.step();
    after_tick();
    if (const auto part =
            first_difference(session.part_hashes(), log_format::decode_tick(payload).hashes))
      divergence = {session.world().tick(), *part};
    return !divergence;
  };
  mcap::read_file(recording.path, {{}, compare});
  if (!divergence && recording.report_json && !recording.was_stopped && !session.is_over())
    divergence = {session.world().tick(), kStateParts.back()};
  return divergence;
}

std::optional<Divergence> replay_frames(
    const Recording& recording, autonomy::Stack& stack,
    const std::function<void(const hal::SensorFrame&)>& after_tick) {
  std::optional<Divergence> divergence;
  LoggedVehicle vehicle;
  Tick tick = 0;
  const auto compare = [&](std::string_view topic, std::string_view payload) {
    if (topic == log_format::kFrameTopic) vehicle.load(payload);
    if (topic != log_format::kTickTopic) return true;
    ++tick;
    if (run_cycle(vehicle, stack) != log_format::decode_tick(payload).command)
      divergence = {tick, "command"};
    after_tick(vehicle.read());
    return !divergence;
  };
  mcap::read_file(recording.path, {{}, compare});
  return divergence;
}

}  // namespace fourway::tools
