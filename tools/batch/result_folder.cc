#include "tools/batch/result_folder.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "common/text/errors.h"
#include "tools/inputs/file_start.h"
#include "tools/process/interrupt.h"

namespace fourway::tools {
namespace {

namespace fs = std::filesystem;

/// The bytes of the lock file.
constexpr off_t kWholeCommandByte = 0;
constexpr off_t kMergeByte = 1;
constexpr std::size_t kFingerprintDigits = 16;

/// Returns false only if another process has it. A shared folder may have no locks at all.
bool lock_byte(const Descriptor& file, off_t byte, int how) {
  struct flock range {};
  range.l_type = F_WRLCK;
  range.l_start = byte;
  range.l_len = 1;
  return fcntl(file.get(), how, &range) == 0 || (errno != EACCES && errno != EAGAIN);
}

}  // namespace

void check_written(const std::error_code& error, const fs::path& path) {
  if (error) throw OutputError(located(path.string(), 0, "cannot write: " + error.message()));
}

ResultFolder::ResultFolder(const std::string& folder, const Layout& layout,
                           std::set<std::string> fingerprints)
    : folder_(folder), layout_(layout), fingerprints_(std::move(fingerprints)) {
  if (folder.empty()) throw InputError("--out: needs the name of a folder");
  std::error_code error;
  const fs::path lock = folder_ / layout.store / "lock";
  if (fs::exists(folder_ / layout.published, error) && !fs::exists(lock, error))
    throw InputError(
        located(folder, 0,
                fmt::format("has a {} folder that no {} made; give --out a folder of its own",
                            layout.published, layout.command)));
  refuse_users_files();
  for (const std::string& fingerprint : fingerprints_) {
    fs::create_directories(folder_ / layout.store / fingerprint, error);
    check_written(error, folder_);
  }
  lock_ = Descriptor(open(lock.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  if (!lock_.is_open()) check_written({errno, std::generic_category()}, lock);
}

void ResultFolder::refuse_users_files() const {
  constexpr std::size_t kStartBytes = 512;
  for (const auto& [name, mark] : layout_.summaries) {
    std::error_code error;
    if (!fs::is_regular_file(folder_ / name, error)) continue;
    const std::string start = start_of_file(path(name), kStartBytes);
    // A power cut can leave one of ours empty.
    if (start.find(mark) == std::string::npos && fs::file_size(folder_ / name, error) > 0)
      throw InputError(located(
          path(name), 0,
          fmt::format("no {} wrote this, and it would be lost; give --out a folder of its own",
                      layout_.command)));
  }
}

void ResultFolder::claim() const {
  if (!lock_byte(lock_, kWholeCommandByte, F_SETLK))
    throw OutputError(located(
        folder_.string(), 0, fmt::format("another {} is working in this folder", layout_.command)));
}

void ResultFolder::wait_to_merge() const {
  lock_byte(lock_, kMergeByte, F_SETLKW);
  InterruptWatch::throw_if_interrupted();
}

std::vector<fs::path> ResultFolder::strangers() const {
  std::vector<fs::path> found;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_ / layout_.store, error)) {
    const std::string name = entry.path().filename().string();
    const bool is_fingerprint = name.size() == kFingerprintDigits &&
                                name.find_first_not_of("0123456789abcdef") == std::string::npos;
    if (is_fingerprint && !fingerprints_.contains(name)) found.push_back(entry.path());
  }
  return found;
}

void ResultFolder::refresh() const {
  for (const std::string& fingerprint : fingerprints_) {
    const std::string probe = filed(fingerprint, fmt::format("{}.part", getpid()));
    std::ofstream(probe).close();
    std::error_code error;
    fs::remove(probe, error);
  }
}

void ResultFolder::remove_summaries() const {
  remove_files(folder_, [&](const std::string& name) {
    return std::any_of(layout_.summaries.begin(), layout_.summaries.end(), [&](const Summary& one) {
      const std::string file = one.first;
      return name == file || (name.starts_with(file + ".") && name.ends_with(".part"));
    });
  });
}

void ResultFolder::sweep() const {
  std::error_code error;
  for (const fs::path& stranger : strangers()) fs::remove_all(stranger, error);
  for (const std::string& fingerprint : fingerprints_)
    remove_files(filed(fingerprint, ""),
                 [](const std::string& name) { return name.ends_with(".part"); });
}

}  // namespace fourway::tools
