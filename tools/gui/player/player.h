#pragma once

#include <array>
#include <memory>

#include "tools/gui/player/play.h"
#include "tools/gui/scene/sight.h"

namespace fourway::gui {

/// Multiples of real time. The last is flat out.
inline constexpr std::array<double, 9> kPaces{0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 10.0, 30.0, kInfinity};

/// Moves a timeline along with the wall clock. It decides only when ticks happen, never what
/// happens in them.
class Player {
 public:
  static constexpr std::size_t kRealTime = 3;

  Player(std::unique_ptr<tools::Timeline> timeline, const Host& host)
      : timeline_(std::move(timeline)), host_(&host) {}

  /// Does the ticks that are due, or as many as leave the window answering.
  void advance(double elapsed_s);
  /// The present gets there over the next frames.
  void seek(Tick target);
  void set_playing(bool is_playing);
  void set_pace(std::size_t pace) { pace_ = std::min(pace, kPaces.size() - 1); }
  bool intervene(const sim::Intervention& what);
  /// Pauses just before the act that it takes back.
  void undo();

  [[nodiscard]] const tools::Timeline& timeline() const { return *timeline_; }
  [[nodiscard]] const sim::World& world() const { return timeline_->session().world(); }
  [[nodiscard]] bool is_playing() const { return is_playing_; }
  [[nodiscard]] bool is_seeking() const { return target_.has_value(); }
  /// Where the present is, or is on its way to.
  [[nodiscard]] Tick position() const { return target_.value_or(timeline_->now()); }
  [[nodiscard]] std::size_t pace() const { return pace_; }
  [[nodiscard]] Sight sight() const;
  std::unique_ptr<tools::Timeline> release() { return std::move(timeline_); }

 private:
  void step();

  std::unique_ptr<tools::Timeline> timeline_;
  const Host* host_;
  bool is_playing_ = false;
  std::size_t pace_ = kRealTime;
  std::optional<Tick> target_;
  /// How much of the next tick has gone by, and where the bodies were before the last.
  double due_ticks_ = 0.0;
  std::vector<sim::Body> before_;
};

/// Loads a scenario, a map or a log. Throws InputError.
std::unique_ptr<tools::Timeline> open_timeline(const tools::RunRequest& request,
                                               Warnings& warnings);

}  // namespace fourway::gui
