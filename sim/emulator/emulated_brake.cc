#include <algorithm>
#include <cmath>
#include <set>

#include "hal/protocol/adc.h"
#include "sim/emulator/serial_devices.h"

namespace fourway::sim {
namespace {

namespace smart_motor = hal::smart_motor;

constexpr double kFastestTicksPerS = 96000.0;
constexpr double kAccelerationTicksPerS2 = 192000.0;
constexpr double kStepS = 0.001;
constexpr double kReleasedPressureV = 0.85;
constexpr double kFullPressureV = 4.5;
constexpr double kReleasedPotentiometerV = 4.9;
constexpr double kFullPotentiometerV = 0.49;
/// From released, a move this large is asked for only when most of the brake is wanted at once. It
/// shrinks with the travel that is left, since the car may be braking already.
constexpr std::int32_t kHardMoveTicks = 8000;
/// More polls than a calibration makes at the far end.
constexpr int kPollsToBeStarted = 10;

bool is_setting(std::string_view name) {
  return std::set<std::string_view>{"MP", "UAI", "A", "V", "LIMD", "LIML", "UCP", "UDM", "F"}
      .contains(name);
}

}  // namespace

void EmulatedBrake::run(double now_s) {
  for (time_s_ = time_s_.value_or(now_s); *time_s_ + kStepS <= now_s; *time_s_ += kStepS) {
    const double to_go = target_ticks_ - ticks_;
    const double wanted = std::copysign(
        std::min({kFastestTicksPerS, std::sqrt(2.0 * kAccelerationTicksPerS2 * std::abs(to_go)),
                  std::abs(to_go) / kStepS}),
        to_go);
    ticks_per_s_ = approach(ticks_per_s_, wanted, kAccelerationTicksPerS2 * kStepS);
    const double free_ticks = ticks_ + ticks_per_s_ * kStepS;
    ticks_ = std::clamp(free_ticks, 0.0, kTravelTicks);
    if (ticks_ == free_ticks) continue;
    latched_ |= ticks_ == 0.0 ? smart_motor::kReleasedSeen : smart_motor::kFullSeen;
    target_ticks_ = ticks_;
    ticks_per_s_ = 0.0;
  }
  linkage_->asked.brake = ticks_ / kTravelTicks;
}

std::int32_t EmulatedBrake::status() const {
  return latched_ | (std::abs(target_ticks_ - ticks_) >= 1.0 ? smart_motor::kMoving : 0) |
         (ticks_ == kTravelTicks ? smart_motor::kAtFull : 0) |
         (ticks_ == 0.0 ? smart_motor::kAtReleased : 0);
}

bool EmulatedBrake::is_started() const { return polls_when_full_ >= kPollsToBeStarted; }

std::string EmulatedBrake::carry_out(const smart_motor::Word& word, double now_s) {
  const double share = ticks_ / kTravelTicks;
  const std::optional<std::int32_t> number = smart_motor::decode_number(word.value);
  if (word.name == "RW") return smart_motor::encode_number(status());
  if (word.name == "Rc") return smart_motor::encode_number(variable_);
  if (word.name == "RP") {
    if ((latched_ & smart_motor::kReleasedSeen) != 0 && (latched_ & smart_motor::kFullSeen) != 0 &&
        !is_started())
      ++polls_when_full_;
    return smart_motor::encode_number(
        static_cast<std::int32_t>(std::lround(ticks_ - origin_ticks_)));
  }
  if (word.name == "G") {
    target_ticks_ = ticks_ + distance_ticks_;
    if (distance_ticks_ > kHardMoveTicks * (1.0 - share)) linkage_->braked_s = now_s;
  } else if (word.name == "D" && number) {
    distance_ticks_ = *number;
  } else if (word.name == "O" && number) {
    origin_ticks_ = ticks_ - *number;
  } else if (word.name == "c" && (word.value == "UAA" || word.value == "UEA")) {
    variable_ = hal::adc_count_of(word.value == "UAA"
                                      ? mix(kReleasedPressureV, kFullPressureV, share)
                                      : mix(kReleasedPotentiometerV, kFullPotentiometerV, share));
  } else if (word.name == "ZS") {
    latched_ = 0;
  } else if (word.name == "BAUD38400") {
    baud_ = smart_motor::kBaud;
  } else if (!is_setting(word.name)) {
    latched_ |= smart_motor::kSyntaxError;
  }
  return {};
}

std::string EmulatedBrake::receive(std::string_view bytes, double now_s) {
  run(now_s);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (const unsigned byte = hal::byte_at(bytes, i); byte >= smart_motor::kGlobalAddress) {
      is_addressed_ = byte == smart_motor::kGlobalAddress;
    } else if (is_addressed_) {
      buffer_ += bytes[i];
    }
  }
  std::string replies;
  while (const std::optional<std::string> line =
             hal::take_line(buffer_, smart_motor::kLongestLine)) {
    for (const smart_motor::Word& word : smart_motor::words_of(*line))
      replies += carry_out(word, now_s);
  }
  return replies;
}

}  // namespace fourway::sim
