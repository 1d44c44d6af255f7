#include "tools/gui/player/dialogs.h"

#include <imgui.h>
#include <imgui_stdlib.h>

#include <algorithm>
#include <charconv>
#include <filesystem>

#include "common/maps/map_file.h"
#include "common/text/errors.h"
#include "common/text/escape.h"
#include "common/text/json_reader.h"
#include "common/text/words.h"
#include "tools/gui/toolkit/widgets.h"
#include "tools/inputs/log_signature.h"
#include "tools/log/recording.h"

namespace fourway::gui {
namespace {

namespace fs = std::filesystem;

constexpr float kButtonWidth = 90.0F;

bool begin_dialog(const char* id, bool wants_to_open, std::string_view title, float width) {
  if (wants_to_open) ImGui::OpenPopup(id);
  ImGui::SetNextWindowPos(to_im(from_im(ImGui::GetIO().DisplaySize) / 2.0), ImGuiCond_Always,
                          {0.5F, 0.5F});
  ImGui::SetNextWindowSize({width, 0.0F});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {22.0F, 18.0F});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, ImGui::GetStyle().PopupRounding);
  const bool is_open =
      ImGui::BeginPopupModal(id, nullptr, ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove);
  ImGui::PopStyleVar(2);
  if (is_open) {
    label(title, kText, Font::kStrong);
    ImGui::Spacing();
  }
  return is_open;
}

bool was_pressed(ImGuiKey key) { return ImGui::IsKeyPressed(ImGui::GetKeyIndex(key)); }

/// Shows the last line of a dialog. Returns whether the user has confirmed.
bool confirm(const char* title) {
  ImGui::SetCursorPosX(ImGui::GetContentRegionMax().x - 2.0F * kButtonWidth -
                       ImGui::GetStyle().ItemSpacing.x);
  if (choice("Cancel", false, kSky, kButtonWidth) || was_pressed(ImGuiKey_Escape))
    ImGui::CloseCurrentPopup();
  ImGui::SameLine();
  return choice(title, true, kSky, kButtonWidth) || ImGui::IsKeyPressed(sf::Keyboard::Enter, false);
}

/// A line of text that has the keyboard whenever nothing else has.
bool main_field(const char* placeholder, std::string& text) {
  if (!ImGui::IsAnyItemActive() && !ImGui::IsAnyMouseDown() &&
      ImGui::IsWindowFocused(ImGuiFocusedFlags_ChildWindows))
    ImGui::SetKeyboardFocusHere();
  ImGui::SetNextItemWidth(-1.0F);
  return ImGui::InputTextWithHint("##main", placeholder, &text, ImGuiInputTextFlags_AutoSelectAll);
}

void show_error(const std::string& error) {
  constexpr std::size_t kMostLines = 4;
  const std::vector<std::string_view> lines = split(error, '\n');
  for (std::size_t i = 0; i < std::min(lines.size(), kMostLines); ++i) {
    if (!lines[i].empty()) paragraph(printable(lines[i]), kVermilion, Font::kSmall);
  }
}

bool is_map(const std::string& path) {
  if (tools::looks_like_log(path) || !fs::is_regular_file(path)) return false;
  return map_format_of(read_map_file(path).text).has_value();
}

/// The logs, scenarios and maps in the folder that `typed` names, whose names begin as it does.
std::vector<std::string> files_like(const std::string& typed) {
  constexpr std::size_t kMostLookedAt = 2000;
  const fs::path folder = fs::path(typed).parent_path();
  std::vector<std::string> paths;
  std::error_code error;
  std::size_t looked_at = 0;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, error);
       !error && entry != fs::directory_iterator() && ++looked_at < kMostLookedAt;
       entry.increment(error)) {
    const fs::path path = folder / entry->path().filename();
    const std::string ending = to_lower(path.extension().string());
    if (path.string().starts_with(typed) &&
        (path == typed || ending == ".mcap" || ending == ".json" || ending == ".rndf" ||
         ending == ".xosc" || ending == ".xodr" || ending == ".osm" || ending == ".pbf"))
      paths.push_back(path.string());
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

}  // namespace

Picker::Picker(const tools::RunRequest& request)
    : seed_(std::to_string(request.seed.value_or(1))),
      driver_(request.driver.value_or(tools::kDefaultDriver)),
      data_folder_(request.data_folder.value_or("")) {
  const tools::Library library = tools::Library::find();
  for (const std::string& name : library.scenario_names())
    shipped_.push_back({name, tools::description_of(library.scenario_path(name))});
  drivers_ = library.driver_names();
  if (std::find(drivers_.begin(), drivers_.end(), driver_) == drivers_.end())
    drivers_.push_back(driver_);
}

void Picker::ask(std::string error) {
  wants_to_open_ = true;
  error_ = std::move(error);
}

std::vector<Picker::Entry> Picker::matches() const {
  const std::string typed(trim(filter_));
  std::vector<Entry> entries;
  for (const Entry& entry : shipped_) {
    if (to_lower(entry.name + " " + entry.description).find(to_lower(typed)) != std::string::npos)
      entries.push_back(entry);
  }
  for (const std::string& path : files_like(typed)) entries.push_back({path, "A file"});
  std::stable_partition(entries.begin(), entries.end(),
                        [&](const Entry& entry) { return entry.name == typed; });
  return entries;
}

bool Picker::show_list(const std::vector<Entry>& entries) {
  constexpr double kRowHeight = 36.0;
  const std::size_t before = chosen_;
  if (was_pressed(ImGuiKey_DownArrow) && chosen_ + 1 < entries.size()) ++chosen_;
  if (was_pressed(ImGuiKey_UpArrow) && chosen_ > 0) --chosen_;
  const bool has_moved = chosen_ != before;
  bool is_confirmed = false;
  ImGui::BeginChild(
      "list", {0.0F, 8.0F * (static_cast<float>(kRowHeight) + ImGui::GetStyle().ItemSpacing.y)});
  for (std::size_t i = 0; i < entries.size(); ++i) {
    bool was_clicked = false;
    const Bounds row = list_row(static_cast<int>(i), kRowHeight, i == chosen_, was_clicked);
    if (was_clicked) chosen_ = i;
    if (has_moved && i == chosen_) ImGui::SetScrollHereY();
    if (ImGui::IsItemHovered() && ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left))
      is_confirmed = i == chosen_;
    const double width = row.size().x - 16.0;
    ImDrawList& list = *ImGui::GetWindowDrawList();
    draw_text(list, row.low + Vec2{8.0, 1.0}, fitted(entries[i].name, width, Font::kStrong), kText,
              Font::kStrong);
    draw_text(list, row.low + Vec2{8.0, 19.0}, fitted(entries[i].description, width, Font::kSmall),
              kMuted, Font::kSmall);
  }
  if (entries.empty()) label("No scenario or file matches.", kMuted);
  ImGui::EndChild();
  return is_confirmed;
}

void Picker::show_settings() {
  const auto field = [](std::string_view name, float width) {
    ImGui::AlignTextToFramePadding();
    label(name, kMuted);
    ImGui::SameLine();
    ImGui::SetNextItemWidth(width);
  };
  field("Seed", 90.0F);
  ImGui::InputText("##seed", &seed_,
                   ImGuiInputTextFlags_CharsDecimal | ImGuiInputTextFlags_AutoSelectAll);
  ImGui::SameLine(0.0F, 16.0F);
  field("Driver", 130.0F);
  if (ImGui::BeginCombo("##driver", printable(driver_).c_str())) {
    for (const std::string& driver : drivers_) {
      if (ImGui::Selectable(printable(driver).c_str(), driver == driver_)) driver_ = driver;
    }
    ImGui::EndCombo();
  }
  ImGui::SameLine(0.0F, 16.0F);
  field("Maps in", -1.0F);
  ImGui::InputTextWithHint("##data", "a folder, for darpa/…", &data_folder_);
}

tools::RunRequest Picker::request_for(const std::string& name) const {
  tools::RunRequest request;
  const bool is_shipped = std::any_of(shipped_.begin(), shipped_.end(),
                                      [&](const Entry& entry) { return entry.name == name; });
  (!is_shipped && is_map(name) ? request.map : request.scenario) = name;
  const char* const end = seed_.data() + seed_.size();
  if (const auto [stop, error] = std::from_chars(seed_.data(), end, request.seed.emplace());
      error != std::errc{} || stop != end)
    throw InputError("the seed " + quote(seed_) + " is not a whole number");
  // Left as they were, these give way to a scenario's own.
  if (request.seed == 1) request.seed.reset();
  if (driver_ != tools::kDefaultDriver) request.driver = driver_;
  if (!data_folder_.empty()) request.data_folder = data_folder_;
  return request;
}

void Picker::show(const Open& open) {
  if (!begin_dialog("picker", std::exchange(wants_to_open_, false),
                    "Open a scenario, a map or a log", 720.0F))
    return;
  if (main_field("Type to search, or give a path", filter_)) chosen_ = 0;
  const std::vector<Entry> entries = matches();
  const bool was_double_clicked = show_list(entries);
  ImGui::Spacing();
  show_settings();
  show_error(error_);
  ImGui::Spacing();
  if (confirm("Play") || was_double_clicked) {
    try {
      open(request_for(chosen_ < entries.size() ? entries[chosen_].name
                                                : std::string(trim(filter_))));
      ImGui::CloseCurrentPopup();
    } catch (const InputError& error) {
      error_ = error.what();
    }
  }
  ImGui::EndPopup();
}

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
          {"F1", "This help"}});
  ImGui::SameLine(410.0F);
  column({{"PLAY", ""},
          {"1 to 7", "Choose a tool; Esc drops it"},
          {"R", "Turn what is being put down"},
          {"Delete", "Remove what is selected"},
          {"T", "Take the wheel, or let go"},
          {"Arrows, WASD", "Drive; or a gamepad's left stick"},
          {"P", "Pause our car, or let it run"},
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
  ImGui::SetCursorPosX(ImGui::GetContentRegionMax().x - kButtonWidth);
  if (choice("Close", true, kSky, kButtonWidth) || was_pressed(ImGuiKey_Escape) ||
      was_pressed(ImGuiKey_Enter))
    ImGui::CloseCurrentPopup();
  ImGui::EndPopup();
}

}  // namespace fourway::gui
