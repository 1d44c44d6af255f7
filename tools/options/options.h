#pragma once

#include <charconv>
#include <functional>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "common/text/errors.h"
#include "common/text/paths.h"

namespace CLI {  // NOLINT(readability-identifier-naming): the library's own name.
class App;
}

namespace fourway::tools {

/// The options of one command. It keeps the parser's large header out of the commands' own files.
/// Every target must live until the command line has been parsed.
class Options {
 public:
  using Take = std::function<void(const std::string&)>;

  explicit Options(CLI::App& command) : command_(&command) {}

  /// A name without dashes is a positional argument. `take` may throw InputError.
  void value(const std::string& name, const Take& take, const std::string& kind,
             const std::string& help);
  void flag(const std::string& name, bool& target, const std::string& help);
  void list(const std::string& name, std::vector<std::string>& target, const std::string& kind,
            const std::string& help);

  template <typename Target>
  void text(const std::string& name, Target& target, const std::string& kind,
            const std::string& help) {
    value(
        name, [&target](const std::string& word) { target = with_home(word); }, kind, help);
  }
  template <typename Number, typename Target>
  void number(const std::string& name, Target& target, Number low, Number high,
              const std::string& kind, const std::string& help) {
    value(
        name,
        [&target, name, low, high](const std::string& word) {
          target = read_number(name, word, low, high);
        },
        kind, help);
  }

  void require(const std::string& name);
  void needs(const std::string& name, const std::string& other);
  void excludes(const std::string& name, const std::string& other);

  /// CLI11 would take "010" for octal and wrap "-1" round, so numbers are read here.
  template <typename Number>
  static Number read_number(const std::string& name, std::string_view word, Number low,
                            Number high) {
    Number number{};
    const char* const end = word.data() + word.size();
    const auto [stop, error] = std::from_chars(word.data(), end, number);
    if (error == std::errc{} && stop == end && number >= low && number <= high) return number;
    std::ostringstream message;
    message << name << ": " << quote(word) << " is not a "
            << (std::is_integral_v<Number> ? "whole " : "") << "number from " << low << " to "
            << high;
    throw InputError(message.str());
  }

 private:
  CLI::App* command_;
};

}  // namespace fourway::tools
