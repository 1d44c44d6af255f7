#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/text/source_file.h"
#include "sim/world/intervention.h"
#include "tools/run/library.h"

namespace fourway::tools {

class Answers;

/// What a user asks to be run, in the terms of the command line.
struct RunRequest {
  /// Either a scenario or an RNDF.
  std::optional<std::string> scenario;
  std::optional<std::string> rndf;
  std::optional<std::string> mdf;
  std::optional<std::string> data_folder;
  std::optional<std::string> start;
  std::optional<int> traffic;
  std::optional<double> duration_s;
  std::uint64_t seed = 1;
  std::string driver = "default";
  /// The shipped one, unless this names a file.
  std::optional<std::string> vehicle_profile;
  /// KEY=VALUE, for the scenario or, after "driver." or "vehicle.", for those profiles.
  std::vector<std::string> settings;
};

/// All that a run depends on, as text, with the settings applied. Nothing more is read from disk.
struct RunInputs {
  std::string scenario_name;
  std::string driver_name;
  std::uint64_t seed = 1;
  SourceFile scenario;
  SourceFile rndf;
  std::optional<SourceFile> mdf;
  SourceFile driver;
  SourceFile vehicle;
  /// What a person did to it, in order of time.
  std::vector<sim::TimedIntervention> interventions;
  /// Null unless something other than the stack drives our car.
  std::shared_ptr<Answers> answers;
};

/// Throws InputError for a file that is missing or unreadable, or a setting that is malformed.
RunInputs gather_inputs(const RunRequest& request, const Library& library);

/// A driver profile, with whatever it `extends` filled in.
SourceFile read_driver(const std::string& name_or_path, const Library& library);

RunInputs with_driver(RunInputs inputs, const std::string& name_or_path, const Library& library);
/// `settings` are as in `RunRequest`.
RunInputs with_settings(RunInputs inputs, const std::vector<std::string>& settings);

}  // namespace fourway::tools
