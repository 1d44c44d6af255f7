#pragma once

#include "tools/search/trial.h"

namespace fourway::tools {

/// The runs of one hunt so far, as a file. It also holds the run that is under way, so that a crash
/// can be put down to it.
struct Journal {
  std::vector<Trial> trials;
  std::optional<Trial> begun;
  /// Why the file could not be read, with its name. It is not written.
  std::optional<std::string> damage;

  /// It has no runs if the file is missing or damaged.
  static Journal read(const std::string& path);
  /// Throws OutputError.
  void write(const std::string& path) const;
};

}  // namespace fourway::tools
