#include "tools/gui/player/side_bar.h"

#include <fmt/core.h>

#include "tools/gui/panels/mind_panel.h"
#include "tools/gui/panels/plots.h"
#include "tools/gui/toolkit/widgets.h"
#include "tools/report/report.h"

namespace fourway::gui {
namespace {

using Kind = sim::Fault::Kind;

struct FaultSwitch {
  const char* title;
  sim::Fault fault;
};

constexpr auto kFaultSwitches = std::to_array<FaultSwitch>({
    {"Lose 30% of Velodyne packets", {Kind::kPacketLoss, 0.3}},
    {"Ghost returns", {Kind::kGhostReturns, 0.002}},
    {"Velodyne silent", {Kind::kSilence, 0.0, sim::Device::kVelodyne}},
    {"Velodyne 0.2 s late", {Kind::kLatency, 0.0, sim::Device::kVelodyne, to_ticks(0.2)}},
    {"Front SICK silent", {Kind::kSilence, 0.0, sim::Device::kFrontSick}},
    {"Rear SICK silent", {Kind::kSilence, 0.0, sim::Device::kRearSick}},
    {"Applanix silent", {Kind::kSilence, 0.0, sim::Device::kApplanix}},
    {"No satellites: drifts 5 cm/s", {Kind::kGpsOutage, 0.0, {}, 0, 0.05, 1000.0}},
    {"GPS jumps by 2 m", {Kind::kGpsJump, 0.0, {}, 0, kInfinity, 2.0}},
    {"GPS creeps by 1 m", {Kind::kGpsBias, 0.0, {}, 0, 0.05, 1.0}},
    {"Steering stuck", {Kind::kStuckSteering}},
    {"Brake at half strength", {Kind::kWeakBrake, 0.5}},
    {"Camera silent", {Kind::kSilence, 0.0, sim::Device::kCamera}},
    {"Camera blinded", {Kind::kCameraBlinded, 0.9}},
    {"Camera turned by 5°", {.kind = Kind::kCameraMisaimed, .yaw_rad = radians(5.0)}},
});

/// Each of `count` buttons that fill a line.
double fraction_of_line(int count) {
  return (ImGui::GetContentRegionAvail().x -
          ImGui::GetStyle().ItemSpacing.x * static_cast<float>(count - 1)) /
         static_cast<float>(count);
}

/// It acts on our car alone, so it is drawn as a switch on a plate, and nothing like playback.
void show_run_switch(Player& player) {
  using hal::RunSwitch;
  const RunSwitch now = player.world().run_switch();
  const Vec2 corner = from_im(ImGui::GetCursorScreenPos());
  const Vec2 size{ImGui::GetContentRegionAvail().x, ImGui::GetFrameHeight()};
  ImGui::GetWindowDrawList()->AddRect(to_im(corner), to_im(corner + size), kAmber,
                                      ImGui::GetStyle().FrameRounding);
  ImGui::BeginGroup();
  ImGui::SetCursorScreenPos(to_im(corner + Vec2{9.0, 5.0}));
  ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {1.0F, 1.0F});
  ImGui::AlignTextToFramePadding();
  label("E-stop", kAmber, Font::kStrong);
  const auto position = [&](const char* title, RunSwitch which, std::string_view help) {
    ImGui::SameLine(0.0F, 13.0F);
    if (ImGui::RadioButton(title, now == which) && now != which)
      player.intervene(sim::intervention::SetSwitch{which});
    hint(help);
  };
  position("Run", RunSwitch::kRun, "The officials' remote switch lets our car drive (P)");
  position("Pause", RunSwitch::kPause, "Our car stops, and the world goes on (P)");
  position("Disable", RunSwitch::kDisable, "Our car stops for good, which ends the run");
  ImGui::PopStyleVar();
  ImGui::SetCursorScreenPos(to_im(corner));
  ImGui::Dummy(to_im(size));
  ImGui::EndGroup();
  if (is_command(sf::Keyboard::P))
    player.intervene(
        sim::intervention::SetSwitch{now == RunSwitch::kRun ? RunSwitch::kPause : RunSwitch::kRun});
}

void show_faults(Player& player) {
  ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {2.0F, 2.0F});
  for (const FaultSwitch& entry : kFaultSwitches) {
    bool is_on = player.world().robot().faults.is_active(sim::hand_fault_id(entry.fault));
    if (ImGui::Checkbox(entry.title, &is_on))
      player.intervene(sim::intervention::SetFault{entry.fault, is_on});
  }
  ImGui::PopStyleVar();
}

void show_totals(const sim::Verdict& verdict) {
  const auto row = [](std::string_view name, const std::string& value) {
    label(name, kMuted);
    label_at_right(value, kText, Font::kStrong);
  };
  row("Score", fmt::format("{:.1f}", verdict.score));
  row("Checkpoints",
      fmt::format("{} of {}", verdict.checkpoints_reached, verdict.checkpoints_total));
  row("Driven",
      fmt::format("{:.0f} m", verdict.distance_m) +
          (verdict.laps > 0 ? fmt::format(", {} lap{}", verdict.laps, verdict.laps == 1 ? "" : "s")
                            : ""));
}

bool show_violations(Player& player) {
  constexpr double kRowHeight = 32.0;
  const std::vector<sim::Violation>& violations = player.timeline().violations();
  label(player.timeline().diverged_at() ? "Violations, as recorded" : "Violations", kMuted);
  label_at_right(violations.empty() ? "none" : std::to_string(violations.size()),
                 violations.empty() ? kText : kVermilion, Font::kStrong);
  std::optional<Tick> chosen;
  for (std::size_t i = violations.size(); i-- > 0;) {
    const sim::Violation& violation = violations[i];
    bool was_clicked = false;
    const Bounds row =
        list_row(static_cast<int>(i), kRowHeight, violation.tick == player.position(), was_clicked);
    if (was_clicked) chosen = violation.tick;
    if (!ImGui::IsItemVisible()) continue;
    hint(violation.message + "\nClick to go there.");
    const sim::RuleInfo rule = sim::info_of(violation.rule);
    const double opacity = violation.tick > player.position() ? 0.55 : 1.0;
    const std::string clock = tools::format_clock(violation.tick);
    ImDrawList& list = *ImGui::GetWindowDrawList();
    draw_text(list, row.low, fmt::format("{}  {}", rule.code, rule.title),
              faded(kVermilion, opacity), Font::kSmall);
    draw_text(list, {row.high.x - size_of(clock, Font::kSmall).x, row.low.y}, clock,
              faded(kText, opacity), Font::kSmall);
    draw_text(list, row.low + Vec2{0.0, 16.0},
              fitted(violation.message, row.size().x, Font::kSmall), faded(kMuted, opacity),
              Font::kSmall);
  }
  if (!chosen) return false;
  player.set_playing(false);
  player.seek(*chosen);
  return true;
}

}  // namespace

bool SideBar::show(const Bounds& place, Player& player, const Sight& sight, Looks& looks) {
  const Panel panel("side", place, {16.0, 12.0});
  show_mind(sight, looks.speed_unit, player.world().robot().hand ? "you have the wheel" : "");
  show_run_switch(player);
  ImGui::Spacing();
  show_plots(sight, tools::kSpeedUnits[looks.speed_unit]);
  ImGui::Spacing();

  const double width = fraction_of_line(3);
  for (const auto& [title, tab] :
       {std::pair{"Score", Tab::kScore}, std::pair{"Layers", Tab::kLayerList},
        std::pair{"Faults", Tab::kFaults}}) {
    if (tab != Tab::kScore) ImGui::SameLine();
    if (choice(title, tab_ == tab, kSky, width)) tab_ = tab;
  }
  ImGui::Spacing();
  ImGui::BeginChild(static_cast<ImGuiID>(tab_) + 1);
  bool has_jumped = false;
  if (tab_ == Tab::kLayerList) show_layers(looks.layers);
  if (tab_ == Tab::kFaults) show_faults(player);
  if (tab_ == Tab::kScore) {
    show_totals(player.timeline().session().verdict());
    has_jumped = show_violations(player);
  }
  ImGui::EndChild();
  return has_jumped;
}

}  // namespace fourway::gui
