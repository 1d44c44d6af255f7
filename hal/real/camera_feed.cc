#include "hal/real/camera_feed.h"

#include <fmt/core.h>

#include "common/text/errors.h"
#include "hal/protocol/rtp_video.h"
#include "hal/real/clock.h"
#include "hal/real/device_clock.h"

namespace fourway::hal {

CameraFeed::CameraFeed(Wiring::Camera wiring, const VehicleProfile::Cameras& profile)
    : wiring_(std::move(wiring)), profile_(profile), thread_([this](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
          try {
            receive(stop);
          } catch (const std::exception& error) {
            const std::scoped_lock lock(mutex_);
            watch_.failure = error.what();
          }
          sleep_s(kRetryS);
        }
      }) {}

void CameraFeed::receive(const std::stop_token& stop) {
  const std::unique_ptr<Link> link = connect_tcp(wiring_.endpoint);
  const std::string size = fmt::format("{} x {}", profile_.width_px, profile_.height_px);
  rtp::VideoReader reader(profile_.width_px, profile_.height_px);
  DeviceClock clock;
  std::string buffer;
  for (double heard_s = now_s(); !stop.stop_requested();) {
    if (now_s() - heard_s > kReconnectAfterS)
      throw DeviceError("sends no whole picture of " + size);
    buffer += link->read(kReadTimeoutS);
    while (std::optional<rtp::Picture> picture = reader.take(buffer)) {
      heard_s = now_s();
      const std::scoped_lock lock(mutex_);
      latest_.set(std::make_shared<const ColourImage>(std::move(picture->image)),
                  clock.our_time_s(picture->stamp_s, heard_s) - wiring_.latency_s);
      watch_.hear(heard_s);
      watch_.remark = "pictures of " + size;
    }
  }
}

Stamped<Picture> CameraFeed::take() {
  const std::scoped_lock lock(mutex_);
  return {latest_.value, latest_.measured_s, std::exchange(latest_.is_new, false)};
}

DeviceWatch CameraFeed::watch() {
  const std::scoped_lock lock(mutex_);
  return watch_;
}

}  // namespace fourway::hal
