#include "tools/inputs/file_start.h"

#include <filesystem>
#include <fstream>

namespace fourway::tools {

std::string start_of_file(const std::string& path, std::size_t count) {
  if (std::error_code error; !std::filesystem::is_regular_file(path, error)) return {};
  std::string start(count, '\0');
  std::ifstream file(path, std::ios::binary);
  start.resize(static_cast<std::size_t>(file.read(start.data(), std::ssize(start)).gcount()));
  return start;
}

}  // namespace fourway::tools
