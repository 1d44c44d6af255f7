#include "tools/log/drive_recorder.h"

#include "common/text/errors.h"
#include "tools/log/foxglove.h"
#include "tools/log/log_format.h"

namespace fourway::tools {
namespace {

/// A minute of sweeps is 190 MB.
constexpr std::size_t kMostQueuedTicks = to_ticks(60.0);

}  // namespace

DriveRecorder::DriveRecorder(const std::string& path, const RunInputs& inputs, const RoadMap& map)
    : file_(path, inputs, map, LogFile::Source::kDrive),
      writing_(std::async(std::launch::async, [this] { write_queue(); })) {}

void DriveRecorder::write_queue() {
  while (true) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return is_closed_ || !queue_.empty(); });
    if (queue_.empty()) return;
    const auto [now, messages] = std::move(queue_.front());
    queue_.pop_front();
    lock.unlock();
    file_.add_tick(now, messages);
  }
}

void DriveRecorder::close_queue() {
  const std::scoped_lock lock(mutex_);
  is_closed_ = true;
  changed_.notify_one();
}

void DriveRecorder::warn(Tick now, std::string_view text) {
  log_writer_.note(Topic::kEvent, foxglove::event(now, foxglove::Level::kWarning, "gate", text));
}

void DriveRecorder::add_tick(Tick now, const autonomy::Stack& stack,
                             const hal::SensorFrame& frame) {
  // The thread ends early only by throwing.
  if (writing_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) writing_.get();
  log_writer_.note_cycle(now, stack, frame, hashes_of(stack, frame));
  log_writer_.note_motion(now, stack.perception().odometry().pose,
                          std::array{believed_body(stack)});
  const std::scoped_lock lock(mutex_);
  if (queue_.size() == kMostQueuedTicks) throw OutputError("the disk cannot keep up with the log");
  queue_.emplace_back(now, log_writer_.take());
  changed_.notify_one();
}

void DriveRecorder::finish(const std::string& summary) {
  close_queue();
  writing_.get();
  file_.finish({{log_format::kScorecardFile, summary}});
}

}  // namespace fourway::tools
