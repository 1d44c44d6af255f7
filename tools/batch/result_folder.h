#pragma once

#include <filesystem>
#include <set>
#include <span>
#include <vector>

#include "common/io/descriptor.h"

namespace fourway::tools {

inline constexpr const char* kSummaryJson = "summary.json";
inline constexpr const char* kIndexHtml = "index.html";

/// The `--out` of a batch or a search. Results are filed by the fingerprint of their inputs, so
/// processes and machines can share the folder without talking, and no result can be taken for
/// another command's. Failures throw OutputError.
class ResultFolder {
 public:
  /// A file at the top of the folder, and what is near the start of it in every version.
  using Summary = std::pair<const char*, std::string_view>;
  struct Layout {
    std::string_view command;
    /// The sub-folders: its own store, and the one for the files that it publishes.
    const char* store;
    const char* published;
    std::span<const Summary> summaries;
  };

  /// Throws InputError if the folder holds a user's files under the names that it needs.
  ResultFolder(const std::string& folder, const Layout& layout, std::set<std::string> fingerprints);

  [[nodiscard]] std::string path(const std::string& name) const {
    return (folder_ / name).string();
  }
  /// Of a file in the store.
  [[nodiscard]] std::string filed(const std::string& fingerprint, const std::string& name) const {
    return (folder_ / layout_.store / fingerprint / name).string();
  }

  /// Makes sure that no other whole command is working here, for as long as this process lives.
  void claim() const;
  /// Waits until no other process is merging.
  void wait_to_merge() const;
  /// Whether it holds results of other inputs or another build.
  [[nodiscard]] bool has_strangers() const { return !strangers().empty(); }
  /// NFS remembers for up to a minute that a file was not there. Changing its folder ends that.
  void refresh() const;
  /// Removes what an earlier merge wrote, so that it cannot pass for this command's.
  void remove_summaries() const;
  /// Removes the strangers, and the files that a killed process left half written.
  void sweep() const;

 private:
  void refuse_users_files() const;
  [[nodiscard]] std::vector<std::filesystem::path> strangers() const;

  std::filesystem::path folder_;
  Layout layout_;
  std::set<std::string> fingerprints_;
  Descriptor lock_;
};

/// Throws OutputError if there is an error.
void check_written(const std::error_code& error, const std::filesystem::path& path);

/// Removes the files of a folder whose names pass a test.
template <typename Test>
void remove_files(const std::filesystem::path& folder, Test is_unwanted) {
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (is_unwanted(entry.path().filename().string())) std::filesystem::remove(entry.path(), error);
  }
}

}  // namespace fourway::tools
