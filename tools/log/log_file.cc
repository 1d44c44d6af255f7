#include "tools/log/log_file.h"

#include <fmt/core.h>

#include "common/maps/map_file.h"
#include "common/text/json_writer.h"
#include "sim/openscenario/files.h"
#include "tools/log/foxglove.h"
#include "tools/log/log_format.h"
#include "tools/report/version.h"

namespace fourway::tools {
namespace {

constexpr Tick kChunkTicks = to_ticks(1.0);

mcap::Channel channel_for(Topic topic) {
  switch (topic) {
    case Topic::kTick:
      return {log_format::kTickTopic, "fourway.tick"};
    case Topic::kTrace:
      return {log_format::kTraceTopic, "csv"};
    case Topic::kFrame:
      return {log_format::kFrameTopic, "fourway.frame"};
    case Topic::kInput:
      return {log_format::kInputTopic, "fourway.input"};
    case Topic::kAnswer:
      return {log_format::kAnswerTopic, "fourway.answer"};
    case Topic::kSketch:
      return {log_format::kSketchTopic, "json"};
    case Topic::kTransform:
      return foxglove::transform_channel("/tf");
    case Topic::kScene:
      return foxglove::scene_channel("/scene");
    case Topic::kMap:
      return foxglove::scene_channel("/map");
    case Topic::kScan:
      return foxglove::scan_channel("/scan");
    case Topic::kPosition:
      return foxglove::position_channel("/position");
    case Topic::kPicture:
      return foxglove::picture_channel("/camera");
    case Topic::kEvent:
      break;
  }
  return foxglove::event_channel("/events");
}

}  // namespace

LogFile::LogFile(const std::string& path, const RunInputs& inputs, const RoadMap& map,
                 Source source)
    : writer_(path, fmt::format("fourway {}", version())) {
  add_inputs(inputs, source);
  add_tick(0, {{Topic::kMap, foxglove::scene_of_lanes(map)}});
}

void LogFile::attach(std::string_view name, std::string_view text) {
  const char* const other = name.ends_with(".pbf") ? "application/octet-stream" : "text/plain";
  writer_.add_attachment(name, name.ends_with(".json") ? "application/json" : other, text);
}

void LogFile::add_inputs(const RunInputs& inputs, Source source) {
  const std::string seed = std::to_string(inputs.seed);
  writer_.add_metadata("fourway", {{"driver", inputs.driver_name},
                                   {"scenario", inputs.scenario_name},
                                   {"seed", seed},
                                   {"version", std::string(version())}});
  attach(log_format::kScenarioFile, inputs.scenario.text);
  attach(fmt::format("{}{}", log_format::kMapFileStem, usual_ending(inputs.map.text)),
         inputs.map.text);
  if (inputs.mdf) attach(log_format::kMdfFile, inputs.mdf->text);
  if (inputs.story) attach(log_format::kStoryFile, inputs.story->scenario.text);
  for (std::size_t i = 0; inputs.story && i < inputs.story->catalogs.size(); ++i) {
    const SourceFile& catalog = inputs.story->catalogs[i];
    attach(fmt::format("{}{:05}/{}.xosc", log_format::kCatalogFolder, i,
                       sim::openscenario::stem_of(catalog.name)),
           catalog.text);
  }
  attach(log_format::kDriverFile, inputs.driver.text);
  attach(log_format::kVehicleFile, inputs.vehicle.text);
  // Metadata has no checksum of its own, so replay goes by this.
  JsonWriter run;
  run.begin_object().key("format_version").integer(log_format::kVersion);
  run.key("version").text(version()).key("scenario").text(inputs.scenario_name);
  run.key("driver").text(inputs.driver_name).key("seed").text(seed);
  if (inputs.answers) {
    const auto [depth, sensors] = inputs.cut_in;
    run.key("cut_in").begin_object().key("depth").text(kDepthNames[index_of(depth)]);
    run.key("velodyne").boolean(sensors.has_velodyne).key("sicks").boolean(sensors.has_sicks);
    run.key("cameras").boolean(sensors.has_cameras).end_object();
  }
  run.key("set").begin_array();
  for (const std::string& setting : inputs.settings) run.text(setting);
  run.end_array()
      .key("source")
      .text(source == Source::kDrive ? log_format::kDriveSource : "simulator")
      .end_object();
  attach(log_format::kRunFile, run.str());
}

void LogFile::add_tick(Tick now, const std::vector<Message>& messages) {
  for (const Message& message : messages) {
    if (!channels_.contains(message.topic))
      channels_[message.topic] = writer_.add_channel(channel_for(message.topic));
    writer_.add_message(channels_[message.topic],
                        static_cast<std::uint64_t>(now * foxglove::kNanosecondsPerTick),
                        message.payload);
  }
  if (now % kChunkTicks == 0) writer_.flush();
}

void LogFile::finish(const std::vector<std::pair<std::string_view, std::string>>& results) {
  writer_.flush();
  for (const auto& [name, text] : results) attach(name, text);
  writer_.finish();
}

}  // namespace fourway::tools
