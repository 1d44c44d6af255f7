#pragma once

#include <filesystem>
#include <optional>
#include "common/io/descriptor.h"
#include "tools/batch/plan.h"
#include "tools/batch/result.h"

namespace fourway::tools {

/// A batch's folder. Each finished run is one file under `runs/`, filed by the fingerprint of its
/// inputs, so processes and machines can share the folder without talking, and no result can be
/// taken for another batch's. Failures throw OutputError.
class Store {
 public:
  Store(const std::string& folder, const Plan& plan);

  [[nodiscard]] std::string path(const std::string& name) const {
    return (folder_ / name).string();
  }
  [[nodiscard]] std::string log_path(const PlannedRun& run) const { return run_path(run, "log"); }
  /// From the folder, once the batch is merged.
  [[nodiscard]] static std::string published_log(const PlannedRun& run);

  struct Kept {
    std::string report;
    Result result;
  };
  /// Nothing for a run that has not finished, or whose files are damaged.
  [[nodiscard]] std::optional<Kept> find(const PlannedRun& run) const;
  void keep(const PlannedRun& run, const std::string& report) const;

  /// Makes sure that no other whole batch is working here, for as long as this process lives.
  void claim() const;
  /// Waits until no other process is merging.
  void wait_to_merge() const;
  /// Whether it holds results of other inputs or another build.
  [[nodiscard]] bool has_strangers() const { return !strangers().empty(); }
  /// NFS remembers for up to a minute that a file was not there. Changing its folder ends that.
  void refresh() const;
  /// Removes what an earlier merge wrote, so that it cannot pass for this batch's.
  void withdraw_summary() const;
  /// Removes the strangers, and the files that a killed process left half written.
  void sweep() const;
  void publish_log(const PlannedRun& run) const;

 private:
  void withdraw_logs() const;
  [[nodiscard]] std::string run_path(const PlannedRun& run, std::string_view ending) const;
  [[nodiscard]] std::vector<std::filesystem::path> strangers() const;

  std::filesystem::path folder_;
  const Plan* plan_;
  Descriptor lock_;
};

inline constexpr const char* kSummaryJson = "summary.json";
inline constexpr const char* kSummaryCsv = "summary.csv";
inline constexpr const char* kJunitXml = "junit.xml";
inline constexpr const char* kIndexHtml = "index.html";

}  // namespace fourway::tools
