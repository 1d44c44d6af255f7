#pragma once

#include "tools/search/survey.h"

namespace fourway::tools {

/// One find of a kind, shrunk: a scenario, its log and a picture, with one name and three endings.
struct Exhibit {
  std::string name;
  /// In the search's store.
  std::string folder;
  /// What happens in it, and at what time. Without a time, it has no files.
  std::string description{};
  std::optional<double> time_s{};

  [[nodiscard]] std::string path(std::string_view ending) const {
    return folder + "/" + name + "." + std::string(ending);
  }
};

/// Making the exhibit of each kind is a job.
class ExhibitWork : public Work {
 public:
  ExhibitWork(std::span<const Group> kinds, const SearchFolder& folder)
      : kinds_(kinds), folder_(&folder) {}

  [[nodiscard]] std::uint64_t size() const override { return kinds_.size(); }
  [[nodiscard]] State state_of(std::uint64_t job) const override;
  void carry_out(std::uint64_t job, Pulse& pulse) const override;
  void record_mishap(std::uint64_t job, std::string_view outcome,
                     const std::string& cause) const override;

  /// One for each kind, made or not.
  [[nodiscard]] std::vector<Exhibit> exhibits() const;

 private:
  [[nodiscard]] Exhibit place_for(std::uint64_t job) const;

  std::span<const Group> kinds_;
  const SearchFolder* folder_;
};

}  // namespace fourway::tools
