#pragma once

#include <string>
#include <vector>

namespace fourway::test {

/// A path below the project's root.
std::string source_path(const std::string& relative);
/// The built `fourway`.
std::string program_path();

/// The folder of real maps and recordings beside the project, which not every checkout has.
std::string shared_path(const std::string& relative);
bool has_shared();

/// The files below a folder whose names end so, in order.
std::vector<std::string> files_under(const std::string& folder, const std::string& ending);
std::string read_file(const std::string& path);
void write_file(const std::string& path, const std::string& bytes);

/// An empty folder that is removed again.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder(TempFolder&&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  TempFolder& operator=(TempFolder&&) = delete;
  ~TempFolder();

  [[nodiscard]] std::string path(const std::string& name = "") const { return path_ + "/" + name; }

 private:
  std::string path_;
};

}  // namespace fourway::test

#define SKIP_WITHOUT_SHARED() \
  if (!::fourway::test::has_shared()) GTEST_SKIP() << "needs the real maps in ../shared"
