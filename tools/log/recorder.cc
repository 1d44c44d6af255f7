#include "tools/log/recorder.h"

#include <fmt/core.h>

#include "common/text/json_writer.h"
#include "tools/log/foxglove.h"
#include "tools/log/intervention_format.h"
#include "tools/log/log_format.h"
#include "tools/run/version.h"

namespace fourway::tools {
namespace {

constexpr Tick kChunkTicks = to_ticks(1.0);
/// How often each view is written. Together they keep half an hour of traffic under 20 MB.
constexpr Tick kCarsTicks = to_ticks(0.2);
constexpr Tick kScanTicks = to_ticks(0.5);
constexpr Tick kPositionTicks = to_ticks(1.0);
constexpr Tick kObstaclesTicks = to_ticks(5.0);
constexpr std::string_view kJson = "application/json";
constexpr std::string_view kPlainText = "text/plain";

}  // namespace

Recorder::Recorder(const std::string& path, const RunInputs& inputs, const Session& session,
                   Frames frames)
    : writer_(path, fmt::format("fourway {}", version())),
      ticks_(writer_.add_channel({log_format::kTickTopic, "fourway.tick"})),
      trace_(writer_.add_channel({log_format::kTraceTopic, "csv"})),
      transforms_(writer_.add_channel(foxglove::transform_channel("/tf"))),
      scene_(writer_.add_channel(foxglove::scene_channel("/scene"))),
      scans_(writer_.add_channel(foxglove::scan_channel("/scan"))),
      positions_(writer_.add_channel(foxglove::position_channel("/position"))),
      events_(writer_.add_channel(foxglove::event_channel("/events"))),
      interventions_(&inputs.interventions) {
  if (!inputs.interventions.empty())
    inputs_ = writer_.add_channel({log_format::kInputTopic, "fourway.input"});
  if (frames == Frames::kKept)
    frames_ = writer_.add_channel({log_format::kFrameTopic, "fourway.frame"});
  const mcap::ChannelId map = writer_.add_channel(foxglove::scene_channel("/map"));
  add_inputs(inputs);
  add(map, 0, foxglove::scene_of_lanes(*session.world().stage().map));
  add(trace_, 0, Tracer::header());
  add_motion(session.world());
  writer_.flush();
}

void Recorder::add_inputs(const RunInputs& inputs) {
  const std::string seed = std::to_string(inputs.seed);
  writer_.add_metadata("fourway", {{"driver", inputs.driver_name},
                                   {"scenario", inputs.scenario_name},
                                   {"seed", seed},
                                   {"version", std::string(version())}});
  writer_.add_attachment(log_format::kScenarioFile, kJson, inputs.scenario.text);
  writer_.add_attachment(log_format::kRndfFile, kPlainText, inputs.rndf.text);
  if (inputs.mdf) writer_.add_attachment(log_format::kMdfFile, kPlainText, inputs.mdf->text);
  writer_.add_attachment(log_format::kDriverFile, kJson, inputs.driver.text);
  writer_.add_attachment(log_format::kVehicleFile, kJson, inputs.vehicle.text);
  // Metadata has no checksum of its own, so replay goes by this.
  JsonWriter run;
  run.begin_object().key("format_version").integer(log_format::kVersion);
  run.key("version").text(version()).key("scenario").text(inputs.scenario_name);
  run.key("driver").text(inputs.driver_name).key("seed").text(seed).end_object();
  writer_.add_attachment(log_format::kRunFile, kJson, run.str());
}

void Recorder::add(mcap::ChannelId channel, Tick now, std::string_view payload) {
  writer_.add_message(channel,
                      static_cast<std::uint64_t>(std::int64_t{now} * foxglove::kNanosecondsPerTick),
                      payload);
}

void Recorder::add_motion(const sim::World& world) {
  const Tick now = world.tick();
  const std::string rows = tracer_.rows(now, world.bodies());
  if (!rows.empty()) add(trace_, now, rows);
  if (now % kCarsTicks == 0) {
    const auto cars = world.bodies().first(world.bodies().size() - world.obstacles().size());
    add(transforms_, now, foxglove::transform(now, world.robot().car.pose));
    add(scene_, now, foxglove::scene_of_bodies(now, "cars", cars));
  }
  if (now % kObstaclesTicks == 0)
    add(scene_, now, foxglove::scene_of_bodies(now, "obstacles", world.obstacles()));
}

void Recorder::add_views(const Session& session) {
  const Tick now = session.world().tick();
  const autonomy::Perception& perception = session.stack().perception();
  if (now % kScanTicks == 0)
    add(scans_, now,
        foxglove::scan(now, autonomy::scan_grid(perception.grid(), perception.odometry().pose)));
  if (now % kPositionTicks == 0)
    add(positions_, now, foxglove::position(now, session.world().frame().navigation.value));
}

void Recorder::add_events(const Session& session) {
  const Tick now = session.world().tick();
  if (narrator_.has_news(session)) {
    add(events_, now,
        foxglove::event(now, foxglove::Level::kInfo,
                        autonomy::name_of(session.stack().navigator().state()),
                        autonomy::explain(session.stack())));
  }
  const std::vector<sim::Violation>& violations = session.referee().violations();
  for (; violations_told_ < violations.size(); ++violations_told_) {
    const sim::Violation& violation = violations[violations_told_];
    add(events_, now,
        foxglove::event(now, foxglove::Level::kWarning, sim::info_of(violation.rule).code,
                        violation.message));
  }
}

void Recorder::add_tick(const Session& session) {
  const sim::World& world = session.world();
  for (; interventions_told_ < session.interventions_done(); ++interventions_told_)
    add(*inputs_, world.tick(), log_format::encode((*interventions_)[interventions_told_]));
  if (frames_) add(*frames_, world.tick(), log_format::encode(world.frame()));
  add(ticks_, world.tick(),
      log_format::encode(log_format::TickRecord{session.stack().command(), session.part_hashes()}));
  add_motion(world);
  add_views(session);
  add_events(session);
  if (world.tick() % kChunkTicks == 0) writer_.flush();
}

void Recorder::finish(const Report& report, const Session& session) {
  writer_.flush();
  if (!session.is_over())
    writer_.add_attachment(log_format::kStoppedFile, kPlainText,
                           "The run was stopped before its end.\n");
  writer_.add_attachment(log_format::kScorecardFile, kPlainText, to_scorecard(report));
  writer_.add_attachment(log_format::kReportFile, kJson, to_json(report));
  writer_.finish();
}

}  // namespace fourway::tools
