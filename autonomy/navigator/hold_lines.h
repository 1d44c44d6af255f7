#pragma once

#include "autonomy/navigator/road_machine.h"
#include "autonomy/planner/road/goal.h"

namespace fourway::autonomy {

/// The car's progress through the route's hold lines.
class HoldLines {
 public:
  HoldLines() = default;
  explicit HoldLines(const RoutePlan& route);

  /// Moves on past a line once the bumper is over it, unless a stop is still owed there.
  void update(const Situation& situation);
  /// Moves on past the next line, wherever the car is.
  void enter(const Situation& situation);
  /// The stop at the next line has been made, and it is our turn.
  void release() { is_released_ = true; }

  [[nodiscard]] const std::optional<HoldLine>& next() const { return next_; }
  [[nodiscard]] bool owes_stop(const Situation& situation) const;
  [[nodiscard]] bool is_in_junction(const RoutePlan& route) const {
    return entered_ && entered_->is_junction() && route.bumper_m < clear_m_;
  }
  /// Gives the goal its stop and its stretches to give way in.
  void fill(const Situation& situation, Goal& goal) const;

  void hash_into(Hasher& hasher) const { hasher.add(passed_m_, is_released_); }

 private:
  double passed_m_ = 0.0;
  std::optional<HoldLine> next_;
  bool is_released_ = false;
  /// The stretch beyond the last line, while the car is in it.
  std::optional<GiveWay> entered_;
  double clear_m_ = 0.0;
};

}  // namespace fourway::autonomy
