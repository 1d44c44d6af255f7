#include "tools/report/version.h"

namespace fourway::tools {

std::string_view version() { return FOURWAY_VERSION; }

}  // namespace fourway::tools
