#include "tools/gui/panels/belief_card.h"

#include "tools/gui/toolkit/widgets.h"

namespace fourway::gui {
namespace {

// In points.
constexpr double kWidth = 310.0;
constexpr double kMargin = 14.0;
constexpr double kLineHeight = 19.0;
constexpr double kTruthX = 76.0;
constexpr double kBelievedX = 182.0;

}  // namespace

void show_belief(const Bounds& scene, const tools::Belief& belief) {
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const Vec2 corner{scene.high.x - kMargin - kWidth, scene.low.y + kMargin};
  const auto lines = static_cast<double>(2 + belief.rows.size() + belief.remarks.size());
  list.AddRectFilled(to_im(corner),
                     to_im(corner + Vec2{kWidth, lines * kLineHeight + 2.0 * kMargin}),
                     faded(kPanel, 0.92), ImGui::GetStyle().PopupRounding);
  Vec2 at = corner + Vec2{kMargin, kMargin - 3.0};
  const auto write = [&](double x, std::string_view text, Colour colour, Font face = Font::kSmall) {
    draw_text(list, at + Vec2{x, 0.0}, fitted(text, kWidth - 2.0 * kMargin - x, face), colour,
              face);
  };
  write(0.0, belief.name, kSky, Font::kStrong);
  at.y += kLineHeight + 3.0;
  write(kTruthX, "True", kMuted);
  write(kBelievedX, "Believed", kMuted);
  for (const tools::Belief::Row& row : belief.rows) {
    at.y += kLineHeight;
    write(0.0, row.title, kMuted);
    write(kTruthX, row.truth, kText);
    write(kBelievedX, row.believed.empty() ? "–" : row.believed, kYellow);
  }
  at.y += 4.0;
  for (const std::string& remark : belief.remarks) {
    at.y += kLineHeight;
    write(0.0, remark, kText);
  }
}

}  // namespace fourway::gui
