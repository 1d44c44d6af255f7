#pragma once

#include <string>
#include <vector>

namespace fourway::test {

struct CliResult {
  int exit_code = 0;
  std::string out;
  std::string err;
};

/// Runs the program within this process.
CliResult cli(const std::vector<std::string>& arguments);

}  // namespace fourway::test
