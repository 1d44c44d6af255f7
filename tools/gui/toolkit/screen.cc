#include "tools/gui/toolkit/screen.h"

#include <algorithm>
#include <cmath>

#include "common/text/errors.h"
#include "tools/gui/toolkit/bridge.h"
#include "tools/gui/toolkit/display.h"

namespace fourway::gui {
namespace {

constexpr std::array<unsigned, 2> kPictureSize{1280, 720};
constexpr double kFractionOfDesktop = 0.85;
/// The panels need this many points, and look best with about this height.
constexpr double kLeastWidth = 1200.0;
constexpr double kLeastHeight = 680.0;
constexpr double kBestHeight = 860.0;
constexpr unsigned kFramesPerSecond = 60;
/// A view at rest is drawn for this long after each event, and then only at this interval.
constexpr float kSettleS = 0.3F;
constexpr float kRestingS = 0.25F;
constexpr int kNapMs = 10;

/// In eighths, so that dragging the window's corner does not rebuild the fonts all the time.
float scale_for(const Looks& looks, sf::Vector2u pixels, double display_scale) {
  const double wanted =
      looks.scale.value_or(std::max({1.0, display_scale, pixels.y / kBestHeight}));
  const double fitting = std::min({wanted, pixels.x / kLeastWidth, pixels.y / kLeastHeight});
  return static_cast<float>(std::max(std::floor(fitting * 8.0) / 8.0, 0.25));
}

sf::VideoMode window_mode(const Looks& looks, const Desktop& desktop) {
  if (looks.size) return {(*looks.size)[0], (*looks.size)[1]};

  const auto extent = [](unsigned whole, unsigned least) {
    return std::min(whole, std::max(least, static_cast<unsigned>(whole * kFractionOfDesktop)));
  };
  const unsigned height = extent(desktop.height, kPictureSize[1]);
  // A desktop may span several monitors.
  return {std::min(extent(desktop.width, kPictureSize[0]), height * 16 / 9), height};
}

}  // namespace

void show_window(const Looks& looks, const DrawFrame& draw) {
  const Desktop desktop = check_display();
  sf::RenderWindow window(window_mode(looks, desktop), "Fourway");
  const sf::Vector2i room =
      sf::Vector2i(sf::Vector2u(desktop.width, desktop.height)) - sf::Vector2i(window.getSize());
  if (window.getPosition().x > room.x || window.getPosition().y > room.y)
    window.setPosition({std::max(room.x / 2, 0), std::max(room.y / 2, 0)});
  window.setFramerateLimit(kFramesPerSecond);
  window.setKeyRepeatEnabled(false);
  Bridge bridge;
  sf::Clock since_frame;
  sf::Clock since_event;
  FrameResult last;
  while (!last.wants_to_close) {
    for (sf::Event event{}; window.pollEvent(event);) {
      if (event.type == sf::Event::Closed) {
        if (!last.ask_to_close) return;
        last.ask_to_close();
        since_event.restart();
      }
      bridge.take(event);
    }
    if (bridge.has_events() || last.is_busy) since_event.restart();
    if (since_event.getElapsedTime().asSeconds() > kSettleS &&
        since_frame.getElapsedTime().asSeconds() < kRestingS) {
      sf::sleep(sf::milliseconds(kNapMs));
      continue;
    }
    bridge.begin_frame(window.getSize(), scale_for(looks, window.getSize(), desktop.scale),
                       since_frame.restart().asSeconds());
    const FrameResult frame = draw();
    Bridge::end_frame();
    window.display();
    if (frame.title != last.title)
      window.setTitle(sf::String::fromUtf8(frame.title.begin(), frame.title.end()));
    last = frame;
  }
}

void draw_off_screen(const Looks& looks, const DrawFrame& draw, const TakePicture& take) {
  // Dear ImGui lays some things out from their sizes in the frame before.
  constexpr int kFramesToSettle = 2;
  check_display();
  const auto [width, height] = looks.size.value_or(kPictureSize);
  sf::RenderTexture target;
  if (!target.create(width, height))
    throw DeviceError("the display cannot draw a picture of that size");
  Bridge bridge;
  for (int frame = 0;; ++frame) {
    bridge.begin_frame(target.getSize(), scale_for(looks, target.getSize(), 1.0), 1.0F);
    draw();
    if (!target.setActive()) throw DeviceError("the display cannot draw off screen");
    Bridge::end_frame();
    target.display();
    if (frame < kFramesToSettle) continue;
    const sf::Image image = target.getTexture().copyToImage();
    if (!take({image.getPixelsPtr(), std::size_t{4} * width * height}, width)) return;
  }
}

}  // namespace fourway::gui
