#include "common/io/output_file.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "common/text/errors.h"

namespace fourway {

namespace fs = std::filesystem;

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  std::error_code error;
  const fs::file_status status = fs::status(path_, error);
  if (path_ == kStandardOutput) {
    file_ = fdopen(dup(STDOUT_FILENO), "wb");
  } else if (path_.empty() || (fs::exists(status) && !fs::is_regular_file(status))) {
    file_ = std::fopen(path_.c_str(), "wb");
  } else {
    // Renaming onto a symbolic link would replace the link instead of what it points to.
    const fs::path resolved = fs::canonical(path_, error);
    target_path_ = error ? path_ : resolved.string();
    temporary_path_ = fmt::format("{}.{}.part", target_path_, getpid());
    file_ = std::fopen(temporary_path_.c_str(), "wb");
  }
  if (file_ == nullptr) fail();
}

OutputFile::~OutputFile() {
  if (file_ != nullptr) static_cast<void>(std::fclose(file_));
  if (!temporary_path_.empty()) static_cast<void>(std::remove(temporary_path_.c_str()));
}

void OutputFile::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail();
}

void OutputFile::commit() {
  if (std::fclose(std::exchange(file_, nullptr)) != 0) fail();
  if (temporary_path_.empty()) return;
  if (std::rename(temporary_path_.c_str(), target_path_.c_str()) != 0) fail();
  temporary_path_.clear();
}

void OutputFile::fail() const {
  throw OutputError(located(path_, 0, "cannot write: " + std::generic_category().message(errno)));
}

void write_whole_file(const std::string& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace fourway
