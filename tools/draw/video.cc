#include "tools/draw/video.h"

#include <fmt/core.h>
#include <sys/mman.h>

#include <filesystem>
#include <vector>

#include "common/math/check.h"
#include "common/text/errors.h"
#include "common/text/escape.h"
#include "common/text/words.h"

namespace fourway::tools {
namespace {

constexpr std::chrono::minutes kPatience{2};
constexpr std::size_t kChunkBytes = 1U << 16U;

/// The colours are chosen from the first frames, since ffmpeg has to hold all that it looks at.
constexpr std::string_view kGifOptions =
    "-filter_complex split[a][b];[a]trim=end_frame=50,palettegen[p];"
    "[b][p]paletteuse=dither=none:diff_mode=rectangle -f gif";
/// Most players need this pixel format, and it needs even sides.
constexpr std::string_view kMp4Options =
    "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2 -pix_fmt yuv420p -movflags +faststart -f mp4";

bool names_gif(const std::string& path) {
  const std::string ending = to_lower(std::filesystem::path(path).extension().string());
  if (ending != ".gif" && ending != ".mp4")
    throw InputError(located(path, 0, "the name of a video must end in .mp4 or .gif"));
  return ending == ".gif";
}

}  // namespace

VideoFile::VideoFile(const std::string& path)
    : is_gif_(names_gif(path)), file_(path), scratch_(memfd_create("video", MFD_CLOEXEC)) {}

void VideoFile::add_frame(std::span<const std::uint8_t> rgba, std::uint32_t width) {
  if (!ffmpeg_) {
    const std::string command = fmt::format(
        "ffmpeg -loglevel error -f rawvideo -pixel_format rgba -video_size {}x{} -framerate {} "
        "-i pipe:0 {} -y /proc/{}/fd/{}",
        width, rgba.size() / 4 / width, frames_per_s(), is_gif_ ? kGifOptions : kMp4Options,
        getpid(), scratch_.get());
    const std::vector<std::string_view> words = split_words(command);
    ffmpeg_.emplace(std::vector<std::string>(words.begin(), words.end()), Child::Errors::kKept);
  }
  const std::string_view bytes(reinterpret_cast<const char*>(rgba.data()), rgba.size());
  if (ffmpeg_->write(bytes, Child::Clock::now() + kPatience) != Child::Status::kDone)
    fail(ffmpeg_->finish());
}

void VideoFile::commit() {
  FOURWAY_CHECK(ffmpeg_.has_value());
  if (const int status = ffmpeg_.value().finish(kPatience); status != 0) fail(status);
  std::string chunk(kChunkBytes, '\0');
  while (const ssize_t count = read(scratch_.get(), chunk.data(), chunk.size())) {
    if (count < 0) throw DeviceError("the video that ffmpeg made could not be read back");
    file_.write(std::string_view(chunk).substr(0, static_cast<std::size_t>(count)));
  }
  file_.commit();
}

void VideoFile::fail(int status) const {
  const std::string said(trim(ffmpeg_.value().errors()));
  throw DeviceError(fmt::format("a video needs the program ffmpeg, and that {}{}{}",
                                describe_ending(status), said.empty() ? "" : ": ",
                                printable(said)));
}

}  // namespace fourway::tools
