#include "autonomy/perception/health.h"

#include "common/math/id_vector.h"
#include "hal/velodyne_geometry.h"

namespace fourway::autonomy {
namespace {

/// In the order of `Diagnostic`, in which the speeds never fall.
constexpr std::array<DiagnosticInfo, kDiagnostics> kInfo{{
    {"the actuators do not report", 0.0},
    {"the run switch does not report", 0.0},
    {"the Applanix is silent", 0.0},
    {"the Velodyne is silent", 0.0},
    {"most Velodyne packets are lost", 0.0},
    {"the steering does not move", 0.0},
    {"the position is too uncertain to keep in lane", 0.0},
    {"the brake is weak", 3.0},
    {"the Velodyne is silent, and stereo stands in", 3.5},
    {"many Velodyne packets are lost", 4.0},
    {"sensor data arrives late", 4.0},
    {"the front SICK is silent", 4.5},
    {"the rear SICK is silent", 4.5},
    {"the GPS position has jumped, and is not believed", 4.5},
    {"the position is uncertain", 4.5},
    {"the camera is silent", 7.0},
    {"the camera is blinded", 7.0},
}};

constexpr double kLateS = 0.12;
/// A real sweep is whole only after its 0.1 s, and then waits for up to a cycle.
constexpr double kLateSweepS = 0.18;
/// Fractions of a sweep that arrive.
constexpr double kBlindFraction = 0.5;
constexpr double kThinFraction = 0.85;
/// A 12 ft lane leaves the car 0.77 m on each side.
constexpr double kLostSigmaM = 0.75;
constexpr double kVagueSigmaM = 0.3;
/// A diagnostic counts for this long after its last sign, in which the tracks settle again.
constexpr Tick kRecoveryTicks = to_ticks(2.0);

/// An actuator has failed when it has not followed for this long.
constexpr Tick kDisobeyedTicks = to_ticks(0.3);
constexpr double kSteeringErrorRad = radians(1.5);
constexpr double kSteeringMovedRad = radians(0.05);
/// Much slower than the brake really is.
constexpr double kBrakeLagS = 1.5;
constexpr double kTellingBrake = 0.1;
constexpr double kWeakFraction = 0.75;
constexpr double kSoundFraction = 0.85;
/// In a picture of use, the darkest and brightest levels are further apart.
constexpr int kLeastSpreadLevels = 40;
constexpr std::size_t kSampledPixelStep = 97;

bool is_blank(const ColourImage& picture) {
  int darkest = std::numeric_limits<std::uint8_t>::max();
  int brightest = 0;
  for (std::size_t i = 0; i < picture.pixels().size(); i += kSampledPixelStep) {
    darkest = std::min<int>(darkest, picture.pixels()[i].green);
    brightest = std::max<int>(brightest, picture.pixels()[i].green);
  }
  return brightest - darkest < kLeastSpreadLevels;
}

}  // namespace

const DiagnosticInfo& info_of(Diagnostic diagnostic) { return kInfo[index_of(diagnostic)]; }

bool goes_by_stereo(const hal::SensorFrame& frame) {
  const auto works = [](const hal::Reading<hal::Picture>& camera) {
    return camera.age_s < hal::kStaleS && !is_blank(*camera.value);
  };
  return frame.velodyne.age_s >= hal::kStaleS &&
         frame.sicks[index_of(hal::SickId::kFront)].age_s < hal::kStaleS &&
         std::all_of(frame.cameras.begin(), frame.cameras.end(), works);
}

void Health::watch_steering(double asked_rad, double measured_rad) {
  const bool has_moved = std::abs(measured_rad - steering_rad_) > kSteeringMovedRad;
  if (has_moved) steering_rad_ = measured_rad;
  const bool should_move = std::abs(asked_rad - measured_rad) > kSteeringErrorRad;
  unmoved_ticks_ = should_move && !has_moved ? unmoved_ticks_ + 1 : 0;
  is_steering_stuck_ = !has_moved && (is_steering_stuck_ || unmoved_ticks_ > kDisobeyedTicks);
}

void Health::watch_brake(double asked, double measured) {
  least_brake_ = std::min(asked, mix(least_brake_, asked, kTickS / kBrakeLagS));
  most_brake_ = std::max(asked, mix(most_brake_, asked, kTickS / kBrakeLagS));
  const bool is_short = least_brake_ > kTellingBrake && measured < kWeakFraction * least_brake_;
  short_ticks_ = is_short ? short_ticks_ + 1 : 0;
  if (short_ticks_ > kDisobeyedTicks) is_brake_weak_ = true;
  if (least_brake_ > kTellingBrake && measured > kSoundFraction * most_brake_)
    is_brake_weak_ = false;
}

void Health::note(Diagnostic diagnostic, bool is_present, Tick now) {
  const std::size_t index = index_of(diagnostic);
  if (is_present) {
    counts_until_[index] = now + kRecoveryTicks;
    if (!first_noticed_[index]) first_noticed_[index] = now;
  }
  if (now < counts_until_[index] && (!gravest_ || diagnostic < *gravest_)) gravest_ = diagnostic;
}

void Health::update(const hal::SensorFrame& frame, const Localizer& localizer,
                    const hal::Command& command, Tick now) {
  if (frame.run_switch.value != hal::RunSwitch::kRun) {
    // A paused car may be in other hands, so what its actuators do says nothing about them.
    unmoved_ticks_ = short_ticks_ = 0;
    least_brake_ = 0.0;
  } else if (frame.actuators.is_new && frame.actuators.age_s < kLateS) {
    watch_steering(command.steering_rad, frame.actuators.value.steering_rad);
    watch_brake(command.brake, frame.actuators.value.brake);
  }
  const auto is_silent = [](const auto& reading) { return reading.age_s >= hal::kStaleS; };
  const auto is_late = [](const auto& reading) { return reading.is_new && reading.age_s > kLateS; };
  const double arrived_fraction =
      frame.velodyne.is_new ? hal::covered_fraction(*frame.velodyne.value) : 1.0;
  const double sigma_m = frame.navigation.value.position_sigma_m;

  gravest_.reset();
  note(Diagnostic::kActuatorsSilent, is_silent(frame.actuators), now);
  note(Diagnostic::kRunSwitchSilent, is_silent(frame.run_switch), now);
  note(Diagnostic::kApplanixSilent, is_silent(frame.navigation), now);
  const bool has_stand_in = goes_by_stereo(frame);
  note(Diagnostic::kVelodyneSilent, is_silent(frame.velodyne) && !has_stand_in, now);
  note(Diagnostic::kGoingByStereo, has_stand_in, now);
  note(Diagnostic::kVelodyneBlind, arrived_fraction < kBlindFraction, now);
  note(Diagnostic::kSteeringStuck, is_steering_stuck_, now);
  note(Diagnostic::kPositionLost, sigma_m > kLostSigmaM, now);
  note(Diagnostic::kBrakeWeak, is_brake_weak_, now);
  note(Diagnostic::kVelodyneThin,
       arrived_fraction >= kBlindFraction && arrived_fraction < kThinFraction, now);
  note(Diagnostic::kDataLate,
       (frame.velodyne.is_new && frame.velodyne.age_s > kLateSweepS) || is_late(frame.navigation) ||
           is_late(frame.actuators),
       now);
  note(Diagnostic::kFrontSickSilent, is_silent(frame.sicks[index_of(hal::SickId::kFront)]), now);
  note(Diagnostic::kRearSickSilent, is_silent(frame.sicks[index_of(hal::SickId::kRear)]), now);
  note(Diagnostic::kPositionJumped, localizer.doubts_fix(), now);
  note(Diagnostic::kPositionVague, sigma_m > kVagueSigmaM, now);
  note(Diagnostic::kCameraSilent, frame.has_camera() && is_silent(frame.camera()), now);
  note(Diagnostic::kCameraBlind, frame.camera().is_new && is_blank(*frame.camera().value), now);
}

}  // namespace fourway::autonomy
