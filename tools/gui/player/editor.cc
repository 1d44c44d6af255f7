#include "tools/gui/player/editor.h"

#include <fmt/core.h>

#include <algorithm>

#include "tools/gui/player/wheel.h"
#include "tools/gui/scene/figure_painter.h"

namespace fourway::gui {
namespace {

using Key = sf::Keyboard;
namespace act = sim::intervention;

constexpr double kPickPoints = 6.0;
constexpr double kTurnStepRad = radians(15.0);
constexpr double kSnapM = 5.0;
constexpr double kRoadblockOverhangM = 1.0;

const sim::Body* body_near(const sim::World& world, Vec2 place, double within_m) {
  const sim::Body* nearest = nullptr;
  for (const sim::Body& body : world.bodies()) {
    if (const double away_m = body.footprint.distance_m(place); away_m <= within_m) {
      within_m = away_m;
      nearest = &body;
    }
  }
  return nearest;
}

std::optional<LaneMatch> road_near(const RoadMap& map, Vec2 place) {
  std::optional<LaneMatch> nearest;
  for (const LaneMatch& match : map.lanes_near(place, kSnapM)) {
    if (map.lanes[match.lane].kind == LaneKind::kRoad &&
        (!nearest || match.at.distance_m < nearest->at.distance_m))
      nearest = match;
  }
  return nearest;
}

/// From a lane's centre line to the edge of its road on one side.
double road_edge_m(const RoadMap& map, LanePosition at, Side side) {
  constexpr int kMostLanes = 8;
  double across_m = 0.0;
  for (int lane = 0;; ++lane) {
    const LaneEdge& edge = map.lanes[at.lane].section_at(at.along_m).edge(side);
    if (!edge.neighbour || lane == kMostLanes) return across_m + edge.half_width_m;
    across_m += edge.neighbour->spacing_m;
    at = edge.neighbour->abreast;
    if (edge.neighbour->is_oncoming) side = side == Side::kLeft ? Side::kRight : Side::kLeft;
  }
}

act::Drop roadblock_at(const RoadMap& map, LanePosition at) {
  const double left_m = road_edge_m(map, at, Side::kLeft);
  const double right_m = road_edge_m(map, at, Side::kRight);
  return {sim::BodyKind::kBarrier,
          map.pose_at(at).to_world(Pose{{0.0, (left_m - right_m) / 2.0}, {0.0, 1.0}}),
          left_m + right_m + 2.0 * kRoadblockOverhangM};
}

sim::Body ghost_of(const act::Drop& drop) {
  const bool is_car = drop.kind == sim::BodyKind::kHuman;
  sim::Body body = sim::usual_obstacle(is_car ? sim::BodyKind::kParkedCar : drop.kind, drop.centre);
  body.kind = drop.kind;
  if (drop.length_m) body.footprint.half_length_m = *drop.length_m / 2.0;
  return body;
}

void attempt(const sim::Intervention& what, bool is_car, Player& player, Notices& notices) {
  if (player.intervene(what)) return;
  if (player.timeline().session().is_over())
    return notices.say("The run is over. Wind back to change it.", kAmber);
  notices.say(is_car ? "A human's car needs a lane to drive on." : "A car is in the way there.",
              kAmber);
}

void paint_ruler(Canvas& canvas, Vec2 from, Vec2 to) {
  canvas.line(from, to, kText, canvas.metres(1.5));
  for (const Vec2 end : {from, to}) canvas.disc(end, canvas.metres(3.0), kText);
  canvas.tag(mix(from, to, 0.5) + Vec2{0.0, canvas.metres(14.0)},
             fmt::format("{:.2f} m", distance(from, to)), kInk, kText);
}

}  // namespace

void Editor::show_tools(Player& player) {
  struct Entry {
    const char* title;
    Tool tool;
    Key::Key key;
    std::string_view help;
  };
  constexpr auto kEntries = std::to_array<Entry>({
      {"Select", Tool::kSelect, Key::Num1,
       "Click to see what the stack believes of a thing; drag to move it or the map (1)"},
      {"Cone", Tool::kCone, Key::Num2, "Click to drop a cone (2)"},
      {"Roadblock", Tool::kRoadblock, Key::Num3, "Click to close a road from edge to edge (3)"},
      {"Parked car", Tool::kParkedCar, Key::Num4, "Click to park a car; R turns it (4)"},
      {"Traffic", Tool::kCar, Key::Num5, "Click on a lane to add a car that drives off (5)"},
      {"Remove", Tool::kRemove, Key::Num6, "Click on a thing to take it away (6)"},
      {"Go to", Tool::kGoTo, Key::Num7,
       "Click on a lane to start a new run, from here to there (7)"},
      {"Ruler", Tool::kRuler, Key::M, "Drag to measure; the right button still moves the map (M)"},
  });
  for (const Entry& entry : kEntries) {
    if (entry.tool == Tool::kGoTo && !allows_destinations_) continue;
    if (choice(entry.title, tool_ == entry.tool) || is_command(entry.key)) {
      tool_ = entry.tool;
      turn_rad_ = 0.0;
    }
    hint(entry.help);
    ImGui::SameLine(0.0F, entry.tool == Tool::kRuler ? 14.0F : 4.0F);
  }
  ImGui::BeginDisabled(!player.timeline().can_undo());
  if (choice("Undo", false) || is_command(Key::Z, Chord::kWithCtrl)) player.undo();
  ImGui::EndDisabled();
  hint("Take back your last act, and go to just before it (Ctrl+Z)");
  ImGui::SameLine(0.0F, 4.0F);
  if (is_command(Key::Escape)) {
    tool_ = Tool::kSelect;
    selected_.reset();
    measured_.reset();
  }
  if (is_command(Key::R, Chord::kRepeating)) turn_rad_ += kTurnStepRad;
  if (selected_ && is_command(Key::Delete)) player.intervene(act::Remove{*selected_});

  const sim::Body* chosen = selected_ ? player.world().find_body(*selected_) : nullptr;
  const bool is_human = chosen != nullptr && chosen->kind == sim::BodyKind::kHuman;
  const bool is_driving = player.timeline().hand().has_value();
  if (choice(is_driving ? "Let go###wheel" : "Take the wheel###wheel", is_driving, kPink, 118.0) ||
      is_command(Key::T))
    toggle_wheel(player, is_human ? chosen->id : player.world().robot().id);
  hint("Drive the selected car, or else ours, with the arrow keys or a gamepad (T)");
}

act::Drop Editor::drop_at(const RoadMap& map, Vec2 place) const {
  const std::optional<LaneMatch> road = road_near(map, place);
  const Pose lane = road ? map.pose_at(road->position()) : Pose{place};
  const Pose turned{place, rotate(lane.direction, direction_of(turn_rad_))};
  switch (tool_) {
    case Tool::kRoadblock:
      return road && turn_rad_ == 0.0 ? roadblock_at(map, road->position())
                                      : act::Drop{sim::BodyKind::kBarrier, turned, {}};
    case Tool::kParkedCar:
      return {sim::BodyKind::kParkedCar, turned, {}};
    case Tool::kCar:
      return {sim::BodyKind::kHuman, lane, {}};
    default:
      return {sim::BodyKind::kCone, turned, {}};
  }
}

void Editor::select_or_drag(const sim::Body* under, Vec2 place, Player& player, Notices& notices) {
  if (ImGui::IsItemClicked()) {
    selected_ = hovered_;
    turn_rad_ = 0.0;
    if (under != nullptr && under->kind != sim::BodyKind::kRobot) dragged_ = *under;
  }
  if (!dragged_) return;
  const float threshold = ImGui::GetIO().MouseDragThreshold;
  const bool has_moved =
      ImGui::GetIO().MouseDragMaxDistanceSqr[ImGuiMouseButton_Left] >= threshold * threshold;
  const bool is_car = dragged_->kind == sim::BodyKind::kHuman;
  const std::optional<LaneMatch> road = road_near(*player.world().stage().map, place);
  const Pose pose =
      is_car && road
          ? player.world().stage().map->pose_at(road->position())
          : Pose{place, rotate(dragged_->footprint.centre.direction, direction_of(turn_rad_))};
  if (has_moved) {
    ghost_ = dragged_;
    ghost_->footprint.centre = pose;
  }
  if (ImGui::IsMouseDown(ImGuiMouseButton_Left)) return;
  if (has_moved) attempt(act::Move{dragged_->id, pose}, is_car, player, notices);
  dragged_.reset();
}

void Editor::measure(Vec2 place) {
  if (ImGui::IsItemClicked()) measured_ = {place, place};
  if (measured_ && ImGui::IsItemActive() && ImGui::IsMouseDown(ImGuiMouseButton_Left))
    measured_->second = place;
}

void Editor::take_pointer(const Camera& camera, Player& player, Notices& notices) {
  const Vec2 place = camera.to_world(pointer());
  const bool is_over_scene = ImGui::IsItemHovered();
  const bool picks = tool_ == Tool::kSelect || tool_ == Tool::kRemove;
  const sim::Body* under = is_over_scene && picks
                               ? body_near(player.world(), place, kPickPoints / camera.zoom)
                               : nullptr;
  hovered_ = under != nullptr ? std::optional(under->id) : std::nullopt;
  ghost_.reset();
  if (tool_ == Tool::kSelect) return select_or_drag(under, place, player, notices);
  if (tool_ == Tool::kRuler) return measure(place);

  // A press that goes on to drag the map is no click.
  const bool was_clicked = is_over_scene && ImGui::IsItemDeactivated() &&
                           ImGui::IsMouseReleased(ImGuiMouseButton_Left) &&
                           norm(from_im(ImGui::GetMouseDragDelta())) == 0.0;
  if (tool_ == Tool::kRemove) {
    if (was_clicked && hovered_) player.intervene(act::Remove{*hovered_});
  } else if (tool_ == Tool::kGoTo) {
    const RoadMap& map = *player.world().stage().map;
    const std::optional<LaneMatch> road = was_clicked ? road_near(map, place) : std::nullopt;
    if (road) destination_ = map.nearest_waypoint(road->position());
    if (was_clicked && !road) notices.say("Click on a lane, outside the junctions.", kAmber);
  } else if (is_over_scene) {
    const act::Drop drop = drop_at(*player.world().stage().map, place);
    ghost_ = ghost_of(drop);
    if (was_clicked) attempt(drop, tool_ == Tool::kCar, player, notices);
  }
}

void Editor::paint(Canvas& canvas, const Sight& sight) const {
  const auto mark = [&](const sim::Body& body, Colour colour) {
    canvas.outline(body.footprint.grown(canvas.metres(5.0)).corners(), colour, canvas.metres(1.5));
  };
  for (const Figure& figure : sight.figures) {
    if (figure.body.id == selected_) mark(figure.body, kSky);
    if (figure.body.id == hovered_)
      mark(figure.body, tool_ == Tool::kRemove ? kVermilion : faded(kText, 0.6));
  }
  if (measured_) paint_ruler(canvas, measured_->first, measured_->second);
  if (!ghost_) return;
  paint_figure(canvas, {*ghost_}, 0, false);
  mark(*ghost_, faded(kSky, 0.7));
}

}  // namespace fourway::gui
