#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "common/io/output_file.h"
#include "tools/process/child.h"

namespace fourway::tools {

/// An MP4 or a GIF, as its name says, which ffmpeg makes from pictures. It appears whole or not at
/// all.
class VideoFile {
 public:
  /// Throws InputError for another ending, and OutputError.
  explicit VideoFile(const std::string& path);

  [[nodiscard]] int frames_per_s() const { return is_gif_ ? 10 : 20; }
  /// Four bytes for each pixel, row by row from the top. Every frame has the size of the first.
  /// These two throw DeviceError if ffmpeg is missing or fails.
  void add_frame(std::span<const std::uint8_t> rgba, std::uint32_t width);
  void commit();

 private:
  [[noreturn]] void fail(int status) const;

  bool is_gif_;
  OutputFile file_;
  /// An MP4's index is written last, so ffmpeg needs a file in which it can go back.
  Descriptor scratch_;
  std::optional<Child> ffmpeg_;
};

}  // namespace fourway::tools
