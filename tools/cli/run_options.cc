#include "tools/cli/run_options.h"

#include "common/text/words.h"

namespace fourway::tools {

void add_settings(Options& options, std::vector<std::string>& settings) {
  options.list("--set", settings, "KEY=VALUE",
               "Overrides a key of the scenario, or driver.KEY or vehicle.KEY; repeatable");
}

void add_course(Options& options, RunRequest& request) {
  constexpr int kMostCars = 10'000;
  options.text("--map,--rndf", request.map, "FILE",
               "A map (OpenStreetMap, OpenDRIVE or RNDF), in place of a scenario");
  options.text("--drive-on", request.drive_on, "left|right",
               "The side of the road, where the map does not say");
  options.text("--mdf", request.mdf, "FILE", "A mission. A map without one gets a seeded tour");
  options.text("--data", request.data_folder, "DIR",
               "Where to look for the maps that a scenario names");
  options.text("--start", request.start, "PLACE",
               "Where the car starts (default: just before the first checkpoint)");
  options.list("--to", request.destinations, "PLACE",
               "A checkpoint, where no MDF gives the mission; repeatable");
  options.number("--traffic", request.traffic, 0, kMostCars, "N",
                 "How many human cars roam the map");
  options.text("--conditions", request.conditions, "ideal|field",
               "How honest the world and the sensors are (default: ideal)");
  options.text("--ego", request.ego, "NAME", "The vehicle to drive in an OpenSCENARIO file");
  options.flag("--scripted", request.is_scripted,
               "Leaves that vehicle to the file's own actions; no stack runs");
  add_settings(options, request.settings);
}

void add_what(Options& options, RunRequest& request) {
  options.text("scenario", request.scenario, "NAME|FILE",
               "A shipped scenario (see 'fourway list'), or a JSON or OpenSCENARIO file");
  options.number("--seed", request.seed, std::uint64_t{0}, UINT64_MAX, "N",
                 "Decides all that is random (default: 1)");
  add_course(options, request);
}

void add_vehicle(Options& options, RunRequest& request) {
  options.text("--vehicle-profile", request.vehicle_profile, "NAME|FILE",
               "The car: vehicross (default), sedan, or a profile of yours");
}

void add_observed(Options& options, RunRequest& request) {
  options.value(
      "--observe",
      [&request](const std::string& list) {
        for (const std::string_view name : split(list, ','))
          request.observed.emplace_back(trim(name));
      },
      "A,B", "More for your program to see: scans, objects, predictions, truth, expert");
  options.needs("--observe", "--driver-cmd");
}

void add_limits(Options& options, RunRequest& request) {
  options.number("--duration", request.duration_s, kTickS, kLongestS, "S",
                 "The time limit, in simulated seconds");
  add_observed(options, request);
  options.number("--driver-timeout", request.driver_timeout_s, kTickS, kLongestS, "S",
                 "How long your program may take over one answer (default: 10)");
}

void add_how(Options& options, RunRequest& request) {
  options.text("--driver", request.driver, "NAME|FILE", "A driver profile (default: default)");
  options.text("--driver-cmd", request.driver_command, "COMMAND",
               "A program of yours that drives, by lines of JSON");
  add_vehicle(options, request);
  add_limits(options, request);
}

void add_results(Options& options, RunOutputs& outputs) {
  options.text("--report", outputs.report, "F.json", "Writes the result");
  options.text("--trace", outputs.trace, "F.csv",
               "Writes where every body was, ten times a second");
}

void add_outputs(Options& options, RunOutputs& outputs) {
  add_results(options, outputs);
  options.text("--record", outputs.log, "F.mcap",
               "Writes a log from which anyone can replay the run");
  options.flag("--record-sensors", outputs.logs_frames,
               "Keeps the raw sensor frames in the log too; they are large");
  options.needs("--record-sensors", "--record");
  options.flag("--record-pictures", outputs.logs_pictures,
               "Keeps the camera's pictures in the log too, for viewers such as Foxglove");
  options.needs("--record-pictures", "--record");
  options.text("--svg", outputs.svg, "F.svg", "Draws where the car went, and its violations");
  options.flag("--narrate", outputs.narrates,
               "Says what the car is doing and why, on standard error");
}

}  // namespace fourway::tools
