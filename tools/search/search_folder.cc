#include "tools/search/search_folder.h"

#include <fmt/core.h>

#include <fstream>

#include "common/io/output_file.h"
#include "tools/search/hunter.h"

namespace fourway::tools {
namespace {

namespace fs = std::filesystem;

constexpr const char* kFinds = "finds";
/// The names of the files in `kFinds` that are ours, a line each.
constexpr const char* kPublished = "hunts/published";
constexpr auto kSummaries = std::to_array<ResultFolder::Summary>({
    {kSummaryJson, R"("command": "search")"},
    {kIndexHtml, "<title>Fourway search</title>"},
});

std::set<std::string> fingerprints_of(const SearchPlan& plan) {
  std::set<std::string> fingerprints;
  for (const Target& target : plan.targets()) fingerprints.insert(target.base.fingerprint);
  return fingerprints;
}

}  // namespace

SearchFolder::SearchFolder(const std::string& folder, const SearchPlan& plan)
    : ResultFolder(folder, {"search", "hunts", kFinds, kSummaries}, fingerprints_of(plan)) {
  for (const Target& target : plan.targets()) {
    for (const std::string& file : target.base.inputs.files) {
      std::error_code error;
      if (fs::equivalent(fs::weakly_canonical(file, error).parent_path(), path(kFinds), error))
        throw InputError(located(
            file, 0, "is among the finds that this search would replace; choose another --out"));
    }
  }
}

std::string SearchFolder::journal_path(const Hunt& hunt) const {
  return filed(hunt.target->base.fingerprint, fmt::format("{}.json", hunt.number));
}

std::vector<Trial> SearchFolder::trials_of(const Hunt& hunt) const {
  std::vector<Trial> trials = Journal::read(journal_path(hunt)).trials;
  trials.resize(std::min<std::size_t>(trials.size(), hunt.runs));
  return trials;
}

void SearchFolder::publish(const std::string& folder) const {
  std::error_code error;
  fs::create_directories(path(kFinds), error);
  check_written(error, path(kFinds));
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const fs::path name = entry.path().filename();
    if (name.extension() == ".part") continue;
    std::ofstream(path(kPublished), std::ios::app) << name.string() << '\n';
    std::ifstream file(entry.path(), std::ios::binary);
    write_whole_file(path(kFinds) / name, std::string(std::istreambuf_iterator<char>(file), {}));
  }
}

void SearchFolder::withdraw() const {
  std::error_code error;
  std::ifstream names(path(kPublished));
  for (std::string name; std::getline(names, name);)
    fs::remove(path(kFinds) / fs::path(name).filename(), error);
  fs::remove(path(kPublished), error);
  remove_summaries();
}

Work::State HuntWork::state_of(std::uint64_t job) const {
  return folder_->trials_of(hunts_[job]).size() == hunts_[job].runs ? State::kDone : State::kOpen;
}

std::optional<std::string> HuntWork::damage_in(std::uint64_t job) const {
  return Journal::read(folder_->journal_path(hunts_[job])).damage;
}

void HuntWork::carry_out(std::uint64_t job, Pulse& pulse) const {
  carry_out_hunt(hunts_[job], folder_->journal_path(hunts_[job]), pulse);
}

void HuntWork::record_mishap(std::uint64_t job, std::string_view outcome,
                             const std::string& cause) const {
  const std::string path = folder_->journal_path(hunts_[job]);
  Journal journal = Journal::read(path);
  // Without a run to blame, another try would end the same way.
  if (!journal.begun)
    throw DeviceError(fmt::format("the search of {} {} between two runs: {}",
                                  quote(hunts_[job].target->name), outcome, cause));
  journal.trials.push_back(*std::exchange(journal.begun, std::nullopt));
  journal.trials.back().finding = {Finding::Category::kBreakdown,
                                   fmt::format("the run {}", outcome), cause};
  journal.write(path);
}

}  // namespace fourway::tools
