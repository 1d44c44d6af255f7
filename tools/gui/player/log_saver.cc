#include "tools/gui/player/log_saver.h"

#include "common/io/output_file.h"
#include "tools/run/outputs.h"

namespace fourway::gui {

LogSaver::LogSaver(const std::string& path, const tools::Timeline& timeline)
    : path_(path), total_(timeline.length()) {
  { const OutputFile trial(path); }
  tools::RunInputs inputs = timeline.inputs();
  tools::Setup setup = timeline.setup();
  // The other thread gets a copy, and never asks the driver itself.
  if (inputs.answers)
    setup.answers = inputs.answers =
        std::make_shared<tools::Answers>(tools::Answers::Source(), inputs.answers->given());
  work_ = std::async(std::launch::async, [this, inputs, setup] {
    tools::RunOutputs outputs;
    outputs.log = path_;
    run_to_files(
        inputs, setup, outputs,
        [this](const tools::Session& session) { done_ = session.world().tick(); }, total_);
  });
}

bool LogSaver::has_finished() {
  if (work_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return false;
  work_.get();
  return true;
}

}  // namespace fourway::gui
