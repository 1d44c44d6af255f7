#pragma once

#include <SFML/Graphics.hpp>
#include <deque>

namespace fourway::gui {

/// Joins Dear ImGui to SFML: events in, triangles out. There can be one at a time, and it needs an
/// OpenGL context. Dear ImGui sees points, each of `scale` pixels.
class Bridge {
 public:
  Bridge();
  Bridge(const Bridge&) = delete;
  Bridge(Bridge&&) = delete;
  Bridge& operator=(const Bridge&) = delete;
  Bridge& operator=(Bridge&&) = delete;
  ~Bridge();

  void take(const sf::Event& event) { events_.push_back(event); }
  [[nodiscard]] bool has_events() const { return !events_.empty(); }
  void begin_frame(sf::Vector2u pixels, float scale, float elapsed_s);
  /// Draws into the active OpenGL target.
  static void end_frame();

 private:
  void rebuild_fonts();
  void feed_events();
  void feed(const sf::Event& event) const;

  std::deque<sf::Event> events_;
  sf::Texture atlas_;
  float scale_ = 0.0F;
  std::string clipboard_;
};

}  // namespace fourway::gui
