#pragma once

#include <map>

#include "common/road/road_map.h"
#include "tools/inputs/inputs.h"
#include "tools/log/mcap_writer.h"

namespace fourway::tools {

enum class Topic : std::uint8_t {
  kTick,
  kTrace,
  kFrame,
  kInput,
  kAnswer,
  kTransform,
  kScene,
  kMap,
  kScan,
  kPosition,
  kEvent,
  kPicture,
  kSketch
};

struct Message {
  Topic topic;
  std::string payload;
};

/// A log being written: its inputs, then the messages of each tick, then the result. Failures throw
/// OutputError.
class LogFile {
 public:
  enum class Source : std::uint8_t { kSimulator, kDrive };

  LogFile(const std::string& path, const RunInputs& inputs, const RoadMap& map, Source source);

  /// `now` is the time at the end of the tick, or 0 for what was there before the first.
  void add_tick(Tick now, const std::vector<Message>& messages);
  /// Adds the last attachments, by name, and the index.
  void finish(const std::vector<std::pair<std::string_view, std::string>>& results);

 private:
  void add_inputs(const RunInputs& inputs, Source source);
  void attach(std::string_view name, std::string_view text);

  mcap::Writer writer_;
  std::map<Topic, mcap::ChannelId> channels_;
};

}  // namespace fourway::tools
