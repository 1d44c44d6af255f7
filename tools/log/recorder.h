#pragma once

#include "tools/log/mcap_writer.h"
#include "tools/run/narrator.h"
#include "tools/run/report.h"
#include "tools/run/trace.h"

namespace fourway::tools {

/// Writes the log of a run. Failures throw OutputError.
class Recorder {
 public:
  enum class Frames : std::uint8_t { kLeftOut, kKept };

  /// `session` has not been stepped yet, and `inputs` outlives the recorder.
  Recorder(const std::string& path, const RunInputs& inputs, const Session& session, Frames frames);

  /// Call after each step.
  void add_tick(const Session& session);
  void finish(const Report& report, const Session& session);

 private:
  void add_inputs(const RunInputs& inputs);
  void add(mcap::ChannelId channel, Tick now, std::string_view payload);
  void add_motion(const sim::World& world);
  void add_views(const Session& session);
  void add_events(const Session& session);

  mcap::Writer writer_;
  mcap::ChannelId ticks_;
  mcap::ChannelId trace_;
  mcap::ChannelId transforms_;
  mcap::ChannelId scene_;
  mcap::ChannelId scans_;
  mcap::ChannelId positions_;
  mcap::ChannelId events_;
  std::optional<mcap::ChannelId> frames_;
  std::optional<mcap::ChannelId> inputs_;
  const std::vector<sim::TimedIntervention>* interventions_;
  std::size_t interventions_told_ = 0;
  Tracer tracer_;
  Narrator narrator_;
  std::size_t violations_told_ = 0;
};

}  // namespace fourway::tools
