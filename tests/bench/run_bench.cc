#include <fmt/core.h>
#include <malloc.h>
#include <fstream>
#include "common/text/words.h"
#include "tests/bench/gauges.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tools/inputs/prepare.h"
#include "tools/run/timeline.h"

namespace fourway::test {
namespace {

/// A whole run, as a program of its own.
std::string whole_run(const std::string& scenario, const std::string& conditions) {
  const TempFolder folder;
  run_process({"/usr/bin/time", "--format", "%U %S %M", "--quiet", "--output", folder.path("used"),
               program_path(), "run", scenario, "--set", "conditions=" + conditions, "--data",
               shared_path("maps/darpa"), "--report", folder.path("report")});
  std::ifstream used(folder.path("used"));
  std::array<double, 3> figures{};
  used >> figures[0] >> figures[1] >> figures[2];
  const double simulated_s = JsonDocument(read_source_file(folder.path("report")))
                                 .root()
                                 .peek_object()
                                 .number("sim_time_s", {0.0, kInfinity});
  return fmt::format("{:.0f} times real time, in {:.0f} MB",
                     simulated_s / (figures[0] + figures[1]), figures[2] / 1024.0);
}

/// A run is made twice and each cycle's lesser time counts, which leaves out the machine's hiccups.
std::string slowest_cycle(const std::string& scenario) {
  const tools::Setup setup = set_up(request_for(scenario));
  std::vector<double> cycles_s(static_cast<std::size_t>(setup.stage->scenario.duration), kInfinity);
  for (int pass = 0; pass < 2; ++pass) {
    sim::World world(setup.stage);
    autonomy::Stack stack(setup.briefing);
    std::size_t cycle = 0;
    for (; cycle < cycles_s.size() && !stack.commander().is_mission_complete(); ++cycle) {
      const hal::SensorFrame& frame = world.sense();
      cycles_s[cycle] =
          std::min(cycles_s[cycle], cpu_seconds([&] { world.command(stack.step(frame)); }));
      world.step();
    }
    cycles_s.resize(cycle);
  }
  const double slowest_s = *std::max_element(cycles_s.begin(), cycles_s.end());
  return fmt::format("{:.0f}% of its period: {:.1f} ms", 100.0 * slowest_s / kTickS,
                     1e3 * slowest_s);
}

std::string memory_of_a_long_run() {
  constexpr int kTimes = 10;
  const tools::RunRequest request = request_for("area_a");
  const tools::Setup usual = set_up(request);
  const std::vector<NodeId>& laps = usual.stage->mission.checkpoints;
  std::vector<std::string> checkpoints;
  for (std::size_t i = 0; i < kTimes * laps.size(); ++i)
    checkpoints.push_back('"' + to_string(usual.stage->map->nodes[laps[i % 2]].id) + '"');
  tools::RunInputs inputs = with_settings(
      gather_inputs(request, tools::Library::find()),
      {fmt::format("mission.checkpoints=[{}]", join(checkpoints, ",")),
       fmt::format("duration_s={}", kTimes * to_seconds(usual.stage->scenario.duration))});
  inputs.mdf.reset();
  Warnings warnings;
  tools::Session session(prepare(inputs, warnings));
  const auto heap_mb_at = [&](Tick tick) {
    while (!session.is_over() && session.world().tick() < tick) session.step();
    return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd) / (1024.0 * 1024.0);
  };
  const double first_mb = heap_mb_at(usual.stage->scenario.duration);
  const double last_mb = heap_mb_at(kTimes * usual.stage->scenario.duration);
  return fmt::format("{:.2f} MB of heap after {}, and {:.2f} MB after {}", first_mb,
                     tools::format_clock(usual.stage->scenario.duration), last_mb,
                     tools::format_clock(session.world().tick()));
}

/// To random places in half an hour of Area A, once it has been played.
std::string seek() {
  constexpr int kSeeks = 100;
  const tools::RunRequest request = request_for("area_a");
  tools::Timeline timeline(tools::gather_inputs(request, tools::Library::find()), set_up(request));
  timeline.seek(timeline.setup().stage->scenario.duration);
  Rng rng;
  double slowest_s = 0.0;
  for (int i = 0; i < kSeeks; ++i)
    slowest_s = std::max(
        slowest_s, cpu_seconds([&] {
          timeline.seek(static_cast<Tick>(rng.index(static_cast<std::size_t>(timeline.played()))));
        }));
  return fmt::format("{:.0f} ms for the slowest of {}", 1e3 * slowest_s, kSeeks);
}

std::string batch_on_two_cores() {
  const auto seconds = [](const std::string& jobs) {
    const TempFolder folder;
    return wall_seconds([&] {
      run_process({program_path(), "batch", "area_c", "--seeds", "1..16", "--jobs", jobs, "--out",
                   folder.path()});
    });
  };
  const double one_s = seconds("1");
  const double two_s = seconds("2");
  return fmt::format("{:.2f} times as fast as one job: {:.1f} against {:.1f} s", one_s / two_s,
                     two_s, one_s);
}

}  // namespace

void add_run_benchmarks() {
  std::vector<std::string> scenarios{"area_a", "area_b", "area_c", "town"};
  if (has_shared())
    scenarios.insert(scenarios.end(),
                     {"darpa/area_a", "darpa/area_b", "darpa/area_c", "darpa/final"});
  for (const std::string& name : scenarios)
    add_benchmark("slowest_cycle/" + name, [name] { return slowest_cycle(name); });
  for (const std::string& name : scenarios)
    add_benchmark("run/" + name, [name] { return whole_run(name, "ideal"); });
  for (const std::string name : {"area_a", "area_b", "area_c", "town"})
    add_benchmark("field/" + name, [name] { return whole_run(name, "field"); });
  for (const std::string name : {"area_a", "area_b", "area_c"})
    add_benchmark("no_camera/" + name, [name] {
      return whole_run(name, R"({"extends": "field", "camera": false, "map_error_m": 0})");
    });
  add_benchmark("growth/time", memory_of_a_long_run);
  add_benchmark("window/seek", seek);
  add_benchmark("batch/two_jobs", batch_on_two_cores);
}

}  // namespace fourway::test
