#include "tools/gui/player/dialogs.h"

#include <filesystem>
#include <utility>

#include "common/text/errors.h"
#include "tools/gui/toolkit/dialog.h"

namespace fourway::gui {

namespace fs = std::filesystem;

void SaveDialog::ask(std::string title, std::string explanation, std::string path, Save save) {
  title_ = std::move(title);
  explanation_ = std::move(explanation);
  path_ = std::move(path);
  save_ = std::move(save);
  error_.clear();
  warned_of_.clear();
  wants_to_open_ = true;
}

void SaveDialog::show() {
  if (!begin_dialog("save", std::exchange(wants_to_open_, false), title_, 560.0F)) return;
  paragraph(explanation_, kMuted, Font::kSmall);
  ImGui::Spacing();
  if (main_field("A file name", path_)) error_.clear();
  show_error(error_);
  ImGui::Spacing();
  if (confirm(warned_of_ == path_ ? "Replace" : "Save")) {
    std::error_code error;
    try {
      if (fs::is_regular_file(path_, error) && std::exchange(warned_of_, path_) != path_)
        throw OutputError("That file is there already.");
      save_(path_);
      ImGui::CloseCurrentPopup();
    } catch (const OutputError& failure) {
      error_ = failure.what();
    }
  }
  ImGui::EndPopup();
}

void DiscardDialog::ask(std::string verb, std::function<void()> go_on) {
  verb_ = std::move(verb);
  go_on_ = std::move(go_on);
  wants_to_open_ = true;
}

void DiscardDialog::show() {
  if (!begin_dialog("discard", std::exchange(wants_to_open_, false), verb_ + " without saving?",
                    460.0F))
    return;
  paragraph("What you have done in this run will be lost. To keep it, cancel and press Ctrl+S.",
            kMuted, Font::kSmall);
  ImGui::Spacing();
  if (confirm(verb_.c_str())) {
    ImGui::CloseCurrentPopup();
    go_on_();
  }
  ImGui::EndPopup();
}

void show_help(bool wants_to_open) {
  using Line = std::pair<std::string_view, std::string_view>;
  const auto column = [](std::initializer_list<Line> lines) {
    ImGui::BeginGroup();
    for (const auto& [keys, meaning] : lines) {
      label(keys, meaning.empty() ? kMuted : kSky, meaning.empty() ? Font::kSmall : Font::kStrong);
      ImGui::SameLine(126.0F);
      label(meaning);
    }
    ImGui::EndGroup();
  };
  if (!begin_dialog("help", wants_to_open, "Keys", 790.0F)) return;
  column({{"TIME", ""},
          {"Space", "Play or pause"},
          {"Comma, stop", "One tick back, one on"},
          {"←  →", "Five seconds back, five on"},
          {"Home, End", "To the start, to the latest"},
          {"-  +", "Slower, faster"},
          {"", ""},
          {"VIEW", ""},
          {"Drag", "Pan"},
          {"Wheel", "Zoom; also Page Up and Down"},
          {"F", "Follow the car"},
          {"G", "Fit the whole course"},
          {"M", "Measure with the ruler"},
          {"U", "Change the unit of speed"},
          {"F1", "This help"}});
  ImGui::SameLine(410.0F);
  column({{"PLAY", ""},
          {"1 to 7", "Choose a tool; Esc drops it"},
          {"R", "Turn what is being put down"},
          {"Delete", "Remove what is selected"},
          {"Ctrl+Z", "Undo"},
          {"T", "Take the wheel, or let go"},
          {"Arrows, WASD", "Drive; or a gamepad's left stick"},
          {"P", "The E-stop: pause our car, or let it run"},
          {"", ""},
          {"FILES", ""},
          {"Ctrl+O", "Open"},
          {"Ctrl+S", "Save the run as a log"},
          {"Ctrl+E", "Save as a scenario"},
          {"Ctrl+Q", "Quit"}});
  ImGui::Spacing();
  paragraph(
      "Whatever you do is recorded, so a saved run replays exactly. Doing something in the past "
      "replaces what came after it.",
      kMuted, Font::kSmall);
  ImGui::SetCursorPosX(ImGui::GetContentRegionMax().x - kDialogButtonWidth);
  if (choice("Close", true, kSky, kDialogButtonWidth) || was_pressed(sf::Keyboard::Escape) ||
      was_pressed(sf::Keyboard::Enter))
    ImGui::CloseCurrentPopup();
  ImGui::EndPopup();
}

}  // namespace fourway::gui
