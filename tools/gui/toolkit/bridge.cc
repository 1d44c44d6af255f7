#include "tools/gui/toolkit/bridge.h"

#include <imgui.h>

#include <SFML/OpenGL.hpp>
#include <bit>
#include <cfloat>

#include <cmath>
#include <utility>
#include "common/text/errors.h"
#include "tools/gui/toolkit/keys.h"
#include "tools/gui/toolkit/theme.h"

namespace fourway::gui {
namespace {

void join_clipboard(ImGuiIO& io, std::string& held) {
  io.ClipboardUserData = &held;
  io.GetClipboardTextFn = [](void* store) {
    const std::basic_string<sf::Uint8> utf8 = sf::Clipboard::getString().toUtf8();
    return static_cast<std::string*>(store)->assign(utf8.begin(), utf8.end()).c_str();
  };
  io.SetClipboardTextFn = [](void* /*store*/, const char* text) {
    const std::string_view utf8(text);
    sf::Clipboard::setString(sf::String::fromUtf8(utf8.begin(), utf8.end()));
  };
}

bool is_press_or_release(const sf::Event& event) {
  return event.type == sf::Event::KeyPressed || event.type == sf::Event::KeyReleased ||
         event.type == sf::Event::MouseButtonPressed ||
         event.type == sf::Event::MouseButtonReleased;
}

void set_up_gl(const ImDrawData& data) {
  glMatrixMode(GL_PROJECTION);
  glLoadIdentity();
  glOrtho(0.0, data.DisplaySize.x, data.DisplaySize.y, 0.0, -1.0, 1.0);
  for (const GLenum matrix : std::initializer_list<GLenum>{GL_TEXTURE, GL_MODELVIEW}) {
    glMatrixMode(matrix);
    glLoadIdentity();
  }
  glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
  for (const GLenum feature :
       std::initializer_list<GLenum>{GL_BLEND, GL_SCISSOR_TEST, GL_TEXTURE_2D})
    glEnable(feature);
  for (const GLenum array :
       std::initializer_list<GLenum>{GL_VERTEX_ARRAY, GL_TEXTURE_COORD_ARRAY, GL_COLOR_ARRAY})
    glEnableClientState(array);
}

void draw(const ImDrawData& data, const ImDrawList& list, const ImDrawCmd& command) {
  const auto pixels = [&](float points) {
    return static_cast<GLint>(std::lround(points * data.FramebufferScale.x));
  };
  const ImVec4& clip = command.ClipRect;
  glScissor(pixels(clip.x), pixels(data.DisplaySize.y - clip.w),
            std::max(pixels(clip.z - clip.x), 0), std::max(pixels(clip.w - clip.y), 0));
  if (command.UserCallback != nullptr) {
    command.UserCallback(&list, &command);
    return set_up_gl(data);
  }
  const ImDrawVert* const first = list.VtxBuffer.Data + command.VtxOffset;
  glVertexPointer(2, GL_FLOAT, sizeof(ImDrawVert), &first->pos);
  glTexCoordPointer(2, GL_FLOAT, sizeof(ImDrawVert), &first->uv);
  glColorPointer(4, GL_UNSIGNED_BYTE, sizeof(ImDrawVert), &first->col);
  sf::Texture::bind(std::bit_cast<const sf::Texture*>(command.TextureId));
  glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(command.ElemCount), GL_UNSIGNED_SHORT,
                 list.IdxBuffer.Data + command.IdxOffset);
}

}  // namespace

Bridge::Bridge() {
  ImGui::CreateContext();
  ImGuiIO& io = ImGui::GetIO();
  io.IniFilename = nullptr;
  io.BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
  set_up_keys(io);
  join_clipboard(io, clipboard_);
  apply_style();
}

Bridge::~Bridge() { ImGui::DestroyContext(); }

void Bridge::rebuild_fonts() {
  load_fonts(scale_);
  unsigned char* pixels = nullptr;
  int width = 0;
  int height = 0;
  ImGui::GetIO().Fonts->GetTexDataAsRGBA32(&pixels, &width, &height);
  if (!atlas_.create(static_cast<unsigned>(width), static_cast<unsigned>(height)))
    throw DeviceError("the display cannot hold the fonts at this scale");
  atlas_.update(pixels);
  atlas_.setSmooth(true);
  ImGui::GetIO().Fonts->SetTexID(std::bit_cast<ImTextureID>(&atlas_));
}

void Bridge::feed(const sf::Event& event) const {
  ImGuiIO& io = ImGui::GetIO();
  const auto point_to = [&](int x, int y) {
    io.MousePos = {static_cast<float>(x) / scale_, static_cast<float>(y) / scale_};
  };
  switch (event.type) {
    case sf::Event::MouseMoved:
      return point_to(event.mouseMove.x, event.mouseMove.y);
    case sf::Event::MouseButtonPressed:
    case sf::Event::MouseButtonReleased:
      io.MouseDown[event.mouseButton.button] = event.type == sf::Event::MouseButtonPressed;
      return point_to(event.mouseButton.x, event.mouseButton.y);
    case sf::Event::MouseWheelScrolled:
      if (event.mouseWheelScroll.wheel == sf::Mouse::VerticalWheel)
        io.MouseWheel += event.mouseWheelScroll.delta;
      return;
    case sf::Event::KeyPressed:
    case sf::Event::KeyReleased:
      return feed_key(io, event.key.code, event.type == sf::Event::KeyPressed);
    case sf::Event::TextEntered:
      return io.AddInputCharacter(event.text.unicode);
    case sf::Event::LostFocus:
      return io.ClearInputKeys();
    default:
      return;
  }
}

/// Dear ImGui sees only the state at each frame, so a click quicker than a frame would be lost.
/// Each press and each release therefore gets a frame of its own, after the pointer has got there.
void Bridge::feed_events() {
  bool has_moved = false;
  while (!events_.empty()) {
    const sf::Event event = events_.front();
    if (has_moved && is_press_or_release(event)) return;
    events_.pop_front();
    feed(event);
    if (is_press_or_release(event)) return;
    has_moved = has_moved || event.type == sf::Event::MouseMoved;
  }
}

void Bridge::begin_frame(sf::Vector2u pixels, float scale, float elapsed_s) {
  if (std::exchange(scale_, scale) != scale) rebuild_fonts();
  ImGuiIO& io = ImGui::GetIO();
  io.DisplaySize = {static_cast<float>(pixels.x) / scale, static_cast<float>(pixels.y) / scale};
  io.DisplayFramebufferScale = {scale, scale};
  io.DeltaTime = std::max(elapsed_s, FLT_EPSILON);
  feed_events();
  ImGui::NewFrame();
}

void Bridge::end_frame() {
  ImGui::Render();
  const ImDrawData& data = *ImGui::GetDrawData();
  const float scale = data.FramebufferScale.x;
  glViewport(0, 0, static_cast<GLsizei>(std::lround(data.DisplaySize.x * scale)),
             static_cast<GLsizei>(std::lround(data.DisplaySize.y * scale)));
  const ImVec4 ground = ImGui::ColorConvertU32ToFloat4(kGround);
  glClearColor(ground.x, ground.y, ground.z, 1.0F);
  glClear(GL_COLOR_BUFFER_BIT);
  set_up_gl(data);
  for (int i = 0; i < data.CmdListsCount; ++i) {
    for (const ImDrawCmd& command : data.CmdLists[i]->CmdBuffer)
      draw(data, *data.CmdLists[i], command);
  }
  glDisable(GL_SCISSOR_TEST);
}

}  // namespace fourway::gui
