#include <CLI/CLI.hpp>
#include <charconv>

#include "common/text/escape.h"
#include "common/text/words.h"
#include "tools/cli/commands.h"
#include "tools/cli/interrupt.h"
#include "tools/run/version.h"

namespace fourway::tools {
namespace {

constexpr std::string_view kFooter = R"(Examples:
  fourway run area_a
  fourway run area_c --seed 7 --driver art2007 --narrate
  fourway run --rndf course.rndf --mdf mission.mdf --traffic 10 --report report.json
  fourway run faults/packet_loss --record run.mcap
  fourway replay run.mcap
  fourway check --rndf course.rndf --svg course.svg

Exit codes: 0 done, and every run passed; 1 a run failed or a replay diverged;
2 bad usage or input; 3 an output failed.)";

CLI::Option* add_text(CLI::App& command, const std::string& flag,
                      std::optional<std::string>& target, const std::string& kind,
                      const std::string& help) {
  return command
      .add_option_function<std::string>(
          flag, [&target](const std::string& value) { target = value; }, help)
      ->type_name(kind);
}

/// CLI11 would take "010" for octal and wrap "-1" round, so numbers are read here.
template <typename Number, typename Target>
void add_number(CLI::App& command, const std::string& flag, Target& target, Number low, Number high,
                const std::string& kind, const std::string& help) {
  const auto read = [&target, flag, low, high](const std::string& text) {
    Number value{};
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    if (error != std::errc{} || stop != end || !(value >= low && value <= high)) {
      std::ostringstream message;
      message << flag << ": " << quote(text) << " is not a "
              << (std::is_integral_v<Number> ? "whole " : "") << "number from " << low << " to "
              << high;
      throw InputError(message.str());
    }
    target = value;
  };
  command.add_option_function<std::string>(flag, read, help)->type_name(kind);
}

void add_settings(CLI::App& command, std::vector<std::string>& settings) {
  command
      .add_option("--set", settings,
                  "Overrides a key of the scenario, or driver.KEY or vehicle.KEY; repeatable")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_results(CLI::App& command, RunOutputs& outputs) {
  add_text(command, "--report", outputs.report, "F.json", "Writes the result");
  add_text(command, "--trace", outputs.trace, "F.csv",
           "Writes where every body was, ten times a second");
}

void add_what(CLI::App& command, RunRequest& request) {
  constexpr int kMostCars = 10'000;
  add_text(command, "scenario", request.scenario, "NAME|FILE",
           "A shipped scenario (see 'fourway list'), or a scenario file");
  add_text(command, "--rndf", request.rndf, "FILE", "A map, in place of a scenario");
  add_text(command, "--mdf", request.mdf, "FILE",
           "A mission. A map without one gets a seeded tour");
  add_text(command, "--data", request.data_folder, "DIR",
           "Where to look for the maps that a scenario names");
  add_text(command, "--start", request.start, "WAYPOINT",
           "Where the car starts (default: just before the first checkpoint)");
  add_number(command, "--traffic", request.traffic, 0, kMostCars, "N",
             "How many human cars roam the map");
  add_number(command, "--seed", request.seed, std::uint64_t{0}, UINT64_MAX, "N",
             "Decides all that is random (default: 1)");
  add_settings(command, request.settings);
}

void add_run_options(CLI::App& command, RunRequest& request, RunOutputs& outputs) {
  constexpr double kShortestS = 0.05;
  constexpr double kLongestS = 1e6;
  add_number(command, "--duration", request.duration_s, kShortestS, kLongestS, "S",
             "The time limit, in simulated seconds");
  command.add_option("--driver", request.driver, "A driver profile (default: default)")
      ->type_name("NAME|FILE");
  add_results(command, outputs);
  CLI::Option* const record = add_text(command, "--record", outputs.log, "F.mcap",
                                       "Writes a log from which anyone can replay the run");
  command
      .add_flag("--record-sensors", outputs.logs_frames,
                "Keeps the raw sensor frames in the log too; they are large")
      ->needs(record);
  add_text(command, "--svg", outputs.svg, "F.svg", "Draws where the car went, and its violations");
  command.add_flag("--narrate", outputs.narrates,
                   "Says what the car is doing and why, on standard error");
}

void add_replay_options(CLI::App& command, ReplayRequest& request, RunOutputs& outputs) {
  command.add_option("log", request.log, "A log made by --record")->type_name("F.mcap")->required();
  CLI::Option* const driver =
      add_text(command, "--driver", request.driver, "NAME|FILE",
               "Drives the same world with this driver, and scores that instead");
  command
      .add_flag("--sensors", request.uses_frames,
                "Feeds the recorded sensor frames to the stack, and compares its commands")
      ->excludes(driver);
  add_settings(command, request.settings);
  add_results(command, outputs);
}

void reject_unknown_command(const CLI::App& app, const std::string& word) {
  std::vector<std::string> names;
  for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  if (!word.starts_with('-') && std::find(names.begin(), names.end(), word) == names.end()) {
    throw InputError("unknown command " + quote(word) + "; " + suggest(word, names));
  }
}

ExitCode dispatch(std::span<const std::string> arguments, const Console& console) {
  CLI::App app("Fourway: a deterministic traffic simulator with a self-driving car inside.",
               "fourway");
  app.set_version_flag("--version", "fourway " + std::string(version()));
  app.require_subcommand(1);
  RunRequest request;
  RunOutputs run_outputs;
  ReplayRequest replay_request;
  CheckOutputs check_outputs;

  app.add_subcommand("list", "Lists the shipped scenarios and drivers");
  CLI::App& run =
      *app.add_subcommand("run", "Drives a scenario or a map without a window, and scores it");
  add_what(run, request);
  add_run_options(run, request, run_outputs);
  CLI::App& check = *app.add_subcommand(
      "check", "Reads a scenario, map or mission, and says what is in it or wrong with it");
  add_what(check, request);
  check.add_flag("--json", check_outputs.as_json, "Prints JSON");
  add_text(check, "--svg", check_outputs.svg, "F.svg", "Draws the map and the route");
  CLI::App& replay = *app.add_subcommand(
      "replay", "Runs a log again, and confirms it or says where it first differs");
  add_replay_options(replay, replay_request, run_outputs);
  app.footer(std::string(kFooter));

  if (arguments.empty()) {
    console.remark(app.help());
    return ExitCode::kBadInput;
  }
  reject_unknown_command(app, arguments.front());
  try {
    std::vector<std::string> reversed(arguments.rbegin(), arguments.rend());
    app.parse(reversed);
  } catch (const CLI::Success& asked) {
    std::ostringstream text;
    app.exit(asked, text, text);
    console.result(text.str());
    return ExitCode::kDone;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
  if (run.parsed()) return run_command(request, run_outputs, console);
  if (replay.parsed()) return replay_command(replay_request, run_outputs, console);
  if (check.parsed()) return check_command(request, check_outputs, console);
  return list_command(console);
}

ExitCode complain(const Console& console, std::string_view message, ExitCode code) {
  for (const std::string_view line : split(message, '\n'))
    console.remark("fourway: " + printable(line) + "\n");
  return code;
}

}  // namespace

ExitCode run_program(std::span<const std::string> arguments, const Console& console) {
  try {
    return dispatch(arguments, console);
  } catch (const InputError& error) {
    return complain(console, error.what(), ExitCode::kBadInput);
  } catch (const OutputError& error) {
    return complain(console, error.what(), ExitCode::kOutputFailed);
  } catch (const Interrupted&) {
    throw;
  } catch (const std::exception& error) {
    return complain(console, std::string("internal error: ") + error.what(), ExitCode::kFailed);
  }
}

}  // namespace fourway::tools
