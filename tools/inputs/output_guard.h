#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fourway::tools {

struct NamedOutput {
  std::string_view option;
  std::optional<std::string> path;
};

/// Throws InputError if an output would replace one of the `inputs` or another output, by whatever
/// names or links.
void guard_outputs(const std::vector<NamedOutput>& outputs, const std::vector<std::string>& inputs);

}  // namespace fourway::tools
