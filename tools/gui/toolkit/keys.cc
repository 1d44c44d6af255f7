#include "tools/gui/toolkit/keys.h"

#include <array>
#include <utility>

namespace fourway::gui {
namespace {

using Key = sf::Keyboard;
using Named = std::pair<ImGuiKey, Key::Key>;

/// Those that text fields use.
constexpr auto kEditingKeys = std::to_array<Named>({{ImGuiKey_Tab, Key::Tab},
                                                    {ImGuiKey_LeftArrow, Key::Left},
                                                    {ImGuiKey_RightArrow, Key::Right},
                                                    {ImGuiKey_UpArrow, Key::Up},
                                                    {ImGuiKey_DownArrow, Key::Down},
                                                    {ImGuiKey_PageUp, Key::PageUp},
                                                    {ImGuiKey_PageDown, Key::PageDown},
                                                    {ImGuiKey_Home, Key::Home},
                                                    {ImGuiKey_End, Key::End},
                                                    {ImGuiKey_Delete, Key::Delete},
                                                    {ImGuiKey_Backspace, Key::Backspace},
                                                    {ImGuiKey_Space, Key::Space},
                                                    {ImGuiKey_Enter, Key::Enter},
                                                    {ImGuiKey_Escape, Key::Escape},
                                                    {ImGuiKey_A, Key::A},
                                                    {ImGuiKey_C, Key::C},
                                                    {ImGuiKey_V, Key::V},
                                                    {ImGuiKey_X, Key::X},
                                                    {ImGuiKey_Y, Key::Y},
                                                    {ImGuiKey_Z, Key::Z}});

}  // namespace

#if IMGUI_VERSION_NUM < 18900

ImGuiKey imgui_key(Key::Key key) { return key; }

void set_up_keys(ImGuiIO& io) {
  for (const auto& [theirs, ours] : kEditingKeys) io.KeyMap[theirs] = ours;
}

void feed_key(ImGuiIO& io, Key::Key key, bool is_down) {
  if (key != Key::Unknown) io.KeysDown[key] = is_down;
  io.KeyCtrl = io.KeysDown[Key::LControl] || io.KeysDown[Key::RControl];
  io.KeyShift = io.KeysDown[Key::LShift] || io.KeysDown[Key::RShift];
}

#else

ImGuiKey imgui_key(Key::Key key) {
  constexpr auto kOthers = std::to_array<Named>({{ImGuiKey_F1, Key::F1},
                                                 {ImGuiKey_Comma, Key::Comma},
                                                 {ImGuiKey_Period, Key::Period},
                                                 {ImGuiKey_Equal, Key::Equal},
                                                 {ImGuiKey_Minus, Key::Hyphen},
                                                 {ImGuiKey_KeypadAdd, Key::Add},
                                                 {ImGuiKey_KeypadSubtract, Key::Subtract},
                                                 {ImGuiMod_Ctrl, Key::LControl},
                                                 {ImGuiMod_Ctrl, Key::RControl},
                                                 {ImGuiMod_Shift, Key::LShift},
                                                 {ImGuiMod_Shift, Key::RShift}});
  if (key >= Key::A && key <= Key::Z) return static_cast<ImGuiKey>(ImGuiKey_A + (key - Key::A));
  if (key >= Key::Num0 && key <= Key::Num9)
    return static_cast<ImGuiKey>(ImGuiKey_0 + (key - Key::Num0));
  for (const auto& [theirs, ours] : kEditingKeys) {
    if (ours == key) return theirs;
  }
  for (const auto& [theirs, ours] : kOthers) {
    if (ours == key) return theirs;
  }
  return ImGuiKey_None;
}

/// The bridge spreads events over frames itself.
void set_up_keys(ImGuiIO& io) { io.ConfigInputTrickleEventQueue = false; }

void feed_key(ImGuiIO& io, Key::Key key, bool is_down) { io.AddKeyEvent(imgui_key(key), is_down); }

#endif

}  // namespace fourway::gui
