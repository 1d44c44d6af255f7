#include <fmt/core.h>

#include "tests/bench/gauges.h"
#include "tests/support/embree_caster.h"
#include "tests/support/fixtures.h"
#include "tests/support/paths.h"
#include "tools/inputs/kitti_sweep.h"

namespace fourway::test {
namespace {

constexpr int kCastsInARound = 20;
constexpr int kRounds = 5;

struct View {
  Pose car;
  std::vector<sim::Body> bodies;
};

/// Cars and cones within 100 m.
View crowd() {
  constexpr int kObjects = 200;
  Rng rng;
  View view;
  for (int i = 0; i < kObjects; ++i) {
    const Vec2 centre = direction_of(i) * rng.uniform(8.0, 100.0);
    view.bodies.push_back(i % 2 == 0 ? block(centre, 4.6, 1.8, 1.5, 3.0 * i)
                                     : block(centre, 0.35, 0.35, 0.75));
  }
  return view;
}

/// What the car has round it at even times through the first minutes of a run.
std::vector<View> views_of(const std::string& scenario) {
  constexpr Tick kEveryTicks = to_ticks(75.0);
  std::vector<View> views;
  drive(request_for(scenario, 1, "default", {"duration_s=750"}), [&](const tools::Session&
                                                                         session) {
    const sim::World& world = session.world();
    if (world.tick() % kEveryTicks == 0)
      views.push_back({world.robot().car.pose, {world.bodies().begin() + 1, world.bodies().end()}});
  });
  return views;
}

template <typename Cast>
double best_seconds(Cast cast) {
  double best_s = kInfinity;
  for (int round = 0; round < kRounds; ++round) {
    best_s = std::min(best_s, cpu_seconds([&] {
                        for (int i = 0; i < kCastsInARound; ++i) cast();
                      }));
  }
  return best_s / kCastsInARound;
}

struct EmbreeResult {
  double seconds = kInfinity;
  std::size_t disagreements = 0;
};

/// With whichever packing suits it better.
EmbreeResult time_embree(const View& view) {
  hal::VehicleProfile::Velodyne profile = vehicross().velodyne;
  profile.range_sigma_m = 0.0;
  Rng rng;
  const hal::VelodyneSweep exact = sim::Velodyne(profile).sweep(view.car, view.bodies, rng);
  EmbreeResult result;
  for (const auto packing : {EmbreeCaster::Packing::kByFiring, EmbreeCaster::Packing::kByLaser}) {
    EmbreeCaster embree(profile, view.car, view.bodies, exact, packing);
    result = {std::min(result.seconds, best_seconds([&] { embree.cast(); })),
              embree.count_disagreements(exact, {0.01, 0.0})};
  }
  return result;
}

std::string compare_sweeps(const std::vector<View>& views) {
  const sim::Velodyne velodyne(vehicross().velodyne);
  Rng rng;
  double ours_s = 0.0;
  double embree_s = 0.0;
  std::size_t disagreements = 0;
  for (const View& view : views) {
    ours_s +=
        best_seconds([&] { benchmark::DoNotOptimize(velodyne.sweep(view.car, view.bodies, rng)); });
    const EmbreeResult embree = time_embree(view);
    embree_s += embree.seconds;
    disagreements += embree.disagreements;
  }
  const double per_view = 1e3 / static_cast<double>(views.size());
  return fmt::format(
      "{:.1f} times as fast as Embree: {:.3f} against {:.3f} ms; {} of {} rays differ by over 1 cm",
      embree_s / ours_s, ours_s * per_view, embree_s * per_view, disagreements,
      views.size() * hal::kBlocksPerSweep * hal::kLasersPerBank);
}

std::string compare_field_sweep() {
  FieldView view = field_view("area_a", 28.0);
  for (sim::Solid& solid : view.solids) solid.velocity_mps = {};
  const hal::VelodyneSweep exact = view.exact_sweep();
  EmbreeResult theirs;
  for (const auto packing : {EmbreeCaster::Packing::kByFiring, EmbreeCaster::Packing::kByLaser}) {
    EmbreeCaster embree(view, exact, packing);
    theirs = {std::min(theirs.seconds, best_seconds([&] { embree.cast(); })),
              embree.count_disagreements(exact, {})};
  }
  sim::KerbMap::Window window;
  Rng rng;
  const double ours_s = best_seconds([&] {
    benchmark::DoNotOptimize(view.stage->vehicle.velodyne.sweep(
        view.vantage, {view.stage->terrain, view.vantage.car.origin, window}, view.solids, rng));
  });
  return fmt::format(
      "{:.1f} times as fast as Embree: {:.3f} against {:.3f} ms; {} of {} rays differ",
      theirs.seconds / ours_s, 1e3 * ours_s, 1e3 * theirs.seconds, theirs.disagreements,
      hal::kBlocksPerSweep * hal::kLasersPerBank);
}

/// In tiles of four pixels by four.
std::vector<FieldView::Ray> rays_of(const sim::Lens& lens, const Frame3& eye) {
  constexpr int kTilePx = 4;
  std::vector<FieldView::Ray> rays;
  for (int top = 0; top + kTilePx <= lens.height_px(); top += kTilePx) {
    for (int i = 0; i < lens.width_px() * kTilePx; ++i) {
      const int x = i / kTilePx;
      const int y = top + i % kTilePx;
      rays.push_back(
          {eye.origin, eye.rotate({1.0, lens.lefts().at(x, y), lens.ups().at(x, y)}), 0.0});
    }
  }
  return rays;
}

/// Embree only finds what each pixel shows. Ours also shades it, with shadows, paint and noise.
std::string compare_camera_frame() {
  const FieldView view = field_view("area_a", 28.0);
  const sim::Stage& stage = *view.stage;
  const hal::VehicleProfile::Cameras& fitted = stage.vehicle.actual.profile.cameras;
  const Frame3 eye = view.vantage.car.to_parent(fitted.forward.mount);
  sim::Scenery scenery{&stage.terrain, &stage.surface, {}};
  for (const sim::Body& body : view.bodies)
    sim::append_props(body, stage.terrain, stage.seed, 0, scenery.props);
  const sim::Camera camera(fitted, stage.seed);
  sim::Camera::Darkroom darkroom;
  Rng rng;
  const double ours_s =
      best_seconds([&] { benchmark::DoNotOptimize(camera.take(eye, scenery, {}, rng, darkroom)); });
  const std::vector<FieldView::Ray> rays = rays_of(sim::Lens(fitted), eye);
  EmbreeCaster embree(view, rays);
  const double embree_s = best_seconds([&] { embree.cast(); });
  return fmt::format("{:.1f} times as fast as Embree: {:.3f} against {:.3f} ms for {} pixels",
                     embree_s / ours_s, 1e3 * ours_s, 1e3 * embree_s, rays.size());
}

std::string compare_whole_loop(const std::vector<std::string>& settings) {
  tools::Session session(set_up(request_for("area_a", 1, "default", settings)));
  const double run_s = cpu_seconds([&] {
    while (!session.is_over()) session.step();
  });
  const double loop_s = run_s * hal::kTicksPerSweep / static_cast<double>(session.world().tick());
  const double embree_s = time_embree(crowd()).seconds;
  return fmt::format(
      "{:.2f} of the time of Embree's one sweep of 200 objects: {:.3f} against {:.3f} ms",
      loop_s / embree_s, 1e3 * loop_s, 1e3 * embree_s);
}

/// From the points to a label for each, obstacles included.
std::string time_real_sweeps() {
  if (!has_shared()) return "needs the sweeps in ../shared";
  const std::vector<std::string> paths =
      files_under(shared_path("datasets/lidar/semantickitti"), "000000.bin");
  autonomy::HeightMap map;
  std::vector<autonomy::PointLabel> labels;
  double sum_s = 0.0;
  for (const std::string& path : paths) {
    const std::vector<Vec3> cloud = tools::read_kitti_sweep(path);
    sum_s += best_seconds([&] {
      map.find_raised({{0.0, 0.0, 1.73}}, {{}, 2.6, 1.2}, cloud, labels);
    });
  }
  return fmt::format("{:.2f} ms for each of {} sweeps",
                     1e3 * sum_s / static_cast<double>(paths.size()), paths.size());
}

}  // namespace

void add_lidar_benchmarks() {
  add_benchmark("sweep/area_a", [] { return compare_sweeps(views_of("area_a")); });
  add_benchmark("sweep/area_b", [] { return compare_sweeps(views_of("area_b")); });
  add_benchmark("sweep/200_objects", [] { return compare_sweeps({crowd()}); });
  add_benchmark("sweep/field", compare_field_sweep);
  add_benchmark("ground/real_sweeps", time_real_sweeps);
  add_benchmark("camera/field", compare_camera_frame);
  add_benchmark("loop/100_ms_of_area_a", [] { return compare_whole_loop({}); });
  add_benchmark("loop/100_ms_of_area_a_in_the_field", [] {
    return compare_whole_loop({"conditions=field", "duration_s=300"});
  });
}

}  // namespace fourway::test
