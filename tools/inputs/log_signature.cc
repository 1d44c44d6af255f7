#include "tools/inputs/log_signature.h"

#include <filesystem>
#include <fstream>

namespace fourway::tools {

bool looks_like_log(const std::string& path) {
  std::error_code error;
  std::string start(mcap::kMagic.size(), '\0');
  if (std::filesystem::is_regular_file(path, error))
    std::ifstream(path, std::ios::binary)
        .read(start.data(), static_cast<std::streamsize>(start.size()));
  return start == mcap::kMagic || path.ends_with(".mcap");
}

}  // namespace fourway::tools
