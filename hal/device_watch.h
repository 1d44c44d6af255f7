#pragma once

#include <optional>
#include <string>

#include "common/math/units.h"
#include "hal/device.h"

namespace fourway::hal {

/// How one device is doing, as its driver last reported.
struct DeviceWatch {
  /// A device must deliver good data this often.
  static constexpr double kStaleDataS = 0.3;

  double heard_s = -kInfinity;
  /// Empty while it is well.
  std::string failure = "has not been heard";
  /// For a person: what it measures, and anything odd that is no reason to stop.
  std::string remark;
  std::string warning;

  void hear(double now_s) {
    heard_s = now_s;
    failure.clear();
  }

  [[nodiscard]] std::optional<std::string> trouble(double now_s) const {
    if (!failure.empty()) return failure;
    if (now_s - heard_s > kStaleDataS) return "sends no good data";
    return std::nullopt;
  }
};

/// In the order of `DeviceId`.
using DeviceWatches = std::array<DeviceWatch, kDevices>;

}  // namespace fourway::hal
