#include "tools/inputs/log_signature.h"

#include "tools/inputs/file_start.h"

namespace fourway::tools {

bool looks_like_log(const std::string& path) {
  return start_of_file(path, mcap::kMagic.size()) == mcap::kMagic || path.ends_with(".mcap");
}

}  // namespace fourway::tools
