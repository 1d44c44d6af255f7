#include "tools/inputs/library.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include <set>
#include "common/text/errors.h"
#include "common/text/escape.h"
#include "common/text/json_reader.h"
#include "common/text/paths.h"
#include "common/text/words.h"

namespace fourway::tools {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kVehicle = "assets/vehicles/vehicross.json";
/// So that a data folder as wide as a home directory gives an answer rather than a long wait.
constexpr std::size_t kMostFilesSearched = 20'000;

bool is_there(const fs::path& path) {
  std::error_code error;
  return fs::exists(path, error) && !fs::is_directory(path, error);
}

/// In order, since a folder's own order differs from one machine to the next.
std::vector<fs::path> files_under(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  fs::recursive_directory_iterator entry(folder, fs::directory_options::skip_permission_denied,
                                         error);
  for (; !error && entry != fs::recursive_directory_iterator() && files.size() < kMostFilesSearched;
       entry.increment(error)) {
    files.push_back(entry->path());
  }
  std::sort(files.begin(), files.end());
  return files;
}

/// The program, or the shared library if this code is in one.
fs::path own_file() {
  Dl_info info{};
  std::error_code error;
  if (dladdr(kVehicle.data(), &info) != 0 && std::string_view(info.dli_fname).ends_with(".so"))
    return fs::absolute(info.dli_fname, error);
  return fs::read_symlink("/proc/self/exe", error);
}

}  // namespace

Library Library::find() {
  std::vector<fs::path> candidates;
  for (fs::path folder = own_file().parent_path(); folder.has_relative_path();
       folder = folder.parent_path()) {
    candidates.push_back(folder);
    candidates.push_back(folder / "share" / "fourway");
  }
  candidates.emplace_back(FOURWAY_SOURCE_DIR);
  for (const fs::path& root : candidates) {
    if (is_there(root / kVehicle)) return Library(root.string());
  }
  throw InputError("cannot find the assets and scenarios folders that belong with this program");
}

std::vector<std::string> Library::names_in(const std::string& folder) const {
  const fs::path base = fs::path(root_) / folder;
  std::vector<std::string> names;
  for (const fs::path& file : files_under(base)) {
    if (file.extension() == ".json")
      names.push_back(file.lexically_relative(base).replace_extension().string());
  }
  const auto is_nested = [](const std::string& name) {
    return name.find('/') != std::string::npos;
  };
  std::stable_partition(names.begin(), names.end(),
                        [&](const std::string& name) { return !is_nested(name); });
  return names;
}

std::string Library::resolve(const std::string& name_or_path, const std::string& folder,
                             const std::string& what) const {
  const std::vector<std::string> names = names_in(folder);
  if (std::find(names.begin(), names.end(), name_or_path) != names.end()) {
    return (fs::path(root_) / folder / (name_or_path + ".json")).string();
  }
  if (is_there(resolve_path({}, name_or_path))) return resolve_path({}, name_or_path).string();
  const std::optional<std::string> nearest = nearest_word(name_or_path, names);
  throw InputError(fmt::format(
      "'{}' is neither a {} nor a file; {}", name_or_path, what,
      nearest ? "did you mean '" + *nearest + "'?" : "'fourway list' shows the shipped ones"));
}

std::string Library::scenario_path(const std::string& name_or_path) const {
  return resolve(name_or_path, "scenarios", "scenario");
}
std::string Library::driver_path(const std::string& name_or_path) const {
  return resolve(name_or_path, "assets/drivers", "driver");
}
std::string Library::schema_path() const {
  return (fs::path(root_) / "assets" / "scenario.schema.json").string();
}

std::string Library::vehicle_path(const std::optional<std::string>& name_or_path) const {
  return name_or_path ? resolve(*name_or_path, "assets/vehicles", "vehicle profile")
                      : (fs::path(root_) / kVehicle).string();
}

std::optional<std::string> Library::course_path(
    const std::string& name, const std::string& scenario_path,
    const std::optional<std::string>& data_folder) const {
  std::vector<fs::path> candidates{resolve_path(fs::path(scenario_path).parent_path(), name)};
  if (data_folder) candidates.push_back(resolve_path(*data_folder, name));
  candidates.push_back(fs::path(root_) / "assets" / "courses" / name);
  for (const fs::path& candidate : candidates) {
    if (is_there(candidate)) return candidate.string();
    std::error_code error;
    std::set<std::string> alike;
    for (fs::directory_iterator entry(candidate.has_parent_path() ? candidate.parent_path() : ".",
                                      error);
         !error && entry != fs::directory_iterator(); entry.increment(error)) {
      if (to_lower(entry->path().filename().string()) == to_lower(candidate.filename().string()))
        alike.insert(entry->path().string());
    }
    if (alike.size() == 1) return *alike.begin();
  }
  for (const fs::path& file : data_folder ? files_under(*data_folder) : std::vector<fs::path>{}) {
    if (to_lower(file.filename().string()) == to_lower(name)) return file.string();
  }
  return std::nullopt;
}

std::string description_of(const std::string& path) {
  const JsonDocument document(read_source_file(path));
  return printable(document.root().peek_object().text_or("description", ""));
}

}  // namespace fourway::tools
