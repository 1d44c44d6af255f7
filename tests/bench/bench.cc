#include <benchmark/benchmark.h>
#include <sys/resource.h>
#include <unistd.h>

#include <ctime>
#include <fstream>

#include "tests/support/fixtures.h"
#include "tools/run/timeline.h"

namespace fourway::test {
namespace {

double peak_memory_mb() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024.0;
}

double resident_memory_mb() {
  std::ifstream status("/proc/self/statm");
  double pages = 0.0;
  status >> pages >> pages;
  return pages * static_cast<double>(getpagesize()) / (1024.0 * 1024.0);
}

/// Of this thread alone, so that another program's turn on the core does not count as a slow cycle.
double cpu_time_ms() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) * 1e3 + static_cast<double>(time.tv_nsec) / 1e6;
}

/// Physics, traffic, three lidars, the stack, the referee and the hash, for one whole run.
void whole_loop(benchmark::State& state, const char* scenario) {
  const tools::Setup setup = set_up(request_for(scenario));
  double simulated_s = 0.0;
  while (state.KeepRunning()) {
    tools::Session session(setup);
    while (!session.is_over()) session.step();
    simulated_s += to_seconds(session.world().tick());
  }
  state.counters["times_real_time"] = benchmark::Counter(simulated_s, benchmark::Counter::kIsRate);
  state.counters["peak_mb"] = peak_memory_mb();
}

void slowest_cycle(benchmark::State& state, const char* scenario, const char* driver) {
  double slowest_ms = 0.0;
  std::uint64_t seed = 0;
  while (state.KeepRunning()) {
    const tools::Setup setup = set_up(request_for(scenario, ++seed, driver));
    sim::World world(setup.stage);
    autonomy::Stack stack(setup.briefing);
    while (!stack.commander().is_mission_complete() &&
           world.tick() < setup.stage->scenario.duration) {
      const hal::SensorFrame& frame = world.sense();
      const double started_ms = cpu_time_ms();
      world.command(stack.step(frame));
      slowest_ms = std::max(slowest_ms, cpu_time_ms() - started_ms);
      world.step();
    }
  }
  state.counters["slowest_ms"] = slowest_ms;
}

void ten_runs_of_area_b(benchmark::State& state) {
  std::uint64_t seed = 0;
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(drive(request_for("area_b", ++seed)));
    if (seed == 1) state.counters["first_mb"] = resident_memory_mb();
  }
  state.counters["last_mb"] = resident_memory_mb();
}

/// To random places in half an hour of Area A, once it has been played.
void seek(benchmark::State& state) {
  const tools::RunRequest request = request_for("area_a");
  tools::Timeline timeline(tools::gather_inputs(request, tools::Library::find()), set_up(request));
  timeline.seek(timeline.setup().stage->scenario.duration);
  Rng rng;
  double slowest_ms = 0.0;
  while (state.KeepRunning()) {
    const double started_ms = cpu_time_ms();
    timeline.seek(static_cast<Tick>(rng.index(static_cast<std::size_t>(timeline.played()))));
    slowest_ms = std::max(slowest_ms, cpu_time_ms() - started_ms);
  }
  state.counters["slowest_ms"] = slowest_ms;
  state.counters["resident_mb"] = resident_memory_mb();
}

/// Among that many cars and cones, within 100 m.
void velodyne_sweep(benchmark::State& state) {
  const sim::Velodyne velodyne(vehicross().velodyne);
  Rng rng;
  std::vector<sim::Body> bodies;
  for (int i = 0; i < state.range(0); ++i) {
    const Vec2 centre = direction_of(i) * rng.uniform(8.0, 100.0);
    bodies.push_back(i % 2 == 0 ? block(centre, 4.6, 1.8, 1.5, 3.0 * i)
                                : block(centre, 0.35, 0.35, 0.75));
  }
  while (state.KeepRunning()) benchmark::DoNotOptimize(velodyne.sweep({}, bodies, rng));
}

BENCHMARK_CAPTURE(whole_loop, area_a, "area_a")->Unit(benchmark::kSecond)->Iterations(1);
BENCHMARK_CAPTURE(whole_loop, area_b, "area_b")->Unit(benchmark::kSecond)->Iterations(1);
BENCHMARK_CAPTURE(whole_loop, area_c, "area_c")->Unit(benchmark::kSecond)->Iterations(1);
BENCHMARK_CAPTURE(slowest_cycle, area_b, "area_b", "default")
    ->Unit(benchmark::kSecond)
    ->Iterations(2);
BENCHMARK_CAPTURE(slowest_cycle, area_b_art2007, "area_b", "art2007")
    ->Unit(benchmark::kSecond)
    ->Iterations(1);
BENCHMARK_CAPTURE(slowest_cycle, dead_end, "zones/dead_end", "default")
    ->Unit(benchmark::kSecond)
    ->Iterations(3);
BENCHMARK_CAPTURE(slowest_cycle, tight_spot, "zones/tight_spot", "default")
    ->Unit(benchmark::kSecond)
    ->Iterations(3);
BENCHMARK(ten_runs_of_area_b)->Unit(benchmark::kSecond)->Iterations(10);
BENCHMARK(seek)->Unit(benchmark::kMillisecond)->Iterations(100);
BENCHMARK(velodyne_sweep)->Unit(benchmark::kMillisecond)->Arg(0)->Arg(40)->Arg(200);

}  // namespace
}  // namespace fourway::test
