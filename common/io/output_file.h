#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace fourway {

inline constexpr std::string_view kStandardOutput = "-";

/// A file that appears whole or not at all. It is written under a temporary name, and takes its own
/// on `commit`. A device, a pipe or standard output is written directly. Failures throw
/// OutputError.
class OutputFile {
 public:
  /// Opens at once, so that a bad path is reported before the work is done.
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile(OutputFile&&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  OutputFile& operator=(OutputFile&&) = delete;
  ~OutputFile();

  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  std::string target_path_;
  std::string temporary_path_;
  std::FILE* file_ = nullptr;
};

void write_whole_file(const std::string& path, std::string_view bytes);

}  // namespace fourway
