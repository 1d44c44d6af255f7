#include "tests/support/paths.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "common/math/check.h"

namespace fourway::test {

namespace fs = std::filesystem;

std::string source_path(const std::string& relative) { return FOURWAY_SOURCE_DIR "/" + relative; }
std::string program_path() { return FOURWAY_PROGRAM; }
std::string shared_path(const std::string& relative) {
  return source_path("../shared/" + relative);
}
bool has_shared() { return fs::exists(shared_path("maps/INDEX.md")); }

std::vector<std::string> files_under(const std::string& folder, const std::string& ending) {
  std::vector<std::string> files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file() && entry.path().string().ends_with(ending))
      files.push_back(entry.path().string());
  }
  std::sort(files.begin(), files.end());
  return files;
}

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  FOURWAY_CHECK(file.good());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

void write_file(const std::string& path, const std::string& bytes) {
  std::ofstream(path, std::ios::binary) << bytes;
}

TempFolder::TempFolder() : path_((fs::temp_directory_path() / "fourway-XXXXXX").string()) {
  FOURWAY_CHECK(mkdtemp(path_.data()) != nullptr);
}

TempFolder::~TempFolder() {
  std::error_code error;
  fs::remove_all(path_, error);
}

}  // namespace fourway::test
