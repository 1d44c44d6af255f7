#include "tools/gui/player/time_bar.h"

#include <fmt/core.h>

#include <algorithm>

#include "tools/draw/road_art.h"
#include "tools/gui/toolkit/widgets.h"
#include "tools/report/report.h"

namespace fourway::gui {
namespace {

constexpr Tick kJumpTicks = to_ticks(5.0);
constexpr float kClockWidth = 64.0F;
constexpr double kPaceWidth = 92.0;
constexpr double kNearMarkPoints = 4.0;

std::string name_of_pace(std::size_t pace) {
  return kPaces[pace] == kInfinity ? "Flat out" : fmt::format("{}×", kPaces[pace]);
}

void step_by(Player& player, Tick ticks) {
  player.set_playing(false);
  player.seek(player.position() + ticks);
}

void take_keys(Player& player) {
  if (is_command(sf::Keyboard::Space)) player.set_playing(!player.is_playing());
  if (is_command(sf::Keyboard::Period, Chord::kRepeating)) step_by(player, 1);
  if (is_command(sf::Keyboard::Comma, Chord::kRepeating)) step_by(player, -1);
  if (is_command(sf::Keyboard::Home)) player.seek(0);
  if (is_command(sf::Keyboard::End)) player.seek(player.timeline().length());
  if (is_command(sf::Keyboard::Equal) || is_command(sf::Keyboard::Add))
    player.set_pace(player.pace() + 1);
  if ((is_command(sf::Keyboard::Hyphen) || is_command(sf::Keyboard::Subtract)) && player.pace() > 0)
    player.set_pace(player.pace() - 1);
  // The arrows steer a car that is being driven.
  if (player.timeline().hand()) return;
  if (is_command(sf::Keyboard::Left, Chord::kRepeating))
    player.seek(player.position() - kJumpTicks);
  if (is_command(sf::Keyboard::Right, Chord::kRepeating))
    player.seek(player.position() + kJumpTicks);
}

void show_buttons(Player& player) {
  if (icon_button("start", Icon::kStart)) player.seek(0);
  hint("Back to the start (Home)");
  ImGui::SameLine();
  if (icon_button("back", Icon::kStepBack)) step_by(player, -1);
  hint("One tick back (comma)");
  ImGui::SameLine();
  if (icon_button("play", player.is_playing() ? Icon::kPause : Icon::kPlay, true))
    player.set_playing(!player.is_playing());
  hint("Play or pause (Space)");
  ImGui::SameLine();
  if (icon_button("step", Icon::kStep)) step_by(player, 1);
  hint("One tick on (full stop)");
  ImGui::SameLine();
  ImGui::SetNextItemWidth(kPaceWidth);
  if (ImGui::BeginCombo("##pace", name_of_pace(player.pace()).c_str(),
                        ImGuiComboFlags_HeightLarge)) {
    for (std::size_t pace = 0; pace < kPaces.size(); ++pace) {
      if (ImGui::Selectable(name_of_pace(pace).c_str(), pace == player.pace()))
        player.set_pace(pace);
    }
    ImGui::EndCombo();
  }
  hint("How fast to play (- and +)");
}

/// A whole number of minutes, with some room beyond what is known of the run.
Tick extent_for(const tools::Timeline& timeline) {
  const Tick duration = timeline.setup().stage->scenario.duration;
  const double minutes = tools::round_up_nicely(to_seconds(timeline.length()) / 60.0);
  return std::min(to_ticks(60.0 * minutes), duration);
}

std::string describe(const sim::Intervention& what) {
  // In the order of `sim::Intervention`.
  constexpr std::array<std::string_view, std::variant_size_v<sim::Intervention>> kDeeds{
      "You set the run switch", "You switched a fault",  "You dropped something",
      "You moved something",    "You removed something", "You drove",
      "You let go of the wheel"};
  return std::string(kDeeds[what.index()]);
}

/// The events on the timeline, each kind with a shape of its own.
class Marks {
 public:
  Marks(const Bounds& track, Tick extent) : track_(track), extent_(extent) {}

  [[nodiscard]] double x_of(Tick tick) const {
    return mix(track_.low.x, track_.high.x,
               std::min(static_cast<double>(tick) / static_cast<double>(extent_), 1.0));
  }

  /// Returns a description of the event under the pointer, or an empty string.
  std::string draw(ImDrawList& list, const tools::Timeline& timeline) {
    const double top = track_.low.y;
    std::size_t number = 0;
    for (const Tick tick : timeline.checkpoint_ticks()) {
      list.AddRectFilled(to_im({x_of(tick) - 0.5, top - 7.0}), to_im({x_of(tick) + 1.0, top - 2.0}),
                         kAmber);
      if (++number; is_nearest(tick))
        nearest_ = fmt::format("Checkpoint {} of the mission", number);
    }
    for (const auto& [tick, what] : timeline.inputs().interventions) {
      list.AddCircleFilled(to_im({x_of(tick), top - 6.0}), 3.0F, kPink, 10);
      if (is_nearest(tick)) nearest_ = describe(what);
    }
    for (const sim::Violation& violation : timeline.violations()) {
      const double x = x_of(violation.tick);
      list.AddTriangleFilled(to_im({x - 5.0, top - 11.0}), to_im({x + 5.0, top - 11.0}),
                             to_im({x, top - 1.0}), kVermilion);
      if (is_nearest(violation.tick))
        nearest_ = fmt::format("{}: {}", sim::info_of(violation.rule).code, violation.message);
    }
    return nearest_;
  }

 private:
  bool is_nearest(Tick tick) {
    const double away = std::abs(x_of(tick) - pointer().x);
    if (away > nearest_points_) return false;
    nearest_points_ = away;
    return true;
  }

  Bounds track_;
  Tick extent_;
  double nearest_points_ = kNearMarkPoints;
  std::string nearest_;
};

}  // namespace

void TimeBar::show_timeline(Player& player, double width) {
  const tools::Timeline& timeline = player.timeline();
  const Vec2 corner = from_im(ImGui::GetCursorScreenPos());
  ImGui::InvisibleButton("timeline", to_im({width, ImGui::GetFrameHeight()}));
  if (!ImGui::IsItemActive()) extent_ = extent_for(timeline);
  const Bounds track{corner + Vec2{7.0, 11.0}, corner + Vec2{width - 7.0, 17.0}};
  const double share = std::clamp((pointer().x - track.low.x) / track.size().x, 0.0, 1.0);
  const auto pointed = static_cast<Tick>(std::round(share * static_cast<double>(extent_)));
  if (ImGui::IsItemActive()) player.seek(pointed);

  ImDrawList& list = *ImGui::GetWindowDrawList();
  Marks marks(track, extent_);
  for (const auto& [until, colour] :
       {std::pair{extent_, kControl}, std::pair{timeline.length(), faded(kMuted, 0.45)},
        std::pair{timeline.now(), kSky}}) {
    list.AddRectFilled(to_im(track.low), to_im({marks.x_of(until), track.high.y}), colour, 3.0F);
  }
  const std::string event = marks.draw(list, timeline);
  list.AddCircleFilled(to_im({marks.x_of(player.position()), track.centre().y}), 7.0F, kText, 24);
  const std::string end = tools::format_clock(extent_);
  draw_text(list, {track.high.x - size_of(end, Font::kSmall).x, track.high.y + 6.0}, end,
            faded(kMuted, 0.7), Font::kSmall);
  hint(tools::format_clock(pointed) + (event.empty() ? "" : "  " + event));
}

void TimeBar::show(const Bounds& place, Player& player) {
  const Panel panel("time", place, {14.0, 14.0});
  take_keys(player);
  show_buttons(player);
  ImGui::SameLine(0.0F, 14.0F);
  const float clock_x = ImGui::GetCursorPosX();
  label(tools::format_clock(player.timeline().now()), kText, Font::kStrong);
  ImGui::SameLine(clock_x + kClockWidth);
  show_timeline(player, ImGui::GetContentRegionAvail().x);
}

}  // namespace fourway::gui
