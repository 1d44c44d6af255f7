#include "autonomy/perception/vision/stereo.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>
#include <png.h>

#include "common/math/rng.h"
#include "tests/support/paths.h"
#include "tools/inputs/picture_file.h"

namespace fourway::test {
namespace {

using autonomy::Disparities;
using autonomy::match_stereo;

struct Pair {
  GreyImage left;
  GreyImage right;
};

constexpr int kWidth = 420;

GreyImage speckles(Rng& rng, double brightest) {
  GreyImage image(kWidth, 60);
  for (std::uint8_t& level : image.pixels())
    level = static_cast<std::uint8_t>(rng.uniform(0.0, brightest));
  return image;
}

/// A speckled wall with a speckled board before it. The right camera is much the darker.
Pair board_before_wall(int wall_px, int board_px) {
  Rng rng;
  Pair pair{speckles(rng, 255.0), {}};
  pair.right = speckles(rng, 127.0);
  for (const bool is_board : {false, true}) {
    for (int y = 0; y < pair.left.height(); ++y) {
      for (int x = is_board ? board_px : wall_px; x < kWidth; ++x) {
        if (is_board == (x >= 300 && x < 360 && y >= 15 && y < 45))
          pair.right.at(x - (is_board ? board_px : wall_px), y) = pair.left.at(x, y) / 2;
      }
    }
  }
  return pair;
}

double px_at(const Disparities& found, int x, int y) {
  return static_cast<double>(found.at(x, y)) / autonomy::kDisparityUnitsPerPx;
}

TEST(Stereo, FindsTwoSurfacesWhateverTheExposureAndLeavesWhatOneCameraCannotSee) {
  const Pair pair = board_before_wall(10, 50);
  const Disparities found = match_stereo(pair.left, pair.right, 64);
  EXPECT_NEAR(px_at(found, 100, 30), 10.0, 0.3);
  EXPECT_NEAR(px_at(found, 330, 30), 50.0, 0.3);
  EXPECT_EQ(found.at(280, 30), 0);
  EXPECT_EQ(found.at(4, 30), 0);
}

TEST(Stereo, AWiderRangeFindsWhatIsNearer) {
  const Pair pair = board_before_wall(10, 230);
  EXPECT_LT(px_at(match_stereo(pair.left, pair.right, 192), 330, 30), 192.0);
  EXPECT_NEAR(px_at(match_stereo(pair.left, pair.right, 256), 330, 30), 230.0, 0.3);
}

TEST(Stereo, ABlankOrTinyPairHasNoDepth) {
  for (const auto& [width, height] : {std::pair{1, 1}, {2, 9}, {65, 3}, {200, 20}}) {
    const GreyImage blank(width, height, 90);
    EXPECT_EQ(match_stereo(blank, blank, 128), Disparities(width, height)) << width;
  }
}

TEST(Stereo, EveryInstructionSetGivesTheSameBits) {
  const Pair pair = board_before_wall(7, 90);
  const Disparities expected = match_stereo(pair.left, pair.right, 128);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_EQ(match_stereo(pair.left, pair.right, 128), expected) << hwy::TargetName(target);
  }
  hwy::SetSupportedTargetsForTest(0);
}

Disparities read_truth(const std::string& path) {
  png_image header{};
  header.version = PNG_IMAGE_VERSION;
  EXPECT_NE(png_image_begin_read_from_file(&header, path.c_str()), 0);
  header.format = PNG_FORMAT_LINEAR_Y;
  Disparities truth(static_cast<int>(header.width), static_cast<int>(header.height));
  EXPECT_NE(png_image_finish_read(&header, nullptr, truth.pixels().data(), 0, nullptr), 0);
  return truth;
}

/// As KITTI scores: a hole takes the smaller of the nearest estimates on its row.
void fill_holes(std::span<std::uint16_t> row) {
  for (auto hole = std::find(row.begin(), row.end(), 0); hole != row.end();) {
    const auto end = std::find_if(hole, row.end(), [](std::uint16_t level) { return level != 0; });
    constexpr std::uint16_t kNone = 0xFFFF;
    std::fill(hole, end,
              std::min(hole == row.begin() ? kNone : *(hole - 1), end == row.end() ? kNone : *end));
    hole = std::find(end, row.end(), 0);
  }
}

double d1_percent(Disparities found, const Disparities& truth) {
  double known = 0.0;
  double wrong = 0.0;
  for (int y = 0; y < truth.height(); ++y) {
    fill_holes(found.row(y));
    for (int x = 0; x < truth.width(); ++x) {
      const double true_px = px_at(truth, x, y);
      if (true_px == 0.0) continue;
      known += 1.0;
      wrong += std::abs(px_at(found, x, y) - true_px) > std::max(3.0, 0.05 * true_px) ? 1.0 : 0.0;
    }
  }
  return 100.0 * wrong / known;
}

TEST(RealPictures, StereoIsWrongLessOftenThanOpenCvs) {
  SKIP_WITHOUT_SHARED();
  const std::string ending = "left.png";
  const std::vector<std::string> lefts =
      files_under(shared_path("datasets/stereo/kitti2015"), ending);
  ASSERT_FALSE(lefts.empty());
  double mean_percent = 0.0;
  for (const std::string& left : lefts) {
    const std::string stem = left.substr(0, left.size() - ending.size());
    mean_percent += d1_percent(match_stereo(to_grey(tools::read_picture(left)),
                                            to_grey(tools::read_picture(stem + "right.png")), 128),
                               read_truth(stem + "disp_noc.png")) /
                    static_cast<double>(lefts.size());
  }
  std::printf("D1 error: %.1f%%\n", mean_percent);
  EXPECT_LT(mean_percent, 12.2);
}

}  // namespace
}  // namespace fourway::test
