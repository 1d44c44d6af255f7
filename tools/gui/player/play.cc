#include "tools/gui/player/play.h"

#include <fmt/core.h>

#include <filesystem>

#include "common/io/output_file.h"
#include "common/text/escape.h"
#include "sim/scenario/place_reader.h"
#include "sim/world/edited_scenario.h"
#include "tools/draw/png.h"
#include "tools/draw/road_art.h"
#include "tools/draw/video.h"
#include "tools/gui/panels/belief_card.h"
#include "tools/gui/player/dialogs.h"
#include "tools/gui/player/editor.h"
#include "tools/gui/player/log_saver.h"
#include "tools/gui/player/picker.h"
#include "tools/gui/player/side_bar.h"
#include "tools/gui/player/time_bar.h"
#include "tools/gui/player/wheel.h"
#include "tools/gui/scene/scene_view.h"
#include "tools/gui/toolkit/display.h"
#include "tools/gui/toolkit/screen.h"
#include "tools/inputs/scenario_file.h"
#include "tools/report/report.h"

namespace fourway::gui {
namespace {

using Key = sf::Keyboard;

constexpr double kNameWidth = 208.0;
constexpr float kFileButtonsWidth = 130.0F;

/// Another version may drive differently, and then this is all there is to see of a log's own run.
void paint_recorded_motion(Canvas& canvas, const tools::Timeline& timeline) {
  const auto& motion = timeline.recorded().motion;
  const auto after = motion.upper_bound(timeline.now());
  if (!timeline.diverged_at() || after == motion.begin() || after == motion.end()) return;
  for (const Box& box : std::prev(after)->second)
    canvas.outline(box.corners(), kAmber, canvas.metres(2.0));
}

/// The window: one run, and all the panels round it.
class App {
 public:
  App(const PlayRequest& request, const Host& host)
      : host_(&host),
        looks_(request.looks),
        is_recorded_(request.is_recorded),
        picker_(request.run) {}

  /// Throws InputError, and then keeps the run that it had.
  void open(const tools::RunRequest& request);
  void ask_what_to_play(const std::string& error);
  void start_at(Tick tick, bool waits_for_it);
  FrameResult draw();
  [[nodiscard]] bool is_over() const { return player_->timeline().session().is_over(); }
  std::unique_ptr<tools::Timeline> release() { return player_->release(); }

 private:
  void show_top_bar(const Bounds& place);
  void show_scene(const Bounds& place, const Sight& sight);
  [[nodiscard]] std::pair<std::string, Colour> standing_notice() const;
  [[nodiscard]] std::string file_stem() const;
  void ask_to_save_log();
  void ask_to_save_scenario();
  void watch_saver();
  [[nodiscard]] bool has_unsaved_edits() const {
    return player_->timeline().edition() != edition_saved_;
  }
  void ask_to_open();
  void ask_to_close();
  void go_to(NodeId destination);

  const Host* host_;
  Looks looks_;
  bool is_recorded_;
  tools::RunRequest request_;
  std::optional<Player> player_;
  std::optional<SceneView> scene_;
  Editor editor_;
  SideBar side_bar_;
  TimeBar time_bar_;
  Notices notices_;
  Picker picker_;
  SaveDialog save_dialog_;
  DiscardDialog discard_dialog_;
  std::size_t edition_saved_ = 0;
  bool wants_help_ = false;
  bool wants_to_close_ = false;
  std::optional<LogSaver> saver_;
};

void App::open(const tools::RunRequest& request) {
  Warnings warnings;
  std::unique_ptr<tools::Timeline> timeline = open_timeline(request, warnings);
  for (const std::string& warning : warnings) host_->remark("warning: " + printable(warning));
  const sim::World& world = timeline->session().world();
  const RoadMap& map = *world.stage().map;
  scene_.emplace(map, world.stage().walkways,
                 tools::course_bounds(map, world.stage().mission, world.bodies()),
                 looks_.fits_course);
  player_.emplace(std::move(timeline), *host_).set_playing(true);
  request_ = request;
  editor_ = {};
  if (request.map && !request.mdf) editor_.allow_destinations();
  edition_saved_ = 0;
}

void App::ask_what_to_play(const std::string& error) {
  tools::RunRequest backdrop;
  backdrop.scenario = tools::Library::find().scenario_names().front();
  open(backdrop);
  player_->set_playing(false);
  picker_.ask(error);
}

void App::start_at(Tick tick, bool waits_for_it) {
  player_->set_playing(false);
  player_->seek(tick);
  while (waits_for_it && player_->is_seeking() && !host_->wants_to_close()) player_->advance(0.0);
}

std::string App::file_stem() const {
  const tools::RunInputs& inputs = player_->timeline().inputs();
  return fmt::format("{}-{}", std::filesystem::path(inputs.scenario_name).filename().string(),
                     inputs.seed);
}

void App::ask_to_save_log() {
  if (saver_) return notices_.say("The last log is still being saved.", kAmber);
  save_dialog_.ask("Save the run as a log",
                   "It holds all that has been played and all that you did. 'fourway replay' or "
                   "this window runs it again exactly.",
                   file_stem() + ".mcap", [this](const std::string& path) {
                     saver_.emplace(path, player_->timeline());
                     edition_saved_ = player_->timeline().edition();
                   });
}

void App::ask_to_save_scenario() {
  save_dialog_.ask(
      "Save as a scenario",
      "What you have dropped, moved, removed and switched up to now happens at the "
      "same times. Driving by hand is kept only in a log.",
      file_stem() + "-edited.json", [this](const std::string& path) {
        const tools::Timeline& timeline = player_->timeline();
        const auto done = std::span(timeline.inputs().interventions)
                              .first(timeline.session().interventions_done());
        save_scenario(path, timeline.inputs().scenario_name + ", edited in the window",
                      with_scenario(timeline.inputs(), sim::edited_scenario(player_->world(), done),
                                    timeline.setup()),
                      tools::Library::find());
        edition_saved_ = timeline.edition();
        notices_.say("Saved " + path);
      });
}

void App::watch_saver() {
  try {
    if (!saver_ || !saver_->has_finished()) return;
    notices_.say("Saved " + saver_->path());
  } catch (const OutputError& error) {
    notices_.say(error.what(), kVermilion);
    host_->remark(printable(error.what()));
    edition_saved_ = 0;
  }
  saver_.reset();
}

void App::ask_to_open() {
  if (!has_unsaved_edits()) return picker_.ask();
  discard_dialog_.ask("Open", [this] { picker_.ask(); });
}

void App::go_to(NodeId destination) {
  const RoadMap& map = *player_->world().stage().map;
  const sim::Place here = sim::Place::of(map, player_->world().bodies().front().footprint.centre);
  tools::RunRequest request = request_;
  request.start.reset();
  request.destinations = {to_string(map.nodes[destination].id)};
  std::erase_if(request.settings, [](const std::string& setting) {
    const std::string key = tools::key_of_setting(setting);
    return key.starts_with("start") || key == "mission.checkpoints";
  });
  request.settings.push_back(fmt::format(R"(start={{"at":"{}","along_m":{:.2f}}})",
                                         to_string(map.nodes[here.node].id), here.along_m));
  const auto start = [this, request] {
    try {
      open(request);
    } catch (const InputError&) {
      notices_.say("No route leads there from here.", kAmber);
    }
  };
  if (!has_unsaved_edits()) return start();
  discard_dialog_.ask("Go", start);
}

void App::ask_to_close() {
  wants_to_close_ = is_recorded_ || !has_unsaved_edits();
  if (!wants_to_close_) discard_dialog_.ask("Quit", [this] { wants_to_close_ = true; });
}

void App::show_top_bar(const Bounds& place) {
  const Panel panel("top", place, {14.0, 10.0});
  const tools::RunInputs& inputs = player_->timeline().inputs();
  ImGui::AlignTextToFramePadding();
  label("Fourway", kGreen, Font::kStrong);
  ImGui::SameLine(0.0F, 14.0F);
  const std::string name =
      fmt::format("{} · seed {} · {}", inputs.scenario_name, inputs.seed, inputs.driver_name);
  const Vec2 corner =
      from_im(ImGui::GetCursorScreenPos()) + from_im(ImGui::GetStyle().FramePadding);
  if (choice("##open", false, kSky, kNameWidth) || is_command(Key::O, Chord::kWithCtrl))
    ask_to_open();
  hint("Open another scenario, seed or driver, or a log (Ctrl+O)");
  draw_text(*ImGui::GetWindowDrawList(), corner, fitted(name, kNameWidth - 20.0, Font::kBody),
            kText, Font::kBody);
  ImGui::SameLine(0.0F, 18.0F);
  editor_.show_tools(*player_);

  ImGui::SameLine(ImGui::GetContentRegionMax().x - kFileButtonsWidth);
  if (choice("Save…", false, kSky, kFileButtonsWidth / 2.0 - 3.0)) ImGui::OpenPopup("files");
  bool wants_log = is_command(Key::S, Chord::kWithCtrl);
  bool wants_scenario = is_command(Key::E, Chord::kWithCtrl);
  if (ImGui::BeginPopup("files")) {
    ImGui::MenuItem("The run, as a log", "Ctrl+S", &wants_log);
    ImGui::MenuItem("As a scenario", "Ctrl+E", &wants_scenario);
    ImGui::EndPopup();
  }
  if (wants_log) ask_to_save_log();
  if (wants_scenario) ask_to_save_scenario();
  ImGui::SameLine();
  wants_help_ = choice("Keys", false, kSky, kFileButtonsWidth / 2.0 - 3.0) || is_command(Key::F1) ||
                is_command(Key::H);
}

std::pair<std::string, Colour> App::standing_notice() const {
  const tools::Timeline& timeline = player_->timeline();
  if (saver_)
    return {fmt::format("Saving {}: {:.0f}%", saver_->path(), 100.0 * saver_->fraction_done()),
            kText};
  if (const std::optional<Tick> tick = timeline.diverged_at(); tick && timeline.now() >= *tick)
    return {
        fmt::format("From {} on, this is not the run that the log recorded; that one is outlined",
                    tools::format_clock(*tick)),
        kVermilion};
  if (timeline.session().is_over()) {
    const sim::Verdict verdict = timeline.session().verdict();
    return {fmt::format("{} ({})", tools::headline(verdict), sim::name_of(verdict.outcome)),
            verdict.passed ? kGreen : kVermilion};
  }
  if (timeline.hand()) return {"You are driving: arrow keys or WASD. T lets go.", kPink};
  return {};
}

void App::show_scene(const Bounds& place, const Sight& sight) {
  const Panel panel("scene", place, {}, ImGuiWindowFlags_NoBackground);
  Vec2 followed = sight.our_place();
  if (const auto hand = player_->timeline().hand()) {
    for (const Figure& figure : sight.figures) {
      if (figure.body.id == hand->body) followed = figure.body.centre();
    }
  }
  scene_->steer_camera(place, followed, editor_.lets_map_pan());
  editor_.take_pointer(scene_->camera(), *player_, notices_);
  Canvas canvas(*ImGui::GetWindowDrawList(), scene_->camera());
  scene_->paint(canvas, sight, looks_.layers);
  for (const sim::Violation& violation : player_->timeline().violations()) {
    constexpr Tick kMarkedTicks = to_ticks(10.0);
    if (violation.tick > sight.now || violation.tick < sight.now - kMarkedTicks) continue;
    canvas.ring(violation.position, 3.5, kVermilion, canvas.metres(2.0));
    canvas.tag(violation.position - Vec2{0.0, 3.5 + canvas.metres(12.0)},
               sim::info_of(violation.rule).code, kInk, kVermilion);
  }
  paint_recorded_motion(canvas, player_->timeline());
  editor_.paint(canvas, sight);
  if (const sim::Body* const body =
          editor_.selected() ? player_->world().find_body(*editor_.selected()) : nullptr)
    show_belief(place, belief_about(player_->timeline().session(), *body,
                                    tools::kSpeedUnits[looks_.speed_unit]));
  scene_->show_controls();
  const auto [notice, colour] = standing_notice();
  notices_.show(place, notice, colour);
}

FrameResult App::draw() {
  const Layout layout = Layout::of_window(true);
  if (is_command(Key::Q, Chord::kWithCtrl)) ask_to_close();
  show_top_bar(layout.top_bar);
  // These three may replace the run, and with it the textures that the scene's draw list points to,
  // so they come before the scene.
  picker_.show([this](const tools::RunRequest& request) { open(request); });
  if (const std::optional<NodeId> destination = editor_.take_destination()) go_to(*destination);
  discard_dialog_.show();
  drive_by_hand(*player_);
  player_->advance(ImGui::GetIO().DeltaTime);
  watch_saver();

  const Sight sight = player_->sight();
  show_scene(layout.scene, sight);
  if (side_bar_.show(layout.side_bar, *player_, sight, looks_)) scene_->follow();
  time_bar_.show(layout.time_bar, *player_);
  save_dialog_.show();
  show_help(wants_help_);

  const tools::Timeline& timeline = player_->timeline();
  const bool is_moving = player_->is_playing() || player_->is_seeking();
  return {fmt::format("{} at {}, {}{} - Fourway", printable(timeline.inputs().scenario_name),
                      tools::format_clock(timeline.now()), is_moving ? "playing" : "paused",
                      has_unsaved_edits() ? ", edited" : ""),
          is_moving || saver_.has_value(), wants_to_close_ || host_->wants_to_close(),
          [this] { ask_to_close(); }};
}

/// Gives `take` a picture of the window at `request.at_s`, and more for as long as it wants them.
void take_pictures(const PlayRequest& request, App& app, const TakePicture& take) {
  app.open(request.run);
  app.start_at(to_ticks(request.at_s.value_or(0.0)), true);
  draw_off_screen(
      request.looks, [&] { return app.draw(); }, take);
}

void save_screenshot(const std::string& path, const PlayRequest& request, const Host& host,
                     App& app) {
  OutputFile file(path);
  take_pictures(request, app, [&](std::span<const std::uint8_t> rgba, std::uint32_t width) {
    file.write(tools::to_png(rgba, width));
    return false;
  });
  if (!host.wants_to_close()) file.commit();
}

void save_video(const std::string& path, const PlayRequest& request, const Host& host, App& app) {
  tools::VideoFile file(path);
  const double from_s = request.at_s.value_or(0.0);
  int frames = 0;
  take_pictures(request, app, [&](std::span<const std::uint8_t> rgba, std::uint32_t width) {
    if (frames == 0 && app.is_over())
      throw InputError(
          fmt::format("--at: the run is over by {} s, so there is nothing to film", from_s));
    file.add_frame(rgba, width);
    const double next_s = from_s + request.pace * ++frames / file.frames_per_s();
    if (app.is_over() || host.wants_to_close() || next_s >= request.until_s.value_or(kInfinity))
      return false;
    app.start_at(to_ticks(next_s), true);
    return true;
  });
  if (!host.wants_to_close()) file.commit();
}

}  // namespace

std::unique_ptr<tools::Timeline> play(const PlayRequest& request, const Host& host) {
  check_display();
  App app(request, host);
  if (request.screenshot) save_screenshot(*request.screenshot, request, host, app);
  if (request.video) save_video(*request.video, request, host, app);
  if (request.screenshot || request.video) return app.release();
  try {
    if (request.run.scenario || request.run.map) {
      app.open(request.run);
      if (request.at_s) app.start_at(to_ticks(*request.at_s), false);
    } else {
      app.ask_what_to_play({});
    }
  } catch (const InputError& error) {
    host.remark("fourway: " + printable(error.what()));
    app.ask_what_to_play(error.what());
  }
  show_window(request.looks, [&] { return app.draw(); });
  return app.release();
}

}  // namespace fourway::gui
