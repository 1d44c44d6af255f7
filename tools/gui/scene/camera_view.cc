#include "tools/gui/scene/camera_view.h"

#include <SFML/Graphics/Texture.hpp>
#include <bit>

#include "tools/gui/scene/light_painter.h"

namespace fourway::gui {
namespace {

constexpr double kLanesWithinM = 60.0;
constexpr double kWidthFraction = 0.42;
constexpr double kInsetPoints = 14.0;

/// Calls `draw` with the two ends of each mark, and its colour.
template <typename Draw>
void for_each_mark(const autonomy::Stack& stack, Draw draw) {
  const std::optional<autonomy::RoadSighting>& road = stack.perception().road();
  if (!road) return;
  for (const auto& [marks, colour] :
       {std::pair{&road->marks, kPink}, {&stack.believed().matched(), kGreen}}) {
    for (const autonomy::RoadMark& mark : *marks)
      draw(mark.middle.ahead(-mark.length_m / 2.0), mark.middle.ahead(mark.length_m / 2.0), colour);
  }
}

/// Where a place on the ground shows in the picture.
std::optional<Vec2> pixel_of(const Sight& sight, Vec2 place) {
  const autonomy::Perception& perception = sight.stack->perception();
  const autonomy::Odometry own = perception.localizer().before(sight.frame->camera().age_s);
  const Vec2 local = own.pose.to_local(place);
  const double height_m = -perception.ground().height_above_m(own.frame(), {local.x, local.y, 0.0});
  return sight.stack->briefing().vehicle.cameras.forward.pixel_of({local.x, local.y, height_m});
}

}  // namespace

void paint_believed_lanes(Canvas& canvas, const Sight& sight) {
  if (!sight.frame->has_camera() &&
      (sight.stage == nullptr || sight.stage->map.get() == &sight.map()))
    return;
  for (const Lane& lane : sight.map().lanes) {
    for (std::size_t i = 0; lane.kind == LaneKind::kRoad && i + 1 < lane.centre.size(); ++i) {
      const double nearness =
          1.0 - distance(lane.centre.points()[i], sight.our_place()) / kLanesWithinM;
      if (nearness <= 0.0) continue;
      for (const Side side : {Side::kLeft, Side::kRight})
        canvas.line(lane.edge_point(i, side), lane.edge_point(i + 1, side),
                    faded(kSky, std::min(3.0 * nearness, 0.8)), canvas.metres(1.0));
    }
  }
  for_each_mark(*sight.stack, [&](Vec2 from, Vec2 to, Colour colour) {
    canvas.line(from, to, colour, canvas.metres(2.0));
  });
}

void CameraView::load(const hal::Picture& picture) {
  if (std::exchange(loaded_, picture) == picture) return;
  std::vector<std::uint8_t> rgba;
  for (const Rgb pixel : picture->pixels())
    rgba.insert(rgba.end(), {pixel.red, pixel.green, pixel.blue, UINT8_MAX});
  if (!texture_) texture_ = std::make_shared<sf::Texture>();
  if (!texture_->create(static_cast<unsigned>(picture->width()),
                        static_cast<unsigned>(picture->height())))
    return;
  texture_->setSmooth(true);
  texture_->update(rgba.data());
}

void CameraView::paint(Canvas& canvas, const Sight& sight) {
  const hal::Reading<hal::Picture>& camera = sight.frame->camera();
  if (!camera.value || camera.age_s >= hal::kStaleS) return;
  load(camera.value);
  const Bounds& screen = canvas.camera().screen;
  const double scale = kWidthFraction * screen.size().x / camera.value->width();
  const Vec2 size = Vec2{static_cast<double>(camera.value->width()),
                         static_cast<double>(camera.value->height())} *
                    scale;
  const Vec2 corner = screen.low + Vec2{kInsetPoints, kInsetPoints};
  ImDrawList& list = canvas.list();
  list.AddImage(std::bit_cast<ImTextureID>(texture_.get()), to_im(corner), to_im(corner + size));
  list.PushClipRect(to_im(corner), to_im(corner + size), true);
  for_each_mark(*sight.stack, [&](Vec2 from, Vec2 to, Colour colour) {
    const std::optional<Vec2> start = pixel_of(sight, from);
    const std::optional<Vec2> end = pixel_of(sight, to);
    if (start && end)
      list.AddLine(to_im(corner + *start * scale), to_im(corner + *end * scale), colour, 1.5F);
  });
  for (const auto& [window_px, aspect] : sight.stack->perception().lights().sightings()) {
    list.AddRect(to_im(corner + window_px.low * scale), to_im(corner + window_px.high * scale),
                 colour_of(aspect.ball));
  }
  list.PopClipRect();
  list.AddRect(to_im(corner), to_im(corner + size), kPanel, 0.0F, ImDrawFlags_None, 2.0F);
}

}  // namespace fourway::gui
