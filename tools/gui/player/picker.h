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
  /// Without a folder, it goes back to what is shipped.
  void go_to(std::optional<std::string> folder);
  void show_search();
  /// Returns whether one was chosen with a double click.
  bool show_list(const std::vector<Entry>& entries);
  void show_settings();
  [[nodiscard]] tools::RunRequest request_for(const std::string& name) const;

  std::vector<Entry> shipped_;
  std::vector<std::string> drivers_;
  /// The one that is being browsed, with a final slash.
  std::optional<std::string> folder_;
  int visits_ = 0;
  std::string filter_;
  std::size_t chosen_ = 0;
  std::string seed_;
  std::string driver_;
  std::string data_folder_;
  std::string error_;
  bool wants_to_open_ = false;
};

}  // namespace fourway::gui
