#pragma once

#include "tools/gui/player/player.h"
#include "tools/gui/toolkit/canvas.h"
#include "tools/gui/toolkit/notices.h"

namespace fourway::gui {

/// What the pointer does in the scene: selecting, dragging, dropping, removing and measuring.
class Editor {
 public:
  /// The tool buttons, with their keys.
  void show_tools(Player& player);
  /// Call straight after the scene has taken the pointer.
  void take_pointer(const Camera& camera, Player& player, Notices& notices);
  /// The selection, and a ghost of what a click would put down.
  void paint(Canvas& canvas, const Sight& sight) const;

  [[nodiscard]] bool lets_map_pan() const { return !dragged_ && tool_ != Tool::kRuler; }
  [[nodiscard]] std::optional<sim::BodyId> selected() const { return selected_; }
  /// Offers a tool for saying where to drive.
  void allow_destinations() { allows_destinations_ = true; }
  /// The waypoint that was clicked with it since the last call.
  std::optional<NodeId> take_destination() { return std::exchange(destination_, std::nullopt); }

 private:
  enum class Tool : std::uint8_t {
    kSelect,
    kCone,
    kRoadblock,
    kParkedCar,
    kCar,
    kRemove,
    kGoTo,
    kRuler
  };

  void select_or_drag(const sim::Body* under, Vec2 place, Player& player, Notices& notices);
  void measure(Vec2 place);
  [[nodiscard]] sim::intervention::Drop drop_at(const RoadMap& map, Vec2 place) const;

  Tool tool_ = Tool::kSelect;
  std::optional<sim::BodyId> selected_;
  std::optional<sim::BodyId> hovered_;
  std::optional<sim::Body> dragged_;
  std::optional<sim::Body> ghost_;
  /// The ends of the ruler.
  std::optional<std::pair<Vec2, Vec2>> measured_;
  /// How far the user has turned what is about to be put down.
  double turn_rad_ = 0.0;
  bool allows_destinations_ = false;
  std::optional<NodeId> destination_;
};

}  // namespace fourway::gui
