#include <cmath>
#include <utility>

#include "sim/emulator/serial_devices.h"

namespace fourway::sim {
namespace {

namespace motor = hal::silverlode;
using motor::Code;
using motor::Reply;

constexpr double kRestartS = 0.8;

}  // namespace

std::optional<Reply> EmulatedSteering::answer(const motor::Request& request, double now_s) {
  const Reply refusal{Reply::Kind::kRefused, {static_cast<std::uint16_t>(request.code), 0}};
  switch (request.code) {
    case Code::kRestart:
      zero_rad_ = linkage_->asked.steering_rad = linkage_->actual.steering_rad;
      follows_target_ = false;
      awake_s_ = now_s + kRestartS;
      return std::nullopt;
    case Code::kStatus:
      return Reply{Reply::Kind::kData,
                   {static_cast<std::uint16_t>(request.code), motor::kDriverEnabled}};
    case Code::kReadRegister:
      if (request.arguments != std::vector<std::int32_t>{motor::kEncoder}) return refusal;
      return motor::register_reply(static_cast<std::int32_t>(std::lround(
          degrees(linkage_->actual.steering_rad - zero_rad_) * motor::kTicksPerDegree)));
    case Code::kWriteRegister:
      if (request.arguments.size() != 2) return refusal;
      if (request.arguments[0] == motor::kTarget) target_ticks_ = request.arguments[1];
      return Reply{};
    case Code::kStartProfileMove:
      follows_target_ = true;
      return Reply{};
    case Code::kEndProfileMove:
      return std::exchange(follows_target_, false) ? Reply{} : refusal;
    case Code::kKillConditions:
    case Code::kKillRecovery:
      return Reply{};
  }
  return refusal;
}

std::string EmulatedSteering::receive(std::string_view bytes, double now_s) {
  if (now_s >= awake_s_) buffer_ += bytes;
  std::string replies;
  while (const std::optional<std::string> line = hal::take_line(buffer_, motor::kLongestLine)) {
    const std::optional<motor::Request> request = motor::decode_request(*line);
    if (const std::optional<Reply> reply = request ? answer(*request, now_s) : std::nullopt)
      replies += encode(*reply);
  }
  if (follows_target_)
    linkage_->asked.steering_rad = zero_rad_ + radians(target_ticks_ / motor::kTicksPerDegree);
  return replies;
}

}  // namespace fourway::sim
