#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

#include "tests/support/painted_road.h"
#include "tests/support/paths.h"
#include "tools/draw/vision_picture.h"
#include "tools/inputs/picture_file.h"

namespace fourway::test {
namespace {

using autonomy::LaneBoundary;
using autonomy::OwnLane;

OwnLane lane_in(const ColourImage& picture, const hal::Camera& camera = road_camera()) {
  return autonomy::find_own_lane(autonomy::find_paint(
      autonomy::TopView(camera, picture.width(), picture.height()).brightness_in(picture)));
}

double left_at_m(const std::optional<LaneBoundary>& line, double ahead_m) {
  return line ? line->left_m(ahead_m) : kInfinity;
}

TEST(LaneBoundaries, FollowASolidAndABrokenLineRoundEitherBend) {
  for (const double bend_per_m : {0.0, 0.004, -0.008}) {
    const auto aside_m = [&](double ahead_m) { return (0.05 + bend_per_m * ahead_m) * ahead_m; };
    const OwnLane lane = lane_in(picture_of(road_camera(), [&](Vec2 at) {
      return painted_lane({at.x, at.y - aside_m(at.x)});
    }));
    for (const double ahead_m : {6.0, 20.0}) {
      EXPECT_NEAR(left_at_m(lane.left, ahead_m), 1.5 + aside_m(ahead_m), 0.06) << bend_per_m;
      EXPECT_NEAR(left_at_m(lane.right, ahead_m), -2.0 + aside_m(ahead_m), 0.1) << bend_per_m;
    }
  }
}

TEST(LaneBoundaries, AreFoundInTheShadeAndTheEdgeOfAShadowIsNone) {
  const OwnLane lane = lane_in(picture_of(
      road_camera(), [](Vec2 at) { return painted_lane(at) * (at.y < -0.9 ? 0.25 : 1.0); }));
  EXPECT_NEAR(left_at_m(lane.right, 10.0), -2.0, 0.06);
}

TEST(LaneBoundaries, SurviveADegreeOfPitchThatIsNotKnown) {
  for (const double pitch_deg : {7.0, 9.0}) {
    const OwnLane lane = lane_in(picture_of(road_camera(pitch_deg), painted_lane));
    EXPECT_NEAR(left_at_m(lane.left, 5.0), 1.5, 0.2) << pitch_deg;
    EXPECT_NEAR(left_at_m(lane.right, 5.0), -2.0, 0.3) << pitch_deg;
  }
}

TEST(LaneBoundaries, AreTheNearestOnEachSideThoughTheNextAreBetterPainted) {
  const OwnLane lane = lane_in(picture_of(road_camera(), [](Vec2 at) {
    return std::abs(at.y + 5.5) < 0.06 || std::abs(at.y - 5.0) < 0.06 ? 220.0 : painted_lane(at);
  }));
  EXPECT_NEAR(left_at_m(lane.left, 10.0), 1.5, 0.06);
  EXPECT_NEAR(left_at_m(lane.right, 10.0), -2.0, 0.06);
}

TEST(LaneBoundaries, ACrosswalkHasNoneAndOneLineIsOne) {
  const OwnLane crosswalk = lane_in(picture_of(road_camera(), [](Vec2 at) {
    return at.x > 8.0 && at.x < 14.0 && std::fmod(at.y + 100.0, 1.0) < 0.35 ? 220.0 : 110.0;
  }));
  EXPECT_FALSE(crosswalk.left || crosswalk.right);
  const OwnLane half = lane_in(
      picture_of(road_camera(), [](Vec2 at) { return at.y > 0.0 ? painted_lane(at) : 110.0; }));
  EXPECT_TRUE(half.left && !half.right);
}

TEST(CrossPaint, AStopLineInTheShadeIsFoundAndSunlightBetweenTwoShadowsIsNot) {
  const hal::Camera camera = road_camera();
  for (const double line_m : {7.0, 7.9, 8.8, 9.7, 10.6}) {
    const ColourImage picture = picture_of(camera, [&](Vec2 at) {
      if (std::abs(at.x - line_m) < 0.25) return 110.0;
      return std::abs(at.x - (line_m - 2.0)) < 0.55 ? 110.0 : 50.0;
    });
    const std::vector<Vec2> middles = autonomy::find_cross_paint(
        autonomy::TopView(camera, picture.width(), picture.height()).brightness_in(picture));
    EXPECT_GT(middles.size(), 12U) << line_m;
    EXPECT_TRUE(std::all_of(middles.begin(), middles.end(), [&](Vec2 middle) {
      return std::abs(middle.x - line_m) < 0.3;
    })) << line_m;
  }
}

using Pixels = std::vector<Vec2>;

/// The smaller mean and the smaller median of the two curves' distances from each other.
bool is_same_boundary(const Pixels& one, const Pixels& other) {
  double mean_px = kInfinity;
  double median_px = kInfinity;
  for (const auto& [from, to] : {std::pair{&one, &other}, {&other, &one}}) {
    std::vector<double> nearest_px;
    double sum_px = 0.0;
    for (const Vec2 pixel : *from) {
      double& least_px = nearest_px.emplace_back(kInfinity);
      for (const Vec2 near : *to) least_px = std::min(least_px, distance(pixel, near));
      sum_px += least_px;
    }
    std::sort(nearest_px.begin(), nearest_px.end());
    mean_px = std::min(mean_px, sum_px / static_cast<double>(from->size()));
    median_px = std::min(median_px, nearest_px[from->size() / 2]);
  }
  return mean_px <= 15.0 && median_px <= 20.0;
}

/// Of one frame's labels, which are cubic Bezier curves, the innermost on each side.
std::vector<Pixels> own_labels(std::string table, int frame, Vec2 vanishing_px) {
  std::replace(table.begin(), table.end(), ',', ' ');
  std::array<Pixels, 2> sides;
  std::array<double, 2> slants{kInfinity, kInfinity};
  std::istringstream lines(table);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    int number = -1;
    std::string type;
    if (!(words >> number >> type) || number != frame) continue;
    std::array<Vec2, 4> controls{};
    for (Vec2& control : controls) words >> control.x >> control.y;
    Pixels curve;
    for (int step = 0; step <= 100; ++step) {
      std::array<Vec2, 4> points = controls;
      for (std::size_t count = 3; count > 0; --count) {
        for (std::size_t i = 0; i < count; ++i)
          points[i] = mix(points[i], points[i + 1], step / 100.0);
      }
      curve.push_back(points[0] - Vec2{1.0, 1.0});
    }
    const Vec2 near =
        (curve.front().y > curve.back().y ? curve.front() : curve.back()) - vanishing_px;
    const std::size_t side = near.x < 0.0 ? 0 : 1;
    if (std::abs(near.x / near.y) >= slants[side]) continue;
    slants[side] = std::abs(near.x / near.y);
    sides[side] = curve;
  }
  std::vector<Pixels> labels(sides.begin(), sides.end());
  std::erase(labels, Pixels{});
  return labels;
}

TEST(RealPictures, TheCarsOwnBoundariesAreFound) {
  SKIP_WITHOUT_SHARED();
  const std::string folder = shared_path("datasets/lanes/caltech_cordova1");
  const hal::Camera camera{{309.4362, 344.2161},
                           {317.9034, 256.5352},
                           Frame3::from_angles({0, 0, 2.1798}, 0.0, radians(14.0), 0.0)};
  const std::string table = read_file(folder + "/labels.converted.csv");
  std::size_t labelled = 0;
  std::size_t correct = 0;
  std::size_t invented = 0;
  for (const std::string& path : files_under(folder, ".png")) {
    const std::vector<Pixels> labels = own_labels(table, std::stoi(path.substr(path.size() - 9)),
                                                  camera.pixel_of({1e6, 0, 0}).value_or(Vec2{}));
    labelled += labels.size();
    const OwnLane lane = lane_in(tools::read_picture(path), camera);
    for (const std::optional<LaneBoundary>& line : {lane.left, lane.right}) {
      if (!line) continue;
      const Pixels found = tools::pixels_of(*line, camera);
      const auto is_it = [&](const Pixels& label) { return is_same_boundary(label, found); };
      ++(std::any_of(labels.begin(), labels.end(), is_it) ? correct : invented);
    }
  }
  std::printf("%zu of %zu boundaries found, and %zu false\n", correct, labelled, invented);
  EXPECT_GT(10 * correct, 9 * labelled);
  EXPECT_LT(10 * invented, labelled);
}

}  // namespace
}  // namespace fourway::test
