#include "tools/run/timeline.h"

#include <algorithm>

namespace fourway::tools {

Timeline::Timeline(RunInputs inputs, Setup setup, RecordedRun recorded)
    : inputs_(std::move(inputs)),
      setup_(std::move(setup)),
      recorded_(std::move(recorded)),
      present_{Session(setup_), {}},
      snapshots_{present_} {
  present_.session.catch_up(inputs_.interventions);
}

Tick Timeline::length() const {
  return std::max(played_, static_cast<Tick>(recorded_.hashes.size()));
}

void Timeline::step() {
  Session& session = present_.session;
  if (session.is_over()) return;
  session.step();
  present_.history.add(session.stack(), session.world().robot().command);
  if (now() > played_) note_new_tick();
  session.catch_up(inputs_.interventions);
}

void Timeline::note_new_tick() {
  played_ = now();
  if (played_ % spacing_ == 0) keep_snapshot();
  if (const std::uint64_t hash = hash_of(session().referee()); hash != referee_hash_) {
    referee_hash_ = hash;
    violations_ = session().referee().violations();
  }
  checkpoint_ticks_.resize(session().referee().checkpoints_reached(), played_);
  const auto index = static_cast<std::size_t>(played_ - 1);
  if (!diverged_at_ && index < recorded_.hashes.size() &&
      recorded_.hashes[index] != session().state_hash())
    diverged_at_ = played_;
}

void Timeline::keep_snapshot() {
  snapshots_.push_back(present_);
  if (snapshots_.size() <= kMostSnapshots) return;
  std::vector<Moment> thinned;
  for (std::size_t i = 0; i < snapshots_.size(); i += 2)
    thinned.push_back(std::move(snapshots_[i]));
  snapshots_ = std::move(thinned);
  spacing_ *= 2;
}

void Timeline::restore_snapshot_before(Tick tick) {
  present_ = snapshots_[static_cast<std::size_t>(tick / spacing_)];
  present_.session.catch_up(inputs_.interventions);
}

void Timeline::jump_towards(Tick target) {
  const Tick known = std::clamp(target, Tick{0}, played_);
  if (now() > target || now() < known / spacing_ * spacing_) restore_snapshot_before(known);
}

void Timeline::seek(Tick target) {
  jump_towards(target);
  while (now() < target && !session().is_over()) step();
}

bool Timeline::intervene(const sim::Intervention& what) {
  if (session().is_over() || !sim::World(session().world()).intervene(what)) return false;
  // A drive by hand is one act, however often the controls move.
  const bool drives_on =
      std::holds_alternative<sim::intervention::Drive>(what) && hand() && now() == played_;
  if (!drives_on) undos_.push_back({inputs_.interventions, now(), edition_});
  if (undos_.size() > kMostUndos) undos_.pop_front();
  std::erase_if(inputs_.interventions, [&](const auto& later) { return later.tick > now(); });
  inputs_.interventions.push_back({now(), what});
  present_.session.catch_up(inputs_.interventions);
  edition_ = ++editions_;
  forget_future();
  return true;
}

void Timeline::undo() {
  if (undos_.empty()) return;
  Undo last = std::move(undos_.back());
  undos_.pop_back();
  inputs_.interventions = std::move(last.interventions);
  edition_ = last.edition;
  const Tick tick = std::min(last.tick, played_);
  restore_snapshot_before(tick);
  while (now() < tick) step();
  forget_future();
}

void Timeline::forget_future() {
  played_ = now();
  snapshots_.erase(snapshots_.begin() + played_ / spacing_ + 1, snapshots_.end());
  violations_ = session().referee().violations();
  referee_hash_ = hash_of(session().referee());
  checkpoint_ticks_.resize(session().referee().checkpoints_reached());
  recorded_ = {};
  diverged_at_.reset();
  if (inputs_.answers) inputs_.answers->forget_from(now());
}

std::optional<sim::intervention::Drive> Timeline::hand() const {
  for (std::size_t i = session().interventions_done(); i-- > 0;) {
    const sim::Intervention& what = inputs_.interventions[i].what;
    if (std::holds_alternative<sim::intervention::LetGo>(what)) break;
    const auto* drive = std::get_if<sim::intervention::Drive>(&what);
    if (drive == nullptr) continue;
    if (session().world().find_body(drive->body) == nullptr) break;
    return *drive;
  }
  return std::nullopt;
}

}  // namespace fourway::tools
