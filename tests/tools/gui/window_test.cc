#include <fmt/format.h>
#include <gmock/gmock.h>
#include <filesystem>
#include <optional>
#include "common/text/words.h"
#include "tests/support/paths.h"
#include "tests/support/x_server.h"
#include "tools/inputs/prepare.h"
#include "tools/log/recording.h"
#include "tools/report/report.h"
#include "tools/run/timeline.h"

namespace fourway::test {

namespace {

using testing::HasSubstr;

std::string hash_in(const std::string& scorecard) {
  const std::size_t at = scorecard.find("State hash");
  return at == std::string::npos ? "" : scorecard.substr(at, scorecard.find('\n', at) - at);
}

/// The real program in a real window, on an X server of its own, worked by xdotool.
class Window : public testing::Test {
 public:
  void play(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {program_path(), "play", "--size", "1280x720"});
    program_.emplace(server.showing(arguments), folder.path("out"), folder.path("err"));
    ASSERT_TRUE(eventually([&] {
      return !(id_ = xdotool({"search", "--name", " - Fourway"})).empty();
    }));
    xdotool({"windowmove", id_, "0", "0", "windowfocus", id_, "mousemove", "400", "600"});
  }

  std::string xdotool(std::vector<std::string> words) {
    words.insert(words.begin(), "xdotool");
    return std::string(trim(run_process(server.showing(words)).out));
  }

  std::string title() { return xdotool({"getwindowname", id_}); }

  bool shows(const std::string& text) {
    return eventually([&] { return title().find(text) != std::string::npos; });
  }

  double seconds() {
    const std::string text = title();
    return 60.0 * std::stod(text.substr(text.find(" at ") + 4)) +
           std::stod(text.substr(text.find(':') + 1));
  }

  void click(int x, int y) {
    xdotool({"mousemove", std::to_string(x), std::to_string(y), "click", "1"});
  }

  /// A dialog takes the keyboard a few frames after it opens, and a key that does nothing fills
  /// them.
  void answer(const std::string& text) {
    xdotool({"key", "shift", "shift", "shift"});
    xdotool({"type", text});
    xdotool({"key", "Return"});
  }

  /// Returns the scorecard.
  std::string quit(bool confirms = false) {
    xdotool({"key", "ctrl+q"});
    if (confirms) answer("");
    EXPECT_EQ(program_->wait(), 0) << read_file(folder.path("err"));
    return read_file(folder.path("out"));
  }

  TempFolder folder;
  XServer server;

 private:
  std::optional<Process> program_;
  std::string id_;
};

TEST_F(Window, ARunThatWasPickedRewoundEditedAndDrivenReplaysHeadless) {
  play({});
  answer("behaviours/follow");
  ASSERT_TRUE(shows("behaviours/follow at"));
  ASSERT_TRUE(eventually([&] { return seconds() > 4.0; }));
  xdotool({"key", "space"});
  ASSERT_TRUE(shows("paused"));

  const double paused_s = seconds();
  xdotool({"mousemove", "420", "692", "mousedown", "1", "mousemove", "380", "692", "mouseup", "1"});
  ASSERT_TRUE(eventually([&] {
    return seconds() < paused_s && title().find("paused") != std::string::npos;
  })) << title();

  xdotool({"key", "2"});
  click(700, 250);
  const double rewound_s = seconds();
  xdotool({"key", "t", "space", "keydown", "Up", "keydown", "Left"});
  ASSERT_TRUE(eventually([&] { return seconds() > rewound_s + 2.0; }));
  xdotool({"keyup", "Left", "keyup", "Up", "key", "space"});
  ASSERT_TRUE(shows("paused"));
  xdotool({"key", "ctrl+s"});
  answer(folder.path("run.mcap"));
  const std::string scorecard = quit();

  const CliResult replay = cli({"replay", folder.path("run.mcap")});
  EXPECT_THAT(replay.out, HasSubstr("IDENTICAL")) << replay.err;
  EXPECT_THAT(scorecard, HasSubstr("State hash"));
  EXPECT_EQ(hash_in(replay.out), hash_in(scorecard));
  bool has_cone = false;
  bool has_steered = false;
  for (const auto& [tick, what] :
       tools::open_recording(folder.path("run.mcap")).inputs.interventions) {
    const auto* drive = std::get_if<sim::intervention::Drive>(&what);
    has_steered = has_steered || (drive != nullptr && drive->controls.steering > 0.0);
    has_cone = has_cone || std::holds_alternative<sim::intervention::Drop>(what);
  }
  EXPECT_TRUE(has_cone);
  EXPECT_TRUE(has_steered);
}

TEST_F(Window, AnUntouchedRunHasTheHashOfAHeadlessOne) {
  play({"area_a", "--duration", "20", "--layers", "all"});
  xdotool({"key", "equal", "equal", "equal", "equal", "equal"});
  ASSERT_TRUE(shows("at 0:20.0, paused"));
  xdotool({"key", "Left"});
  ASSERT_TRUE(shows("at 0:15.0, paused"));
  const std::string headless = cli({"run", "area_a", "--duration", "20"}).out;
  EXPECT_THAT(headless, HasSubstr("State hash"));
  EXPECT_EQ(quit(), headless);
}

TEST_F(Window, AsksBeforeItDropsEdits) {
  play({"behaviours/follow"});
  xdotool({"key", "2"});
  click(700, 250);
  ASSERT_TRUE(shows("edited"));
  xdotool({"key", "ctrl+q", "shift", "shift", "shift", "Escape"});
  const double asked_s = seconds();
  ASSERT_TRUE(eventually([&] { return seconds() > asked_s + 1.0; }));
  EXPECT_THAT(quit(/*confirms=*/true), HasSubstr("STOPPED"));
}

TEST_F(Window, ALogThatIsClosedEarlyKeepsItsResult) {
  cli({"run", "behaviours/follow", "--record", folder.path("run.mcap")});
  play({folder.path("run.mcap")});
  EXPECT_THAT(quit(), testing::AllOf(HasSubstr("As recorded"), HasSubstr("PASSED, clean")));
}

TEST(Player, KnowsALogsViolationsAndMotionBeforeItIsPlayed) {
  const TempFolder folder;
  cli({"run", "behaviours/edge_round", "--set", "driver.speed.under_limit_mps=-2", "--record",
       folder.path("run.mcap")});
  const tools::Recording recording = tools::open_recording(folder.path("run.mcap"));
  Warnings warnings;
  tools::Timeline timeline(recording.inputs, prepare(recording.inputs, warnings),
                           read_recorded_run(recording));
  const std::vector<sim::Violation> at_once = timeline.violations();
  timeline.seek(to_ticks(10.0));
  EXPECT_LT(distance(timeline.recorded().motion.at(timeline.now()).front().centre.position,
                     timeline.session().world().bodies().front().centre()),
            0.01);
  timeline.seek(timeline.length());
  ASSERT_THAT(at_once, testing::SizeIs(timeline.violations().size()));
  EXPECT_EQ(at_once.at(0).tick, timeline.violations().at(0).tick);
}

TEST_F(Window, ABadFileShowsItsErrorAndTheProgramLivesOn) {
  write_file(folder.path("bad.json"), "{\"format_version\": 1,");
  play({folder.path("bad.json")});
  answer("site_visit");
  EXPECT_TRUE(shows("site_visit at"));
  quit();
  EXPECT_THAT(read_file(folder.path("err")), HasSubstr("bad.json:1"));
}

TEST_F(Window, AScreenshotShowsTheMomentThatWasAskedFor) {
  const auto picture = [&](const std::string& at_s) {
    const CliResult result = run_process(server.showing(
        {program_path(), "play", "area_c", "--at", at_s, "--screenshot", folder.path("shot.png")}));
    EXPECT_EQ(result.exit_code, 0) << result.err;
    return read_file(folder.path("shot.png"));
  };
  const std::string first = picture("3");
  EXPECT_TRUE(first.starts_with("\x89PNG"));
  EXPECT_TRUE(picture("3") == first);
  EXPECT_FALSE(picture("6") == first);
}

TEST(NoDisplay, PlaySaysSoAndRunNeedsNone) {
  const CliResult play = run_process({"env", "-u", "DISPLAY", program_path(), "play", "area_a"});
  EXPECT_EQ(play.exit_code, 3);
  EXPECT_THAT(play.err, HasSubstr("there is no display"));
  EXPECT_EQ(
      run_process({"env", "-u", "DISPLAY", program_path(), "run", "behaviours/follow"}).exit_code,
      0);
}

TEST_F(Window, UndoLeavesTheRunAsItWas) {
  play({"behaviours/follow"});
  xdotool({"key", "2"});
  click(700, 250);
  ASSERT_TRUE(shows("edited"));
  xdotool({"key", "ctrl+z"});
  EXPECT_TRUE(shows("paused - Fourway")) << title();
  quit();
}

TEST_F(Window, ThePickerGoesIntoFolders) {
  std::filesystem::create_directories(folder.path("outer/inner"));
  write_file(folder.path("outer/inner/mine.json"),
             read_file(source_path("scenarios/site_visit.json")));
  play({});
  answer(folder.path("out") + "e");
  answer("inn");
  answer("mi");
  EXPECT_TRUE(shows("mine at")) << title();
  quit();
}

TEST_F(Window, ThePickerSurvivesAPathThatCannotBeLookedUp) {
  std::filesystem::create_symlink("loop", folder.path("loop"));
  play({});
  answer(folder.path("loop"));
  answer("behaviours/follow");
  EXPECT_TRUE(shows("behaviours/follow at")) << title();
  quit();
}

TEST_F(Window, GoingElsewhereDropsTheEditsWhileTheCameraIsShown) {
  play({"--map", source_path("assets/courses/site_visit.rndf"), "--set", "conditions.camera=true",
        "--at", "1"});
  ASSERT_TRUE(shows("at 0:01.0, paused"));
  xdotool({"key", "2"});
  click(700, 500);
  ASSERT_TRUE(shows("edited"));
  xdotool({"key", "7"});
  click(475, 354);
  answer("");
  EXPECT_TRUE(eventually([&] { return title().find("edited") == std::string::npos; })) << title();
  quit();
}

TEST_F(Window, AVideoHasTheFormatOfItsNameAndTheFramesThatWereAskedFor) {
  for (const auto& [name, found] :
       {std::pair{"a b.mp4", "h264,642,20"}, {"-c.GIF", "gif,641,10"}}) {
    const CliResult result = run_process(
        server.showing({program_path(), "play", "area_c", "--at", "3", "--until", "5", "--pace",
                        "2", "--size", "641x360", "--video", folder.path(name)}));
    ASSERT_EQ(result.exit_code, 0) << result.err;
    EXPECT_EQ(trim(run_process({"env", "ffprobe", "-v", "error", "-count_frames", "-show_entries",
                                "stream=codec_name,width,nb_read_frames", "-of", "csv=p=0",
                                folder.path(name)})
                       .out),
              found);
  }
}

TEST_F(Window, AVideoThatCannotBeMadeSaysWhyAndLeavesNoFile) {
  const auto film = [&](const std::string& name, const std::string& path) {
    return run_process(server.showing({"env", "PATH=" + path, program_path(), "play", "area_c",
                                       "--until", "1", "--video", folder.path(name)}));
  };
  const CliResult unknown = film("run.avi", "/usr/bin");
  EXPECT_EQ(unknown.exit_code, 2);
  EXPECT_THAT(unknown.err, HasSubstr("must end in .mp4 or .gif"));
  const CliResult missing = film("run.mp4", folder.path());
  EXPECT_EQ(missing.exit_code, 3);
  EXPECT_THAT(missing.err, HasSubstr("needs the program ffmpeg"));
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

}  // namespace

}  // namespace fourway::test
