#include "autonomy/navigator/hold_lines.h"

#include "autonomy/navigator/road_rules.h"

namespace fourway::autonomy {
namespace {

constexpr double kPastHoldM = 0.5;
constexpr double kGiveWayWithinM = 70.0;
constexpr double kLookAheadM = 400.0;
constexpr double kShortOfUTurnM = 0.3;

/// Having stopped once does not do for a red light.
bool asks_for_stop(const Situation& situation, const HoldLine& line, bool is_released) {
  const LineOrder order = situation.order_at(line);
  if (order == LineOrder::kWaitForGreen) return true;
  return !is_released && (order == LineOrder::kStopFirst ||
                          (!line.stop && situation.driver().strategies.always_stops_to_give_way));
}

/// At a light that cannot be read, anyone else may have green.
bool takes_turns_at(const Situation& situation, const HoldLine& line) {
  const Aspect light = line.light ? situation.aspects()[*line.light] : Aspect{LampColour::kDark};
  if (light.ball == LampColour::kUnknown) return false;
  return light.protects(line.is_far_turn) ||
         std::none_of(line.crossings.begin(), line.crossings.end(), [](const PathConflict& at) {
           return at.crossing.right_of_way == RightOfWay::kTheirs;
         });
}

std::optional<GiveWay> give_way_at(const Situation& situation, const HoldLine& line) {
  if (line.crossings.empty()) return std::nullopt;
  const bool takes_turns = takes_turns_at(situation, line);
  const CarBody& body = situation.body();
  return GiveWay{line.hold_m - body.front_overhang_m(),
                 line.clear_m + body.length_m - body.front_overhang_m(),
                 change_at(situation.map(), line) ? GiveWay::Kind::kLaneChange
                 : takes_turns                    ? GiveWay::Kind::kAllWayStop
                                                  : GiveWay::Kind::kJunction};
}

void stop_at_end(const Situation& situation, Goal& goal) {
  const RoutePlan& route = *situation.route;
  const double end_m = route.path.end_m() - situation.body().front_overhang_m();
  if (!route.manoeuvre) {
    goal.stop_by(end_m + route.run_out_m(), Reason::kEndOfRoute);
  } else if (route.manoeuvre->kind == LegKind::kUTurn) {
    goal.stop_by(end_m + kShortOfUTurnM, Reason::kManoeuvre);
  } else {
    goal.crawl_m = route.path.end_m() - kRunOutM;
  }
}

}  // namespace

HoldLines::HoldLines(const RoutePlan& route)
    : passed_m_(route.bumper_m - kHoldLineBehindM), next_(route.path.next_hold_line(passed_m_)) {}

bool HoldLines::owes_stop(const Situation& situation) const {
  return next_ && asks_for_stop(situation, *next_, is_released_);
}

void HoldLines::enter(const Situation& situation) {
  if (!next_) return;
  entered_ = give_way_at(situation, *next_);
  clear_m_ = next_->clear_m;
  passed_m_ = next_->last_start_m();
  is_released_ = false;
  next_ = situation.route->path.next_hold_line(passed_m_);
}

void HoldLines::update(const Situation& situation) {
  const RoutePlan& route = *situation.route;
  if (entered_ && route.front_axle_m > entered_->to_m) entered_.reset();
  if (next_ && !owes_stop(situation) && route.bumper_m > next_->hold_m + kPastHoldM)
    enter(situation);
  // The path grows at its end, which can add to a line's crossings or bring the next line.
  if (situation.perception->has_new_sweep()) next_ = route.path.next_hold_line(passed_m_);
}

void HoldLines::fill(const Situation& situation, Goal& goal) const {
  const RoutePlan& route = *situation.route;
  stop_at_end(situation, goal);
  goal.junction_m = next_junction_m(route.path, route.bumper_m);
  if (entered_) goal.give_ways.push_back(*entered_);
  // A light still holds a car that has only crept over its line.
  if (const std::optional<HoldLine>& lit = situation.light->line();
      lit && lit->hold_m <= passed_m_ && situation.order_at(*lit) == LineOrder::kWaitForGreen)
    return goal.stop_by(route.front_axle_m, Reason::kLight);
  bool is_released = is_released_;
  for (std::optional<HoldLine> line = next_; line && line->hold_m < route.bumper_m + kLookAheadM;
       line = route.path.next_hold_line(line->last_start_m())) {
    if (asks_for_stop(situation, *line, std::exchange(is_released, false))) {
      return goal.stop_by(line->hold_m - situation.body().front_overhang_m() -
                              situation.driver().spacing.stop_line_short_m,
                          line->light ? Reason::kLight : Reason::kStopLine);
    }
    const std::optional<GiveWay> stretch = give_way_at(situation, *line);
    if (stretch && line->hold_m < route.bumper_m + kGiveWayWithinM +
                                      square(situation.odometry().speed_mps) / (2.0 * kHaltMps2))
      goal.give_ways.push_back(*stretch);
  }
}

}  // namespace fourway::autonomy
