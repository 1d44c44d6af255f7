#include "tools/batch/store.h"

#include <fmt/core.h>

#include <array>
#include <fstream>

#include "common/io/output_file.h"
#include "common/text/words.h"

namespace fourway::tools {
namespace {

namespace fs = std::filesystem;

constexpr auto kSummaries = std::to_array<ResultFolder::Summary>({
    {kSummaryJson, "\"format_version\": 1,\n  \"version\": "},
    {kSummaryCsv, "scenario,seed,driver,vary,"},
    {kJunitXml, "<testsuites name=\"fourway\""},
    {kIndexHtml, "<title>Fourway batch</title>"},
});

std::set<std::string> fingerprints_of(const Plan& plan) {
  std::set<std::string> fingerprints;
  for (const Case& one : plan.cases()) fingerprints.insert(one.fingerprint);
  return fingerprints;
}

}  // namespace

Store::Store(const std::string& folder, const Plan& plan)
    : ResultFolder(folder, {"batch", "runs", "logs", kSummaries}, fingerprints_of(plan)) {}

std::string Store::run_path(const PlannedRun& run, std::string_view ending) const {
  return filed(run.of->fingerprint, fmt::format("{}.{}", run.seed, ending));
}

std::string Store::published_log(const PlannedRun& run) {
  return fmt::format("logs/{}-{}.mcap", run.of->stem, run.seed);
}

std::optional<Store::Kept> Store::read(const PlannedRun& run) const {
  std::error_code error;
  if (!fs::exists(run_path(run, "json"), error)) return std::nullopt;
  const SourceFile file = read_source_file(run_path(run, "json"));
  Kept kept{file.text, read_result(JsonDocument(file).root())};
  if (kept.result.has_log() && !fs::exists(log_path(run), error)) return std::nullopt;
  return kept;
}

std::optional<Store::Kept> Store::find(const PlannedRun& run) const {
  try {
    return read(run);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::optional<std::string> Store::damage_in(const PlannedRun& run) const {
  try {
    static_cast<void>(read(run));
    return std::nullopt;
  } catch (const InputError& error) {
    return error.what();
  }
}

void Store::keep(const PlannedRun& run, const std::string& report) const {
  write_whole_file(run_path(run, "json"), report);
}

/// A user may keep logs of their own there. Ours are links into the store, or are in the summary.
void Store::withdraw_summary() const {
  const fs::path folder = path("");
  std::error_code error;
  remove_files(folder / "logs", [&](const std::string& name) {
    return name.ends_with(".mcap") && fs::hard_link_count(folder / "logs" / name, error) > 1 &&
           !error;
  });
  std::ifstream summary(folder / kSummaryCsv);
  for (std::string row; std::getline(summary, row);) {
    for (const std::string_view cell : split(row, ',')) {
      if (fs::path(cell).parent_path() == "logs" && cell.ends_with(".mcap"))
        fs::remove(folder / cell, error);
    }
  }
  remove_summaries();
}

void Store::publish_log(const PlannedRun& run) const {
  const fs::path published = path(published_log(run));
  std::error_code error;
  fs::create_directories(published.parent_path(), error);
  fs::create_hard_link(log_path(run), published, error);
  if (error) fs::copy_file(log_path(run), published, fs::copy_options::overwrite_existing, error);
  check_written(error, published);
}

}  // namespace fourway::tools
