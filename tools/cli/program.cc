#include <CLI/CLI.hpp>

#include "common/text/escape.h"
#include "common/text/words.h"
#include "tools/cli/commands.h"
#include "tools/inputs/library.h"
#include "tools/process/interrupt.h"
#include "tools/report/version.h"

namespace fourway::tools {
namespace {

constexpr std::string_view kFooter = R"(Examples:
  fourway play area_a
  fourway run area_a
  fourway run area_c --seed 7 --driver art2007 --narrate
  fourway run --map course.rndf --mdf mission.mdf --traffic 10 --report report.json
  fourway run faults/packet_loss --record run.mcap
  fourway replay run.mcap
  fourway batch area_a area_b area_c --seeds 1..100 --out results
  fourway check --map town.xodr --svg town.svg

Exit codes: 0 done, and every run passed; 1 a run failed or a replay diverged;
2 bad usage or input; 3 an output, the display or a device failed.)";

struct Command {
  const char* name;
  Action (*define)(Options&);
  const char* purpose;
};

constexpr auto kCommands = std::to_array<Command>({
    {"list", define_list, "Lists the shipped scenarios and drivers"},
    {"run", define_run, "Drives a scenario or a map without a window, and scores it"},
    {"play", define_play,
     "Shows a scenario, a map or a log in a window, to watch, rewind and edit"},
    {"check", define_check,
     "Reads a scenario, map or mission, and says what is in it or wrong with it"},
    {"replay", define_replay, "Runs a log again, and confirms it or says where it first differs"},
    {"batch", define_batch, "Scores many scenarios, seeds and drivers, on all cores or a cluster"},
    {"search", define_search, "Hunts for failures of a driver, and shrinks one of each kind"},
    {"shrink", define_shrink,
     "Turns the log of a failure into the smallest scenario that still fails"},
    {"drive", define_drive, "Drives the real car, or the emulator, through its devices"},
    {"emulate", define_emulate,
     "Runs a scenario in real time as those devices, for drive to connect to"},
    {"perceive", define_perceive,
     "Finds obstacles in a lidar sweep, or lanes or depth in pictures"},
    {"calibrate", define_calibrate, "Finds the Velodyne's mount and range errors from a log"},
});

void reject_unknown_command(const CLI::App& app, const std::string& word) {
  std::vector<std::string> names;
  for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  if (!word.starts_with('-') && std::find(names.begin(), names.end(), word) == names.end()) {
    throw InputError("unknown command " + quote(word) + "; " + suggest(word, names));
  }
}

std::vector<std::string> flags_of(const CLI::App& command) {
  std::vector<std::string> flags;
  for (const CLI::Option* option : command.get_options()) {
    for (const std::string& name : option->get_lnames()) flags.push_back("--" + name);
  }
  return flags;
}

/// What may come next on a command line whose last word is still being typed, a line each.
std::string completions(const CLI::App& app, std::span<const std::string> words) {
  const std::string typed = words.empty() ? "" : words.back();
  std::vector<std::string> choices;
  for (const CLI::App* command : app.get_subcommands({})) {
    if (words.size() < 2) choices.push_back(command->get_name());
    if (words.size() < 2 || command->get_name() != words.front()) continue;
    const std::string& before = words[words.size() - 2];
    const CLI::Option* const pending =
        before.starts_with('-') ? command->get_option_no_throw(before) : nullptr;
    if (pending != nullptr && pending->get_items_expected_min() > 0) {
      if (pending->check_lname("driver")) choices = Library::find().driver_names();
    } else if (typed.starts_with('-')) {
      choices = flags_of(*command);
    } else if (command->get_option_no_throw("--map") != nullptr) {
      choices = Library::find().scenario_names();
    }
  }
  std::string text;
  for (const std::string& choice : choices) text += choice.starts_with(typed) ? choice + "\n" : "";
  return text;
}

ExitCode dispatch(std::span<const std::string> arguments, const Console& console) {
  CLI::App app("Fourway: a deterministic traffic simulator with a self-driving car inside.",
               "fourway");
  app.set_version_flag("--version", "fourway " + std::string(version()));
  app.require_subcommand(1);
  std::map<std::string, Action> actions;
  for (const Command& command : kCommands) {
    Options options(*app.add_subcommand(command.name, command.purpose));
    actions[command.name] = command.define(options);
  }
  app.footer(std::string(kFooter));

  if (arguments.empty()) {
    console.remark(app.help());
    return ExitCode::kBadInput;
  }
  if (arguments.front() == "--complete") {
    console.result(completions(app, arguments.subspan(1)));
    return ExitCode::kDone;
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
  return actions.at(app.get_subcommands().front()->get_name())(console);
}

ExitCode complain(const Console& console, std::string_view message, ExitCode code) {
  for (const std::string_view line : split(message, '\n'))
    console.remark("fourway: " + printable(line) + "\n");
  return code;
}

}  // namespace

void Options::value(const std::string& name, const Take& take, const std::string& kind,
                    const std::string& help) {
  command_->add_option_function<std::string>(name, take, help)->type_name(kind);
}

void Options::flag(const std::string& name, bool& target, const std::string& help) {
  command_->add_flag(name, target, help);
}

void Options::list(const std::string& name, std::vector<std::string>& target,
                   const std::string& kind, const std::string& help) {
  command_->add_option(name, target, help)
      ->type_name(kind)
      ->allow_extra_args(!name.starts_with('-'));
}

void Options::require(const std::string& name) { command_->get_option(name)->required(); }

void Options::needs(const std::string& name, const std::string& other) {
  command_->get_option(name)->needs(other);
}

void Options::excludes(const std::string& name, const std::string& other) {
  command_->get_option(name)->excludes(other);
}

ExitCode run_program(std::span<const std::string> arguments, const Console& console) {
  try {
    return dispatch(arguments, console);
  } catch (const InputError& error) {
    return complain(console, error.what(), ExitCode::kBadInput);
  } catch (const OutputError& error) {
    InterruptWatch::throw_if_interrupted();
    return complain(console, error.what(), ExitCode::kOutputFailed);
  } catch (const DeviceError& error) {
    return complain(console, error.what(), ExitCode::kOutputFailed);
  } catch (const Interrupted&) {
    throw;
  } catch (const std::exception& error) {
    return complain(console, std::string("internal error: ") + error.what(), ExitCode::kFailed);
  }
}

}  // namespace fourway::tools
