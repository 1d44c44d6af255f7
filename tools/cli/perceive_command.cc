#include "autonomy/perception/vision/stereo.h"
#include "tools/cli/perceive.h"

namespace fourway::tools {
namespace {

constexpr double kLowestMountM = 0.3;
constexpr double kHighestMountM = 5.0;

void declare(Options& options, PerceiveRequest& request) {
  options.text("--sweep", request.sweep, "F.bin", "A lidar sweep in KITTI's format");
  options.number("--height-m", request.height_m, kLowestMountM, kHighestMountM, "H",
                 "Of the sensor above the road; 1.73 in KITTI");
  options.text("--labels", request.labels, "F",
               "Writes a byte for each point: 1 ground, 2 obstacle, 0 neither");
  options.text("--image", request.image, "F.png", "A picture of the road, to find the lane in");
  options.text("--camera", request.camera, "F.json",
               "Its camera: fx, fy, cx, cy, height_m and pitch_deg");
  options.text("--left", request.left, "F.png", "The left picture of a rectified stereo pair");
  options.text("--right", request.right, "F.png", "The right one");
  options.text("--disparity", request.disparity, "F.png",
               "Writes the disparities as KITTI does: 256 to a pixel, 0 for none");
  options.number("--max-disparity", request.most_disparity_px, 1, autonomy::kMostDisparitiesPx - 1,
                 "PX", "The largest to look for (default: 127)");
  options.flag("--json", request.as_json, "Prints JSON");
  options.text("--png", request.png, "F.png", "Draws what was found");

  for (const auto& [one, other] :
       {std::pair{"--sweep", "--height-m"}, {"--image", "--camera"}, {"--left", "--right"}}) {
    options.needs(one, other);
    options.needs(other, one);
  }
  options.needs("--labels", "--sweep");
  options.needs("--disparity", "--left");
  options.needs("--max-disparity", "--left");
  options.excludes("--sweep", "--image");
  options.excludes("--sweep", "--left");
  options.excludes("--image", "--left");
}

}  // namespace

Action define_perceive(Options& options) {
  const auto request = std::make_shared<PerceiveRequest>();
  declare(options, *request);
  return [request](const Console& console) {
    if (request->sweep) return perceive_sweep(*request, console);
    if (request->image) return perceive_lane(*request, console);
    if (request->left) return perceive_depth(*request, console);
    throw InputError("perceive needs --sweep, --image, or --left and --right");
  };
}

}  // namespace fourway::tools
