#pragma once

#include <optional>

#include "tools/batch/plan.h"
#include "tools/batch/result.h"
#include "tools/batch/result_folder.h"

namespace fourway::tools {

/// A batch's folder. Each finished run is one file under `runs/`.
class Store : public ResultFolder {
 public:
  Store(const std::string& folder, const Plan& plan);

  [[nodiscard]] std::string log_path(const PlannedRun& run) const { return run_path(run, "log"); }
  /// From the folder, once the batch is merged.
  [[nodiscard]] static std::string published_log(const PlannedRun& run);

  struct Kept {
    std::string report;
    Result result;
  };
  /// Nothing for a run that has not finished, or whose files are damaged.
  [[nodiscard]] std::optional<Kept> find(const PlannedRun& run) const;
  /// Why the run's report cannot be read, if it has one and that is so.
  [[nodiscard]] std::optional<std::string> damage_in(const PlannedRun& run) const;
  void keep(const PlannedRun& run, const std::string& report) const;

  /// Removes the summaries and the logs that an earlier merge published.
  void withdraw_summary() const;
  void publish_log(const PlannedRun& run) const;

 private:
  /// Like `find`, but throws InputError for a damaged report.
  [[nodiscard]] std::optional<Kept> read(const PlannedRun& run) const;
  [[nodiscard]] std::string run_path(const PlannedRun& run, std::string_view ending) const;
};

inline constexpr const char* kSummaryCsv = "summary.csv";
inline constexpr const char* kJunitXml = "junit.xml";

}  // namespace fourway::tools
