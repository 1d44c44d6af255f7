#pragma once

#include <functional>

#include "common/math/units.h"
#include "tools/inputs/inputs.h"
#include "tools/session/recorded_run.h"

namespace fourway::tools {

/// What a log holds, apart from its messages, which stay on disk.
struct Recording {
  std::string path;
  /// Of the program that wrote it.
  std::string version;
  RunInputs inputs;
  Tick ticks = 0;
  bool has_frames = false;
  /// A real drive has frames, and no world to run again.
  bool is_of_drive = false;
  bool was_cut_short = false;
  /// Whether a person, not the referee, ended the run.
  bool was_stopped = false;
  /// Absent from a log that was cut before its end.
  std::optional<std::string> report_json;
  std::optional<std::string> scorecard;
};

/// Reads and checks the whole file. Throws InputError if it is damaged, not one of our logs, or was
/// cut before its inputs end.
Recording open_recording(const std::string& path);

/// Gives the recorded motion, piece by piece, in the `--trace` format.
void read_trace(const Recording& recording, const std::function<void(std::string_view)>& take);

RecordedRun read_recorded_run(const Recording& recording);

/// A recorded scorecard under a heading, made safe to print.
std::string as_recorded(std::string_view scorecard);

/// False for a file that cannot be read as a log.
bool is_log_of_drive(const std::string& path);

}  // namespace fourway::tools
