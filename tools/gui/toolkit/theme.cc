#include "tools/gui/toolkit/theme.h"

#include <array>
#include <filesystem>
#include <string>

namespace fourway::gui {
namespace {

struct Face {
  float points;
  bool is_bold;
};
/// In the order of `Font`.
constexpr std::array<Face, 4> kFaces{
    {{16.0F, false}, {14.0F, false}, {16.0F, true}, {30.0F, true}}};

/// Regular and bold, best first, where Debian, Fedora and Arch put them.
constexpr std::array<std::array<const char*, 2>, 5> kFamilies{{
    {"opentype/inter/Inter-Regular.otf", "opentype/inter/Inter-SemiBold.otf"},
    {"rsms-inter-fonts/Inter-Regular.ttf", "rsms-inter-fonts/Inter-SemiBold.ttf"},
    {"truetype/dejavu/DejaVuSans.ttf", "truetype/dejavu/DejaVuSans-Bold.ttf"},
    {"dejavu-sans-fonts/DejaVuSans.ttf", "dejavu-sans-fonts/DejaVuSans-Bold.ttf"},
    {"TTF/DejaVuSans.ttf", "TTF/DejaVuSans-Bold.ttf"},
}};

/// Latin, Greek and Cyrillic for users' file names, then punctuation and arrows.
constexpr std::array<ImWchar, 9> kGlyphs{0x20,   0x17F,  0x370,  0x45F, 0x2010,
                                         0x2026, 0x2190, 0x2193, 0};

std::string find_font(bool is_bold) {
  for (const auto& family : kFamilies) {
    std::string path = std::string("/usr/share/fonts/") + family[is_bold ? 1 : 0];
    std::error_code error;
    if (std::filesystem::is_regular_file(path, error)) return path;
  }
  return {};
}

void paint(std::initializer_list<ImGuiCol> parts, Colour colour) {
  for (const ImGuiCol part : parts)
    ImGui::GetStyle().Colors[part] = ImGui::ColorConvertU32ToFloat4(colour);
}

}  // namespace

ImFont* font(Font which) { return ImGui::GetIO().Fonts->Fonts[static_cast<int>(which)]; }

void load_fonts(float scale) {
  ImGuiIO& io = ImGui::GetIO();
  io.Fonts->Clear();
  for (const Face& face : kFaces) {
    ImFontConfig config;
    config.SizePixels = face.points * scale;
    config.OversampleH = 2;
    config.RasterizerMultiply = 1.1F;
    const std::string path = find_font(face.is_bold);
    if (path.empty()) {
      io.Fonts->AddFontDefault(&config);
    } else {
      io.Fonts->AddFontFromFileTTF(path.c_str(), config.SizePixels, &config, kGlyphs.data());
    }
  }
  io.FontGlobalScale = 1.0F / scale;
}

void apply_style() {
  ImGuiStyle& style = ImGui::GetStyle();
  style.WindowPadding = {14.0F, 12.0F};
  style.FramePadding = {10.0F, 6.0F};
  style.ItemSpacing = {6.0F, 6.0F};
  style.ItemInnerSpacing = {8.0F, 4.0F};
  style.FrameRounding = style.GrabRounding = style.ChildRounding = 6.0F;
  style.PopupRounding = 8.0F;
  style.WindowBorderSize = 0.0F;
  style.ScrollbarSize = 10.0F;
  // Lines from the atlas are made for one pixel to a point.
  style.AntiAliasedLinesUseTex = false;
  paint({ImGuiCol_WindowBg}, kPanel);
  paint({ImGuiCol_PopupBg}, rgb(0x1A1E25));
  paint({ImGuiCol_Text}, kText);
  paint({ImGuiCol_TextDisabled}, kMuted);
  paint({ImGuiCol_Border, ImGuiCol_Separator}, kRule);
  paint({ImGuiCol_Button, ImGuiCol_FrameBg}, kControl);
  paint({ImGuiCol_ButtonHovered, ImGuiCol_FrameBgHovered, ImGuiCol_HeaderHovered,
         ImGuiCol_ScrollbarGrab},
        rgb(0x333A47));
  paint({ImGuiCol_ButtonActive, ImGuiCol_FrameBgActive, ImGuiCol_HeaderActive}, rgb(0x414A5A));
  paint({ImGuiCol_Header, ImGuiCol_TextSelectedBg}, faded(kSky, 0.25));
  paint({ImGuiCol_CheckMark}, kSky);
  paint({ImGuiCol_ScrollbarBg}, 0);
  paint({ImGuiCol_ModalWindowDimBg}, faded(kInk, 0.6));
}

}  // namespace fourway::gui
