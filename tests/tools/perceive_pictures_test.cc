#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "common/math/rng.h"
#include "tests/support/cli.h"
#include "tests/support/painted_road.h"
#include "tests/support/paths.h"
#include "tools/draw/png.h"
#include "tools/inputs/picture_file.h"

namespace fourway::test {
namespace {

using testing::HasSubstr;

class PerceivePictures : public testing::Test {
 public:
  void SetUp() override {
    write_file(road, tools::to_png(picture_of(road_camera(), painted_lane)));
    write_camera(R"("height_m": 1.6, "pitch_deg": 8)");
  }
  void write_camera(const std::string& keys) const {
    write_file(camera, R"({"fx": 500, "fy": 500, "cx": 320, "cy": 180, )" + keys + "}");
  }
  [[nodiscard]] static std::string refusal(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), "perceive");
    const CliResult result = cli(arguments);
    EXPECT_EQ(result.exit_code, 2);
    return result.err;
  }

  TempFolder folder;
  std::string road = folder.path("road.png");
  std::string camera = folder.path("camera.json");
  std::string out = folder.path("out.png");
};

TEST_F(PerceivePictures, ListsAndDrawsTheLanesBoundaries) {
  const CliResult result =
      cli({"perceive", "--image", road, "--camera", camera, "--json", "--png", out});
  ASSERT_EQ(result.exit_code, 0) << result.err;
  const nlohmann::json boundaries = nlohmann::json::parse(result.out)["boundaries"];
  ASSERT_EQ(boundaries.size(), 2U);
  EXPECT_EQ(boundaries[0]["side"], "left");
  EXPECT_NEAR(boundaries[1]["offset_m"].get<double>(), -2.0, 0.15);
  const nlohmann::json& pixel = boundaries[0]["pixels"][20];
  const int x = pixel[0].get<int>();
  const int y = pixel[1].get<int>();
  EXPECT_EQ(tools::read_picture(road).at(x, y).red, 220);
  EXPECT_NE(tools::read_picture(out).at(x, y), tools::read_picture(road).at(x, y));
}

TEST_F(PerceivePictures, WritesDisparitiesInSixteenBitsAndWarnsOfASwappedPair) {
  Rng rng;
  ColourImage left(200, 40);
  for (Rgb& pixel : left.pixels()) pixel.green = static_cast<std::uint8_t>(rng.uniform(0.0, 255.0));
  ColourImage right = left;
  for (int y = 0; y < right.height(); ++y)
    std::rotate(right.row(y).begin(), right.row(y).begin() + 20, right.row(y).end());
  const std::string other = folder.path("right.png");
  write_file(road, tools::to_png(left));
  write_file(other, tools::to_png(right));
  const CliResult result = cli({"perceive", "--left", road, "--right", other, "--disparity", out});
  ASSERT_EQ(result.exit_code, 0);
  EXPECT_EQ(result.err, "");
  EXPECT_EQ(read_file(out).at(24), 16);
  // Read in 8 bits, 256 to a pixel comes out as whole pixels.
  EXPECT_NEAR(tools::read_picture(out).at(100, 20).green, 20, 1);
  EXPECT_THAT(cli({"perceive", "--left", other, "--right", road}).err,
              HasSubstr("few pixels match"));
}

TEST_F(PerceivePictures, RefusesWhatIsNoPictureAndSaysWhy) {
  const std::string good = read_file(road);
  for (const auto& [bytes, cause] : std::vector<std::pair<std::string, std::string>>{
           {"", "not a PNG"},
           {"\xFF\xD8\xFF\xE0", "a JPEG"},
           {good.substr(0, 20), "damaged"},
           {good.substr(0, good.size() / 2), "damaged"},
           {tools::to_png(ColourImage(9000, 1)), "too large"}}) {
    write_file(out, bytes);
    EXPECT_THAT(refusal({"--image", out, "--camera", camera}),
                testing::AllOf(HasSubstr("out.png"), HasSubstr(cause)));
  }
  write_file(out, tools::to_png(ColourImage(64, 48)));
  EXPECT_THAT(refusal({"--left", road, "--right", out}), HasSubstr("64 x 48"));
  EXPECT_THAT(refusal({"--image", out, "--camera", camera}), HasSubstr("cx"));
}

TEST_F(PerceivePictures, RefusesAWrongCameraOrRequestAndKeepsItsInputs) {
  const std::string before = read_file(road);
  EXPECT_THAT(refusal({"--image", road, "--camera", camera, "--png", road}), HasSubstr("--png"));
  EXPECT_EQ(read_file(road), before);
  EXPECT_THAT(refusal({}), HasSubstr("--image"));
  EXPECT_THAT(refusal({"--image", road}), HasSubstr("--camera"));
  for (const auto& [keys, cause] : {std::pair{R"("height_m": 1600, "pitch_deg": 8)", "height_m"},
                                    {R"("height_m": 1.6)", "pitch_deg"},
                                    {R"("height_m": 1.6, "pitch_deg": -25)", "sees none"}}) {
    write_camera(keys);
    EXPECT_THAT(refusal({"--image", road, "--camera", camera}), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace fourway::test
