#include "tools/gui/player/player.h"

#include <chrono>

#include "tools/inputs/log_signature.h"
#include "tools/inputs/prepare.h"
#include "tools/log/recording.h"

namespace fourway::gui {
namespace {

using Clock = std::chrono::steady_clock;
/// How long a frame may spend on ticks. A seek within what has been played gets enough to be done
/// in one.
constexpr std::chrono::milliseconds kPlayingBudget{40};
constexpr std::chrono::milliseconds kSeekingBudget{250};
/// After a longer stall the run carries on, rather than rushing to catch up.
constexpr double kLongestFrameS = 0.25;

}  // namespace

void Player::step() {
  before_.assign(world().bodies().begin(), world().bodies().end());
  const bool is_new = timeline_->now() == timeline_->played();
  timeline_->step();
  if (is_new) host_->after_tick(timeline_->session());
}

void Player::advance(double elapsed_s) {
  const tools::Session& session = timeline_->session();
  const Clock::time_point start = Clock::now();
  if (target_) {
    timeline_->jump_towards(*target_);
    const auto budget = *target_ <= timeline_->played() ? kSeekingBudget : kPlayingBudget;
    while (timeline_->now() < *target_ && !session.is_over() && Clock::now() - start < budget)
      step();
    if (timeline_->now() == *target_ || session.is_over()) target_.reset();
    before_.clear();
  } else if (is_playing_) {
    due_ticks_ += std::min(elapsed_s, kLongestFrameS) * kPaces[pace_] * kTicksPerSecond;
    for (; due_ticks_ >= 1.0 && !session.is_over() && Clock::now() - start < kPlayingBudget;
         due_ticks_ -= 1.0)
      step();
    due_ticks_ = std::min(due_ticks_, 1.0);
  }
  if (session.is_over()) is_playing_ = false;
}

void Player::seek(Tick target) {
  target_ = std::clamp(target, Tick{0}, world().stage().scenario.duration);
}

void Player::set_playing(bool is_playing) {
  if (is_playing && timeline_->session().is_over()) seek(0);
  // Pausing also gives up a seek into what has not been played.
  if (!is_playing && position() > timeline_->played()) target_.reset();
  is_playing_ = is_playing;
}

bool Player::intervene(const sim::Intervention& what) {
  return !target_ && timeline_->intervene(what);
}

void Player::undo() {
  if (!timeline_->can_undo()) return;
  timeline_->undo();
  is_playing_ = false;
  target_.reset();
  before_.clear();
}

Sight Player::sight() const {
  return {&timeline_->session().stack(),
          &world().frame(),
          &timeline_->history(),
          timeline_->now(),
          figures_of(world(), before_, is_playing_ ? 1.0 - due_ticks_ : 0.0),
          &world().stage(),
          &world().traffic().lights().aspects(),
          timeline_->session().sketch()};
}

std::unique_ptr<tools::Timeline> open_timeline(const tools::RunRequest& request,
                                               Warnings& warnings) {
  if (request.scenario && tools::looks_like_log(*request.scenario)) {
    const tools::Recording recording = tools::open_recording(*request.scenario);
    if (recording.is_of_drive)
      throw InputError(located(recording.path, 0,
                               "is of a real drive, which only plays as it was: use 'fourway play' "
                               "and its name, without --screenshot or --video"));
    const tools::RunInputs inputs = tools::with_settings(recording.inputs, request.settings);
    return std::make_unique<tools::Timeline>(inputs, prepare(inputs, warnings),
                                             read_recorded_run(recording));
  }
  const tools::RunInputs inputs = gather_inputs(request, tools::Library::find());
  return std::make_unique<tools::Timeline>(inputs, prepare(inputs, warnings));
}

}  // namespace fourway::gui
