#pragma once

#include <functional>
#include <string>

namespace fourway::gui {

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
