#include <cstdio>

#include "tests/bench/gauges.h"

namespace {

/// Each benchmark's finding, without the time that it took to find.
class LabelReporter final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& context) override {
    PrintBasicContext(&GetErrorStream(), context);
    return true;
  }
  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs)
      std::printf("%-30s %s\n", run.run_name.function_name.c_str(), run.report_label.c_str());
    std::fflush(stdout);
  }
};

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  fourway::test::add_lidar_benchmarks();
  fourway::test::add_vision_benchmarks();
  fourway::test::add_traffic_benchmarks();
  fourway::test::add_map_benchmarks();
  fourway::test::add_run_benchmarks();
  LabelReporter reporter;
  return benchmark::RunSpecifiedBenchmarks(&reporter) > 0 ? 0 : 2;
}
