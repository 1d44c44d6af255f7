#include "tools/cli/progress_bar.h"

#include <fmt/core.h>
#include "tools/batch/digest.h"

namespace fourway::tools {

void ProgressBar::update(std::uint64_t done) {
  constexpr std::uint64_t kWidth = 30;
  constexpr std::chrono::milliseconds kRefresh{200};
  if (start_.total == 0) return;
  const Clock::time_point now = Clock::now();
  const std::uint64_t before = std::exchange(shown_, done);
  if (done != before) changed_at_ = now;
  if (console_->is_terminal() ? now - shown_at_ < kRefresh
                              : 10 * done / start_.total == 10 * before / start_.total)
    return;
  shown_at_ = now;
  const std::uint64_t filled = kWidth * std::min(done, start_.total) / start_.total;
  std::string line =
      fmt::format("[{:<{}}] {} of {} runs", std::string(filled, '#'), kWidth, done, start_.total);
  if (done > start_.done && done < start_.total) {
    const auto left = (changed_at_ - started_) / static_cast<double>(done - start_.done) *
                          static_cast<double>(start_.total - done) -
                      (now - changed_at_);
    line +=
        fmt::format(", {} left", format_minutes(std::max<std::int64_t>(
                                     std::chrono::ceil<std::chrono::seconds>(left).count(), 0)));
  }
  console_->remark(console_->is_terminal() ? std::string(Console::kEraseLine) + line : line + "\n");
}

void ProgressBar::clear() const {
  if (console_->is_terminal()) console_->remark(Console::kEraseLine);
}

}  // namespace fourway::tools
