#include "sim/emulator/serial_devices.h"

namespace fourway::sim {

namespace ioadr = hal::ioadr;

int EmulatedBoard::input(std::uint8_t channel) const {
  if (role_ == Role::kShifter)
    return channel == ioadr::kPortB ? ioadr::gear_port(linkage_->actual.gear) : 0;
  if (channel == ioadr::kSteeringSensor)
    return ioadr::SteeringSensor().count_at(degrees(linkage_->actual.steering_rad));
  if (channel != ioadr::kPortB || linkage_->run_switch == hal::RunSwitch::kDisable) return 0;
  return ioadr::kEnabled | (linkage_->run_switch == hal::RunSwitch::kRun ? ioadr::kRun : 0);
}

void EmulatedBoard::set_relays(std::uint8_t relays) {
  relays_ = relays;
  if (role_ == Role::kMain) {
    linkage_->asked.signal = ioadr::signal_of(relays);
    return;
  }
  for (const hal::Gear gear :
       {hal::Gear::kPark, hal::Gear::kReverse, hal::Gear::kNeutral, hal::Gear::kDrive}) {
    if (relays == ioadr::gear_relay(gear)) linkage_->asked.gear = gear;
  }
}

std::string EmulatedBoard::receive(std::string_view bytes, double now_s) {
  using Kind = ioadr::Request::Kind;
  buffer_ += bytes;
  std::string replies;
  while (const std::optional<ioadr::Request> request = ioadr::take_request(buffer_)) {
    has_hung_ = has_hung_ || now_s - relays_set_s_ < ioadr::kSilenceS;
    if (has_hung_) continue;
    if (request->kind == Kind::kSetRelays) {
      set_relays(request->value);
      relays_set_s_ = now_s;
    }
    was_read_ = was_read_ || request->kind == Kind::kReadInput;
    replies +=
        encode_reply(*request, request->kind == Kind::kReadInput ? input(request->value) : relays_);
  }
  return replies;
}

}  // namespace fourway::sim
