#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace fourway {

/// Something wrong with a user's file or arguments. The message names the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A result could not be written.
class OutputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A display or a device could not be used.
class DeviceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Located messages about input that was accepted all the same.
using Warnings = std::vector<std::string>;

/// "file:line: message", the form that editors can jump to. Line 0 stands for the whole file.
std::string located(std::string_view file, int line, std::string_view message);

/// A user's text, fit to be shown in a message: in quotes, short and free of control characters.
std::string quote(std::string_view text);

}  // namespace fourway
