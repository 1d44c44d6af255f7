#pragma once

#include "tools/batch/result_folder.h"
#include "tools/batch/work.h"
#include "tools/search/journal.h"
#include "tools/search/search_plan.h"

namespace fourway::tools {

/// A search's folder. Each hunt has a journal under `hunts/`, and `finds/` has what was shrunk.
class SearchFolder : public ResultFolder {
 public:
  /// Throws InputError if one of the search's inputs is among its finds.
  SearchFolder(const std::string& folder, const SearchPlan& plan);

  [[nodiscard]] std::string journal_path(const Hunt& hunt) const;
  /// No more than the hunt has, though an earlier search may have made more.
  [[nodiscard]] std::vector<Trial> trials_of(const Hunt& hunt) const;

  /// Copies the files of a folder into `finds/`.
  void publish(const std::string& folder) const;
  /// Removes the summaries, and the finds that were published. A user's own files stay.
  void withdraw() const;
};

/// Each hunt of a search is a job.
class HuntWork : public Work {
 public:
  HuntWork(const SearchPlan& plan, const SearchFolder& folder)
      : hunts_(plan.hunts()), folder_(&folder) {}

  [[nodiscard]] std::uint64_t size() const override { return hunts_.size(); }
  [[nodiscard]] std::uint64_t runs_in(std::uint64_t job) const override { return hunts_[job].runs; }
  [[nodiscard]] State state_of(std::uint64_t job) const override;
  [[nodiscard]] std::optional<std::string> damage_in(std::uint64_t job) const override;
  void carry_out(std::uint64_t job, Pulse& pulse) const override;
  void record_mishap(std::uint64_t job, std::string_view outcome,
                     const std::string& cause) const override;

 private:
  std::span<const Hunt> hunts_;
  const SearchFolder* folder_;
};

}  // namespace fourway::tools
