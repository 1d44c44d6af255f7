#pragma once

#include "tools/cli/commands.h"

namespace fourway::tools {

inline constexpr int kPerceiveFormatVersion = 1;

/// The options of `perceive`. It has one of `sweep`, `image` and `left`, and what goes with that.
struct PerceiveRequest {
  std::optional<std::string> sweep;
  double height_m = 0.0;
  std::optional<std::string> labels;

  std::optional<std::string> image;
  std::string camera;

  std::optional<std::string> left;
  std::string right;
  std::optional<std::string> disparity;
  int most_disparity_px = 127;

  std::optional<std::string> png;
  bool as_json = false;
};

ExitCode perceive_sweep(const PerceiveRequest& request, const Console& console);
ExitCode perceive_lane(const PerceiveRequest& request, const Console& console);
ExitCode perceive_depth(const PerceiveRequest& request, const Console& console);

}  // namespace fourway::tools
