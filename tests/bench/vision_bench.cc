#include <fmt/core.h>

#include "autonomy/perception/vision/stereo.h"
#include "common/math/units.h"
#include "tests/bench/gauges.h"
#include "tests/support/paths.h"
#include "tools/inputs/picture_file.h"

namespace fourway::test {
namespace {

constexpr int kRounds = 5;

std::string time_stereo() {
  if (!has_shared()) return "needs the pictures in ../shared";
  const std::string folder = shared_path("datasets/stereo/kitti2015");
  const std::vector<std::string> lefts = files_under(folder, "left.png");
  const std::vector<std::string> rights = files_under(folder, "right.png");
  double sum_s = 0.0;
  for (std::size_t i = 0; i < lefts.size(); ++i) {
    const GreyImage left = to_grey(tools::read_picture(lefts[i]));
    const GreyImage right = to_grey(tools::read_picture(rights.at(i)));
    const auto match = [&] { benchmark::DoNotOptimize(autonomy::match_stereo(left, right, 128)); };
    double best_s = kInfinity;
    for (int round = 0; round < kRounds; ++round) best_s = std::min(best_s, cpu_seconds(match));
    sum_s += best_s;
  }
  return fmt::format("{:.0f} ms for each of {} pairs",
                     1e3 * sum_s / static_cast<double>(lefts.size()), lefts.size());
}

}  // namespace

void add_vision_benchmarks() { add_benchmark("stereo/real_pairs", time_stereo); }

}  // namespace fourway::test
