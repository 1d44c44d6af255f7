#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/text/errors.h"
#include "common/text/json_reader.h"
#include "common/text/source_file.h"
#include "sim/scenario/intervention.h"
#include "tools/inputs/library.h"
#include "tools/session/cut_in.h"

namespace fourway::sim::openscenario {
struct Files;
}

namespace fourway::tools {

class Answers;

inline constexpr const char* kDefaultDriver = "default";

/// What a user asks to be run, in the terms of the command line.
struct RunRequest {
  /// Either a scenario or a map, or an OpenSCENARIO file and a map in place of its own.
  std::optional<std::string> scenario;
  std::optional<std::string> map;
  std::optional<std::string> drive_on;
  std::optional<std::string> mdf;
  std::optional<std::string> data_folder;
  std::optional<std::string> start;
  /// The checkpoints of a mission, in place of the scenario's.
  std::vector<std::string> destinations;
  std::optional<int> traffic;
  std::optional<double> duration_s;
  std::optional<std::string> conditions;
  /// For an OpenSCENARIO file.
  std::optional<std::string> ego;
  bool is_scripted = false;
  /// Without these two, the scenario's own are used, or else 1 and `default`.
  std::optional<std::uint64_t> seed;
  std::optional<std::string> driver;
  /// A program that drives in place of the navigator, and how long it may take over an answer.
  std::optional<std::string> driver_command;
  std::optional<double> driver_timeout_s;
  /// The names of what such a driver asks to see, and how much of the stack it gets in any case.
  std::vector<std::string> observed;
  CutIn::Depth least_depth = CutIn::Depth::kTracks;
  /// A real car takes no profile from a scenario.
  bool is_for_real_car = false;
  /// A shipped profile or a file. Without it, the one that the scenario extends, or the VehiCross.
  std::optional<std::string> vehicle_profile;
  /// KEY=VALUE, for the scenario or, after "driver." or "vehicle.", for those profiles.
  std::vector<std::string> settings;
  /// The same, but from the command itself. They come first, and outputs do not list them.
  std::vector<std::string> presets;
};

/// All that a run depends on, as text, with the settings applied. Nothing more is read from disk.
struct RunInputs {
  std::string scenario_name;
  std::string driver_name;
  std::uint64_t seed = 1;
  SourceFile scenario;
  SourceFile map;
  std::optional<SourceFile> mdf;
  /// Null unless the scenario plays an OpenSCENARIO file.
  std::shared_ptr<const sim::openscenario::Files> story;
  SourceFile driver;
  SourceFile vehicle;
  /// What a person did to it, in order of time.
  std::vector<sim::TimedIntervention> interventions;
  /// Null unless something other than the stack drives our car.
  std::shared_ptr<Answers> answers;
  CutIn cut_in;
  /// KEY=VALUE for all that the command line changed, for outputs to record.
  std::vector<std::string> settings;
  /// The paths that it came from, which no output may replace.
  std::vector<std::string> files;
  Warnings warnings;
};

/// Throws InputError for a file that is missing or unreadable, or a setting that is malformed.
RunInputs gather_inputs(const RunRequest& request, const Library& library);

/// The key of a KEY=VALUE, in lower case.
std::string key_of_setting(std::string_view setting);

/// The files that a shell command names, as far as can be told without running it.
std::vector<std::string> files_named_in(const std::string& command);

/// A fresh start for the request's outside driver, or null if it has none.
std::shared_ptr<Answers> answers_for(const RunRequest& request);

/// Larger seeds are written as text, because many readers of JSON round large numbers.
inline constexpr double kLargestPlainSeed = 2e9;
std::uint64_t read_seed(const JsonValue& value);

/// A driver profile, with whatever it `extends` filled in.
SourceFile read_driver(const std::string& name_or_path, const Library& library);

RunInputs with_driver(RunInputs inputs, const std::string& name_or_path, const Library& library);
/// `settings` are as in `RunRequest`.
RunInputs with_settings(RunInputs inputs, const std::vector<std::string>& settings);

}  // namespace fourway::tools
