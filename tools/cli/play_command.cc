#include "common/text/words.h"
#include "hal/real/clock.h"
#include "tools/cli/commands.h"
#include "tools/cli/run_options.h"
#include "tools/gui/player/play.h"
#include "tools/gui/player/watch.h"
#include "tools/inputs/prepare.h"
#include "tools/log/replay.h"
#include "tools/process/interrupt.h"
#include "tools/report/speed_unit.h"
#include "tools/session/narrator.h"

namespace fourway::tools {
namespace {

struct Arguments {
  gui::PlayRequest play;
  RunOutputs outputs;
};

/// A real drive has no world to rewind, so its frames are fed to the stack at the pace that they
/// came.
ExitCode play_drive(const Recording& recording, const gui::Looks& looks) {
  struct Closed {};
  autonomy::Stack stack(prepare_quietly(recording.inputs).briefing);
  LiveView view;
  const std::jthread feeder([&](const std::stop_token& stop) {
    hal::Metronome beat(kTickS);
    Tick now = 0;
    try {
      replay_frames(recording, stack, [&](const hal::SensorFrame& frame) {
        if (stop.stop_requested()) throw Closed{};
        view.show(stack, frame, ++now, "");
        beat.wait();
      });
    } catch (const InputError& error) {
      view.show(stack, {}, now, error.what());
    } catch (const Closed&) {
      return;
    }
  });
  gui::watch(view, recording.path, looks, InterruptWatch::was_interrupted);
  return ExitCode::kDone;
}

/// A bad input is left for the window to report, where another can be picked.
void guard_files(const Arguments& arguments) {
  const RunRequest& run = arguments.play.run;
  std::vector<std::string> files;
  try {
    files = gather_inputs(run, Library::find()).files;
  } catch (const InputError&) {
    files = {run.scenario.value_or(""), run.map.value_or(""), run.mdf.value_or("")};
  }
  std::vector<NamedOutput> outputs = arguments.outputs.named();
  outputs.push_back({"--screenshot", arguments.play.screenshot});
  outputs.push_back({"--video", arguments.play.video});
  guard_outputs(outputs, files);
}

/// A log that has only been looked at keeps its own result.
std::string result_of(const Timeline& timeline) {
  const std::optional<std::string>& recorded = timeline.recorded().scorecard;
  if (recorded && (timeline.played() < timeline.length() || timeline.diverged_at()))
    return as_recorded(*recorded);
  return to_scorecard(make_report(timeline.inputs(), timeline.session()));
}

ExitCode play(Arguments& arguments, const Console& console) {
  if (arguments.play.until_s.value_or(kInfinity) <= arguments.play.at_s.value_or(0.0))
    throw InputError("--until: the video must end after it starts, which is at --at");
  guard_files(arguments);
  arguments.play.is_recorded = arguments.outputs.log.has_value();
  const InterruptWatch interrupts;
  if (const std::optional<std::string>& name = arguments.play.run.scenario;
      name && !arguments.play.screenshot && !arguments.play.video && is_log_of_drive(*name))
    return play_drive(open_recording(*name), arguments.play.looks);
  Narrator narrator;
  const gui::Host host{
      [&](const std::string& text) { console.remark(text + "\n"); },
      InterruptWatch::was_interrupted,
      [&](const Session& session) {
        if (arguments.outputs.narrates &&
            narrator.has_news(session.stack(), session.world().tick()))
          console.remark(
              narration(session.stack(), session.world().bodies().front(), session.world().tick()));
      }};
  const std::unique_ptr<Timeline> timeline = gui::play(arguments.play, host);
  timeline->seek(timeline->played());
  console.leaving_room_for(arguments.outputs).result(result_of(*timeline));
  if (arguments.outputs.has_files()) {
    guard_outputs(arguments.outputs.named(), timeline->inputs().files);
    run_to_files(
        timeline->inputs(), timeline->setup(), arguments.outputs, [](const Session&) {},
        timeline->played());
  }
  InterruptWatch::throw_if_interrupted();
  return ExitCode::kDone;
}

void read_size(const std::string& word, gui::Looks& looks) {
  constexpr unsigned kLeastPixels = 320;
  constexpr unsigned kMostPixels = 8192;
  const std::vector<std::string_view> parts = split(word, 'x');
  if (parts.size() != 2) throw InputError("--size: " + quote(word) + " is not like 1280x720");
  looks.size = {Options::read_number("--size", parts[0], kLeastPixels, kMostPixels),
                Options::read_number("--size", parts[1], kLeastPixels, kMostPixels)};
}

void read_layers(const std::string& word, gui::Looks& looks) {
  std::vector<std::string> names;
  names.reserve(gui::kLayers.size());
  for (const gui::LayerInfo& layer : gui::kLayers) names.emplace_back(layer.word);
  looks.layers = word == "all" ? gui::Layers().set() : gui::Layers();
  if (word == "all" || word == "none") return;
  for (const std::string_view part : split(word, ',')) {
    const auto found = std::find(names.begin(), names.end(), trim(part));
    if (found == names.end())
      throw InputError("--layers: unknown layer " + quote(part) + "; " + suggest(part, names));
    looks.layers.set(static_cast<std::size_t>(found - names.begin()));
  }
}

void read_unit(const std::string& word, gui::Looks& looks) {
  const auto* const found = std::find_if(kSpeedUnits.begin(), kSpeedUnits.end(),
                                         [&](const SpeedUnit& unit) { return unit.name == word; });
  if (found == kSpeedUnits.end())
    throw InputError("--speed-unit: " + quote(word) + " is not km/h, m/s or mph");
  looks.speed_unit = static_cast<std::size_t>(found - kSpeedUnits.begin());
}

void add_video(Options& options, gui::PlayRequest& request) {
  options.text("--video", request.video, "F.mp4|F.gif",
               "Films the window from --at on, and ends; needs ffmpeg");
  options.number("--until", request.until_s, 0.0, kLongestS, "SECONDS",
                 "Where the video ends (default: with the run)");
  options.number("--pace", request.pace, 1.0, 1000.0, "X",
                 "How many times as fast as life the video runs (default: 1)");
  options.excludes("--video", "--screenshot");
  options.needs("--until", "--video");
  options.needs("--pace", "--video");
}

void add_looks(Options& options, gui::Looks& looks) {
  options.value(
      "--speed-unit", [&looks](const std::string& word) { read_unit(word, looks); }, "UNIT",
      "km/h (default), m/s or mph");
  options.value(
      "--size", [&looks](const std::string& word) { read_size(word, looks); }, "WxH",
      "Of the window or the picture, in pixels");
  options.number("--scale", looks.scale, 0.5, 4.0, "X",
                 "Of text and panels (default: to suit the window and the display)");
  options.value(
      "--layers", [&looks](const std::string& word) { read_layers(word, looks); }, "A,B",
      "Of route, velodyne, sick, grid, lanes, tracks, observers, skeleton, path, camera; or all, "
      "or none");
  options.flag("--fit", looks.fits_course, "Shows the whole course, instead of following the car");
}

}  // namespace

Action define_play(Options& options) {
  const auto arguments = std::make_shared<Arguments>();
  gui::PlayRequest& request = arguments->play;
  add_what(options, request.run);
  add_how(options, request.run);
  add_outputs(options, arguments->outputs);
  options.number("--at", request.at_s, 0.0, kLongestS, "SECONDS", "Starts paused at this time");
  options.text("--screenshot", request.screenshot, "F.png",
               "Saves a picture of the window, and ends");
  add_video(options, request);
  add_looks(options, request.looks);
  return [arguments](const Console& console) { return play(*arguments, console); };
}

}  // namespace fourway::tools
