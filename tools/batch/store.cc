#include "tools/batch/store.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <fstream>
#include "common/io/output_file.h"
#include "common/text/words.h"
#include "tools/process/interrupt.h"

namespace fourway::tools {
namespace {

namespace fs = std::filesystem;

/// The bytes of the lock file.
constexpr off_t kWholeBatchByte = 0;
constexpr off_t kMergeByte = 1;
constexpr std::size_t kFingerprintDigits = 16;

void check(const std::error_code& error, const fs::path& path) {
  if (error) throw OutputError(located(path.string(), 0, "cannot write: " + error.message()));
}

/// Returns false only if another process has it. A shared folder may have no locks at all.
bool lock_byte(const Descriptor& file, off_t byte, int how) {
  struct flock range {};
  range.l_type = F_WRLCK;
  range.l_start = byte;
  range.l_len = 1;
  return fcntl(file.get(), how, &range) == 0 || (errno != EACCES && errno != EAGAIN);
}

/// Each file that a batch writes, and what is near the start of it in every version.
constexpr auto kSummaries = std::to_array<std::pair<const char*, std::string_view>>({
    {kSummaryJson, "\"format_version\": 1,\n  \"version\": "},
    {kSummaryCsv, "scenario,seed,driver,vary,"},
    {kJunitXml, "<testsuites name=\"fourway\""},
    {kIndexHtml, "<title>Fourway batch</title>"},
});

void refuse_users_files(const fs::path& folder) {
  constexpr std::size_t kStartBytes = 512;
  for (const auto& [name, mark] : kSummaries) {
    std::error_code error;
    if (!fs::is_regular_file(folder / name, error)) continue;
    std::string start(kStartBytes, '\0');
    std::ifstream(folder / name, std::ios::binary).read(start.data(), std::ssize(start));
    // A power cut can leave one of ours empty.
    if (start.find(mark) == std::string::npos && fs::file_size(folder / name, error) > 0)
      throw InputError(
          located((folder / name).string(), 0,
                  "no batch wrote this, and it would be lost; give --out a folder of its own"));
  }
}

template <typename Test>
void remove_files(const fs::path& folder, Test is_unwanted) {
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (is_unwanted(entry.path().filename().string())) fs::remove(entry.path(), error);
  }
}

}  // namespace

Store::Store(const std::string& folder, const Plan& plan) : folder_(folder), plan_(&plan) {
  if (folder.empty()) throw InputError("--out: needs the name of a folder");
  std::error_code error;
  const fs::path lock = folder_ / "runs" / "lock";
  if (fs::exists(folder_ / "logs", error) && !fs::exists(lock, error))
    throw InputError(
        located(folder, 0, "has a logs folder that no batch made; give --out a folder of its own"));
  refuse_users_files(folder_);
  for (const Case& one : plan.cases()) {
    fs::create_directories(folder_ / "runs" / one.fingerprint, error);
    check(error, folder_);
  }
  lock_ = Descriptor(open(lock.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  if (!lock_.is_open()) check({errno, std::generic_category()}, lock);
}

std::string Store::run_path(const PlannedRun& run, std::string_view ending) const {
  return path(fmt::format("runs/{}/{}.{}", run.of->fingerprint, run.seed, ending));
}

std::string Store::published_log(const PlannedRun& run) {
  return fmt::format("logs/{}-{}.mcap", run.of->stem, run.seed);
}

std::optional<Store::Kept> Store::find(const PlannedRun& run) const {
  std::error_code error;
  if (!fs::exists(run_path(run, "json"), error)) return std::nullopt;
  try {
    const SourceFile file = read_source_file(run_path(run, "json"));
    Kept kept{file.text, read_result(JsonDocument(file).root())};
    if (kept.result.has_log() && !fs::exists(log_path(run), error)) return std::nullopt;
    return kept;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void Store::keep(const PlannedRun& run, const std::string& report) const {
  write_whole_file(run_path(run, "json"), report);
}

void Store::claim() const {
  if (!lock_byte(lock_, kWholeBatchByte, F_SETLK))
    throw OutputError(located(folder_.string(), 0, "another batch is working in this folder"));
}

void Store::wait_to_merge() const {
  lock_byte(lock_, kMergeByte, F_SETLKW);
  InterruptWatch::throw_if_interrupted();
}

std::vector<fs::path> Store::strangers() const {
  std::vector<fs::path> found;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_ / "runs", error)) {
    const std::string name = entry.path().filename().string();
    const bool is_fingerprint = name.size() == kFingerprintDigits &&
                                name.find_first_not_of("0123456789abcdef") == std::string::npos;
    if (is_fingerprint && std::none_of(plan_->cases().begin(), plan_->cases().end(),
                                       [&](const Case& one) { return one.fingerprint == name; }))
      found.push_back(entry.path());
  }
  return found;
}

void Store::refresh() const {
  for (const Case& one : plan_->cases()) {
    const fs::path probe = folder_ / "runs" / one.fingerprint / fmt::format("{}.part", getpid());
    std::ofstream(probe).close();
    std::error_code error;
    fs::remove(probe, error);
  }
}

/// A user may keep logs of their own there. Ours are links into the store, or are in the summary.
void Store::withdraw_logs() const {
  std::error_code error;
  remove_files(folder_ / "logs", [&](const std::string& name) {
    return name.ends_with(".mcap") && fs::hard_link_count(folder_ / "logs" / name, error) > 1;
  });
  std::ifstream summary(folder_ / kSummaryCsv);
  for (std::string row; std::getline(summary, row);) {
    for (const std::string_view cell : split(row, ',')) {
      if (fs::path(cell).parent_path() == "logs" && cell.ends_with(".mcap"))
        fs::remove(folder_ / cell, error);
    }
  }
}

void Store::withdraw_summary() const {
  withdraw_logs();
  remove_files(folder_, [](const std::string& name) {
    const auto is = [&](const std::string& file) {
      return name == file || (name.starts_with(file + ".") && name.ends_with(".part"));
    };
    return is(kSummaryJson) || is(kSummaryCsv) || is(kJunitXml) || is(kIndexHtml);
  });
}

void Store::sweep() const {
  std::error_code error;
  for (const fs::path& stranger : strangers()) fs::remove_all(stranger, error);
  for (const Case& one : plan_->cases())
    remove_files(folder_ / "runs" / one.fingerprint,
                 [](const std::string& name) { return name.ends_with(".part"); });
}

void Store::publish_log(const PlannedRun& run) const {
  const fs::path published = folder_ / published_log(run);
  std::error_code error;
  fs::create_directories(published.parent_path(), error);
  fs::create_hard_link(log_path(run), published, error);
  if (error) fs::copy_file(log_path(run), published, fs::copy_options::overwrite_existing, error);
  check(error, published);
}

}  // namespace fourway::tools
