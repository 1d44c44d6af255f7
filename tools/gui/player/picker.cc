#include "tools/gui/player/picker.h"

#include <imgui.h>
#include <imgui_stdlib.h>

#include <algorithm>
#include <charconv>
#include <filesystem>

#include "common/maps/map_file.h"
#include "common/text/errors.h"
#include "common/text/escape.h"
#include "common/text/words.h"
#include "tools/gui/toolkit/dialog.h"
#include "tools/inputs/log_signature.h"

namespace fourway::gui {
namespace {

namespace fs = std::filesystem;

bool is_map(const std::string& path) {
  std::error_code error;
  if (tools::looks_like_log(path) || !fs::is_regular_file(path, error)) return false;
  return map_format_of(read_map_file(path).text).has_value();
}

bool can_be_played(const fs::path& path) {
  const std::string ending = to_lower(path.extension().string());
  return ending == ".mcap" || ending == ".json" || ending == ".rndf" || ending == ".xosc" ||
         ending == ".xodr" || ending == ".osm" || ending == ".pbf";
}

/// The folders, and then the logs, scenarios and maps, whose paths begin as `typed` does. A
/// folder's ends in a slash. Hidden ones are left out until their dot is typed.
std::vector<std::string> paths_like(const fs::path& typed) {
  constexpr std::size_t kMostLookedAt = 2000;
  const fs::path folder = typed.parent_path();
  const std::string start = typed.filename().string();
  std::vector<std::string> paths;
  std::error_code error;
  std::size_t looked_at = 0;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, error);
       !error && entry != fs::directory_iterator() && ++looked_at < kMostLookedAt;
       entry.increment(error)) {
    const std::string name = entry->path().filename().string();
    if (!name.starts_with(start) || (start.empty() && name.starts_with('.'))) continue;
    std::error_code unreadable;
    if (entry->is_directory(unreadable)) {
      paths.push_back((folder / name / "").string());
    } else if (name == start || can_be_played(name)) {
      paths.push_back((folder / name).string());
    }
  }
  std::sort(paths.begin(), paths.end());
  std::stable_partition(paths.begin(), paths.end(),
                        [](const std::string& path) { return path.ends_with('/'); });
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
  const fs::path path = fs::path(folder_.value_or("")) / typed;
  std::vector<Entry> entries;
  for (const Entry& entry : shipped_) {
    if (!folder_ &&
        to_lower(entry.name + " " + entry.description).find(to_lower(typed)) != std::string::npos)
      entries.push_back(entry);
  }
  if (folder_ && typed.empty()) entries.push_back({*folder_ + "../", "The folder above"});
  for (const std::string& found : paths_like(path))
    entries.push_back({found, found.ends_with('/') ? "A folder" : "A file"});
  std::stable_partition(entries.begin(), entries.end(),
                        [&](const Entry& entry) { return entry.name == path.string(); });
  return entries;
}

void Picker::go_to(std::optional<std::string> folder) {
  std::error_code error;
  folder_ =
      folder ? std::optional((fs::weakly_canonical(*folder, error) / "").string()) : std::nullopt;
  filter_.clear();
  chosen_ = 0;
  ++visits_;
}

void Picker::show_search() {
  if (choice("Shipped", !folder_)) go_to(std::nullopt);
  ImGui::SameLine();
  if (choice("Files", folder_.has_value())) go_to(".");
  ImGui::SameLine();
  // A field keeps its own copy of the text, so each folder gets a new one.
  ImGui::PushID(visits_);
  if (main_field("Type to search, or give a path", filter_)) chosen_ = 0;
  ImGui::PopID();
  if (folder_)
    label(fitted(*folder_, ImGui::GetContentRegionAvail().x, Font::kSmall), kMuted, Font::kSmall);
}

bool Picker::show_list(const std::vector<Entry>& entries) {
  constexpr double kRowHeight = 36.0;
  const std::size_t before = chosen_;
  if (was_pressed(sf::Keyboard::Down) && chosen_ + 1 < entries.size()) ++chosen_;
  if (was_pressed(sf::Keyboard::Up) && chosen_ > 0) --chosen_;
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
    std::string_view name = entries[i].name;
    if (folder_ && name.starts_with(*folder_)) name.remove_prefix(folder_->size());
    draw_text(list, row.low + Vec2{8.0, 1.0}, fitted(name, width, Font::kStrong), kText,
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
  show_search();
  const std::vector<Entry> entries = matches();
  const bool was_double_clicked = show_list(entries);
  ImGui::Spacing();
  show_settings();
  show_error(error_);
  ImGui::Spacing();
  const std::string name = chosen_ < entries.size()
                               ? entries[chosen_].name
                               : (fs::path(folder_.value_or("")) / trim(filter_)).string();
  const bool is_folder = name.ends_with('/');
  const bool is_confirmed = confirm(is_folder ? "Open###go" : "Play###go") || was_double_clicked;
  if (is_confirmed && is_folder) {
    go_to(name);
  } else if (is_confirmed) {
    try {
      open(request_for(name));
      ImGui::CloseCurrentPopup();
    } catch (const InputError& error) {
      error_ = error.what();
    }
  }
  ImGui::EndPopup();
}

}  // namespace fourway::gui
