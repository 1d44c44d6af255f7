#include "tools/cli/progress_line.h"

#include <fmt/core.h>

#include "tools/report/report.h"

namespace fourway::tools {
namespace {

constexpr std::chrono::milliseconds kRefresh{100};

}  // namespace

void ProgressLine::update(const Session& session) {
  if (!is_wanted_) return;
  const Clock::time_point now = Clock::now();
  if (now - shown_at_ < kRefresh) return;
  shown_at_ = now;
  is_shown_ = true;
  const sim::World& world = session.world();
  const double pace =
      to_seconds(world.tick()) / std::chrono::duration<double>(now - started_).count();
  console_->remark(fmt::format(
      "{}{:>7}  checkpoint {}/{}  violations {}  {:.0f}x real time  {}", Console::kEraseLine,
      format_clock(world.tick()), session.referee().checkpoints_reached(),
      world.stage().mission.checkpoints.size(), session.referee().violations().size(), pace,
      autonomy::name_of(session.stack().navigator().state())));
}

void ProgressLine::clear() {
  if (is_shown_) console_->remark(Console::kEraseLine);
  is_shown_ = false;
}

}  // namespace fourway::tools
