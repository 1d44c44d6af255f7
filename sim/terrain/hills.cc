#include "sim/terrain/hills.h"

#include "common/math/rng.h"

namespace fourway::sim {
namespace {

struct WaveRange {
  double shortest_m;
  double longest_m;
  double share_of_grade;
};
constexpr std::array<WaveRange, 3> kRanges{
    {{220.0, 400.0, 0.5}, {140.0, 220.0, 0.3}, {90.0, 140.0, 0.2}}};

}  // namespace

Hills::Hills(double grade, std::uint64_t seed) {
  Rng rng = Rng::derive(seed, Stream::kTerrain);
  std::array<Vec2, kRanges.size()> slopes;
  for (std::size_t i = 0; i < waves_.size(); ++i) {
    const Vec2 direction = direction_of(rng.uniform(0.0, 2.0 * kPi));
    const double length_m = rng.uniform(kRanges[i].shortest_m, kRanges[i].longest_m);
    waves_[i] = {direction / length_m, rng.uniform(), kRanges[i].share_of_grade * length_m};
    slopes[i] = direction * kRanges[i].share_of_grade;
  }
  double steepest = 0.0;
  for (const Vec2 signs : {Vec2{1.0, 1.0}, {1.0, -1.0}, {-1.0, 1.0}, {-1.0, -1.0}})
    steepest = std::max(steepest, norm(slopes[0] + slopes[1] * signs.x + slopes[2] * signs.y));
  for (Wave& wave : waves_) wave.scale_m *= grade / steepest;
}

double Hills::height_m(Vec2 point) const {
  double sum_m = 0.0;
  for (const Wave& wave : waves_) sum_m += wave.scale_m * arc_wave(wave.turns_at(point));
  return sum_m;
}

}  // namespace fourway::sim
