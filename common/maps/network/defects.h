#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/text/errors.h"

namespace fourway {

/// What is wrong with a map but can be read past. An exporter repeats its mistakes by the hundred,
/// so each kind makes one warning, at its first place.
class Defects {
 public:
  explicit Defects(std::string file) : file_(std::move(file)) {}

  /// `subject` says which thing has it, and `kind` what it has and what is done about it.
  void note(int line, std::string_view subject, std::string_view kind);
  /// For what cannot be read past.
  [[noreturn]] void fail(int line, std::string_view message) const;
  void add_to(Warnings& warnings) const;

 private:
  struct Kind {
    std::string kind;
    std::string first;
    int more = 0;
  };

  std::string file_;
  std::vector<Kind> kinds_;
};

}  // namespace fourway
