#pragma once

#include <string>
#include <vector>

#include "tools/gui/toolkit/widgets.h"

namespace fourway::gui {

/// Short messages over the scene, which go by themselves.
class Notices {
 public:
  void say(std::string text, Colour colour = kText) {
    constexpr double kShownS = 5.0;
    constexpr std::size_t kMostShown = 3;
    if (notices_.size() == kMostShown) notices_.erase(notices_.begin());
    notices_.push_back({std::move(text), colour, kShownS});
  }

  /// `standing` is shown above them for as long as it is given.
  void show(const Bounds& scene, std::string_view standing, Colour standing_colour) {
    Vec2 at{scene.centre().x, scene.low.y + 12.0};
    const auto line = [&](std::string_view text, Colour colour) {
      draw_tag(*ImGui::GetWindowDrawList(), at, {0.5, 0.0},
               fitted(text, scene.size().x - 60.0, Font::kBody), colour, faded(kPanel, 0.92),
               Font::kBody);
      at.y += 34.0;
    };
    if (!standing.empty()) line(standing, standing_colour);
    for (Notice& notice : notices_) {
      line(notice.text, notice.colour);
      notice.left_s -= ImGui::GetIO().DeltaTime;
    }
    std::erase_if(notices_, [](const Notice& notice) { return notice.left_s <= 0.0; });
  }

 private:
  struct Notice {
    std::string text;
    Colour colour;
    double left_s;
  };

  std::vector<Notice> notices_;
};

}  // namespace fourway::gui
