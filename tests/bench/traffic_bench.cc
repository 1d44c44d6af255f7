#include <fmt/core.h>
#include "common/maps/rndf/map_builder.h"
#include "common/text/words.h"
#include "sim/traffic/traffic.h"
#include "tests/bench/gauges.h"
#include "tests/support/fixtures.h"
#include "tests/support/grid_town.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tools/inputs/prepare.h"

namespace fourway::test {
namespace {

constexpr int kSide = 12;
constexpr int kCars = 500;
constexpr double kSimulatedS = 300.0;

RoadMap build(const SourceFile& rndf) {
  Warnings warnings;
  return build_road_map(read_rndf(rndf, warnings));
}

/// Cars that roam a grid of streets, and the time that they have cost.
class Fleet {
 public:
  Fleet(int side, int cars)
      : map_(build(grid_town(side))),
        roads_(map_, {}),
        plans_(plan_roaming_cars(roads_, cars, sim::Scenario().mix, NodeId{}, {}, 1)),
        traffic_(roads_, 1) {
    for (std::size_t i = 0; i < plans_.size(); ++i)
      traffic_.try_add(static_cast<sim::BodyId>(i), plans_[i], {});
  }

  void run_until(double time_s) {
    seconds_ += cpu_seconds([&] {
      for (; now_ < to_ticks(time_s); ++now_) {
        traffic_.step(now_, bodies_);
        bodies_.clear();
        traffic_.append_bodies(bodies_);
        updates_ += static_cast<double>(bodies_.size());
      }
    });
  }
  [[nodiscard]] double updates_per_s() const { return updates_ / seconds_; }
  [[nodiscard]] double cost_ns() const { return 1e9 / updates_per_s(); }

 private:
  RoadMap map_;
  sim::Roads roads_;
  std::vector<sim::CarPlan> plans_;
  sim::Traffic traffic_;
  std::vector<sim::Body> bodies_;
  Tick now_ = 0;
  double updates_ = 0.0;
  double seconds_ = 0.0;
};

/// Random walks that never turn back, too long to finish. SUMO calls the junctions A0, B0 and so
/// on.
std::string sumo_routes() {
  constexpr int kEdges = 40;
  const auto name = [](Vec2 at) {
    return fmt::format("{}{}", static_cast<char>('A' + at.x), at.y);
  };
  Rng rng;
  std::string text = "<routes>\n";
  for (int car = 0; car < kCars; ++car) {
    Vec2 at{static_cast<double>(rng.index(kSide)), static_cast<double>(rng.index(kSide))};
    Vec2 before = at;
    std::vector<std::string> edges;
    while (edges.size() < kEdges) {
      const Vec2 next = at + std::array<Vec2, 4>{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}}[rng.index(4)];
      if (next == before || !Bounds{{}, {kSide - 1, kSide - 1}}.contains(next)) continue;
      edges.push_back(name(at) + name(next));
      before = std::exchange(at, next);
    }
    text += fmt::format(
        "<vehicle id=\"{}\" depart=\"0\" departPos=\"random_free\"><route "
        "edges=\"{}\"/></vehicle>\n",
        car, join(edges, " "));
  }
  return text + "</routes>\n";
}

/// By SUMO's own count, which leaves out its loading. 0 if it could not be run.
double sumo_updates_per_s() {
  const TempFolder folder;
  write_file(folder.path("routes.xml"), sumo_routes());
  run_process({"env", "netgenerate", "--grid", "--grid.number", std::to_string(kSide),
               "--grid.length", std::to_string(kGridBlockM), "--default-junction-type",
               "allway_stop", "--default.speed", std::to_string(kEventSpeedLimitMps),
               "--no-turnarounds", "--xml-validation", "never", "-o", folder.path("net.xml")});
  const std::string said =
      run_process({"env", "sumo", "-n", folder.path("net.xml"), "-r", folder.path("routes.xml"),
                   "--step-length", std::to_string(kTickS), "--end", std::to_string(kSimulatedS),
                   "--no-step-log", "--verbose", "--xml-validation", "never",
                   "--xml-validation.net", "never", "--xml-validation.routes", "never"})
          .out;
  const std::size_t at = said.find("UPS:");
  return at == std::string::npos ? 0.0 : std::stod(said.substr(at + 4));
}

std::string compare_with_sumo() {
  Fleet fleet(kSide, kCars);
  fleet.run_until(kSimulatedS);
  const double ours = fleet.updates_per_s();
  const double theirs = sumo_updates_per_s();
  if (theirs == 0.0) return "SUMO could not be run";
  return fmt::format("{:.1f} times as fast as SUMO: {:.2f} against {:.2f} million updates a second",
                     ours / theirs, ours / 1e6, theirs / 1e6);
}

/// The grid grows with the traffic, so that its density stays. The fleets take turns, so that all
/// meet the same changes in the machine's speed.
std::string compare_fleets() {
  constexpr int kTurns = 30;
  Fleet few(4, kCars / 10);
  Fleet usual(kSide, kCars);
  Fleet many(37, 10 * kCars);
  for (int turn = 1; turn <= kTurns; ++turn) {
    for (Fleet* fleet : {&few, &usual, &many}) fleet->run_until(kSimulatedS * turn / kTurns);
  }
  return fmt::format(
      "a car among 5,000 costs {:.2f} times one among 500: {:.0f} against {:.0f} ns a tick; among "
      "50, {:.0f} ns",
      many.cost_ns() / usual.cost_ns(), many.cost_ns(), usual.cost_ns(), few.cost_ns());
}

std::string run_robots(int robots) {
  tools::RunInputs inputs = tools::gather_inputs(request_for("site_visit"), tools::Library::find());
  std::vector<std::string> others;
  for (int robot = 1; robot < robots; ++robot)
    others.push_back(fmt::format(R"({{"at": "{}.1.2", "checkpoints": ["24.1.4"]}})", robot + 1));
  inputs.map = grid_town(4);
  inputs.mdf.reset();
  inputs.scenario.text = fmt::format(
      R"({{"format_version": 1, "rndf": "", "start": {{"at": "1.1.2"}}, "mission": {{"checkpoints": ["24.1.4"]}}, "traffic": 50, "duration_s": 60, "robots": [{}]}})",
      join(others, ","));
  Warnings warnings;
  tools::Session session(prepare(inputs, warnings));
  const double seconds = cpu_seconds([&] {
    while (!session.is_over()) session.step();
  });
  return fmt::format("{:.2f} ms for each robot and simulated second",
                     1e3 * seconds / robots / to_seconds(session.world().tick()));
}

}  // namespace

void add_traffic_benchmarks() {
  add_benchmark("traffic/against_sumo", compare_with_sumo);
  add_benchmark("growth/cars", compare_fleets);
  for (const int robots : {1, 2, 10})
    add_benchmark(fmt::format("growth/robots/{}", robots), [robots] { return run_robots(robots); });
}

}  // namespace fourway::test
