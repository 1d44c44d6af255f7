#pragma once

#include <functional>
#include <string>
#include <vector>

#include "tools/inputs/inputs.h"

namespace fourway::gui {

/// Asks what to play: a shipped scenario, or any scenario, map or log on disk.
class Picker {
 public:
  /// May throw InputError, whose message the picker shows.
  using Open = std::function<void(const tools::RunRequest&)>;

  explicit Picker(const tools::RunRequest& request);

  void ask(std::string error = {});
  void show(const Open& open);

 private:
  struct Entry {
    std::string name;
    std::string description;
  };

  [[nodiscard]] std::vector<Entry> matches() const;
  /// Returns whether one was chosen with a double click.
  bool show_list(const std::vector<Entry>& entries);
  void show_settings();
  [[nodiscard]] tools::RunRequest request_for(const std::string& name) const;

  std::vector<Entry> shipped_;
  std::vector<std::string> drivers_;
  std::string filter_;
  std::size_t chosen_ = 0;
  std::string seed_;
  std::string driver_;
  std::string data_folder_;
  std::string error_;
  bool wants_to_open_ = false;
};

/// Asks where to save something.
class SaveDialog {
 public:
  /// May throw OutputError, whose message the dialog shows.
  using Save = std::function<void(const std::string& path)>;

  void ask(std::string title, std::string explanation, std::string path, Save save);
  void show();

 private:
  std::string title_;
  std::string explanation_;
  std::string path_;
  std::string error_;
  /// The file that the user has been warned is there already.
  std::string warned_of_;
  Save save_;
  bool wants_to_open_ = false;
};

/// Asks before something that would lose the user's edits.
class DiscardDialog {
 public:
  void ask(std::string verb, std::function<void()> go_on);
  void show();

 private:
  std::string verb_;
  std::function<void()> go_on_;
  bool wants_to_open_ = false;
};

void show_help(bool wants_to_open);

}  // namespace fourway::gui
