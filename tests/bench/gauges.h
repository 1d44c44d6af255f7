#pragma once

#include <benchmark/benchmark.h>

#include <chrono>
#include <ctime>
#include <string>

namespace fourway::test {

/// The CPU time of this thread alone, so that another program's turn on the core does not count.
template <typename Work>
double cpu_seconds(Work work) {
  const auto now_s = [] {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
  };
  const double started_s = now_s();
  work();
  return now_s() - started_s;
}

template <typename Work>
double wall_seconds(Work work) {
  const auto started = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
}

/// Registers a benchmark that does its own timing, and says what it found in its label.
template <typename Measure>
void add_benchmark(const std::string& name, Measure measure) {
  benchmark::RegisterBenchmark(name.c_str(),
                               [measure](benchmark::State& state) {
                                 while (state.KeepRunning()) state.SetLabel(measure());
                               })
      ->Iterations(1)
      ->Unit(benchmark::kSecond);
}

/// Each registers the benchmarks of its file.
void add_lidar_benchmarks();
void add_vision_benchmarks();
void add_traffic_benchmarks();
void add_map_benchmarks();
void add_run_benchmarks();

}  // namespace fourway::test
