#include <gtest/gtest.h>

#include "autonomy/perception/health.h"
#include "tests/support/fixtures.h"

namespace fourway::test {
namespace {

using autonomy::Diagnostic;

struct Model {
  int packets_per_s;
  /// The original has an azimuth for each block, in steps of 0.09 degrees. The others share one
  /// between an upper and a lower block.
  bool is_original;
};

/// One revolution, with so many of each ten packets lost.
hal::VelodyneSweep sweep_of(const Model& model, int rpm, int lost_of_ten) {
  const int blocks = model.packets_per_s * 12 * 60 / rpm;
  hal::VelodyneSweep sweep;
  for (int i = 0; i < blocks; ++i) {
    const int exact = (model.is_original ? i : i / 2 * 2) * hal::kAzimuthUnitsPerTurn / blocks;
    hal::VelodyneBlock block{};
    block.bank = i % (model.is_original ? 4 : 2) == 1 ? hal::Bank::kLower : hal::Bank::kUpper;
    block.azimuth = static_cast<std::uint16_t>(model.is_original ? exact / 9 * 9 : exact);
    block.ranges.fill(5000);
    if (i / 12 * 3 % 10 >= lost_of_ten) sweep.push_back(block);
  }
  return sweep;
}

std::optional<Diagnostic> diagnostic_with(const hal::VelodyneSweep& sweep) {
  hal::SensorFrame frame = sim::World(set_up(request_for("site_visit")).stage).sense();
  frame.velodyne.value = std::make_shared<const hal::VelodyneSweep>(sweep);
  autonomy::Health health;
  health.update(frame, {}, {}, 0);
  return health.gravest();
}

TEST(Health, JudgesASweepByItsGapsWhateverTheModelAndTheSpin) {
  const hal::VelodyneGeometry geometry(hal::nominal_calibration());
  const auto reach_m = [&](const hal::VelodyneSweep& sweep) {
    return autonomy::Visibility(geometry, vehicross().velodyne.mount, sweep, {}).reach_m({50, 0});
  };
  for (const Model model : {Model{2600, true}, Model{3472, false}, Model{5787, false}}) {
    for (const int rpm : {300, 600, 900}) {
      SCOPED_TRACE(testing::Message() << model.packets_per_s << " a second at " << rpm);
      const hal::VelodyneSweep whole = sweep_of(model, rpm, 0);
      EXPECT_LE(whole.size(), hal::kMostBlocksPerSweep);
      EXPECT_EQ(diagnostic_with(whole), std::nullopt);
      EXPECT_EQ(diagnostic_with(sweep_of(model, rpm, 3)), Diagnostic::kVelodyneThin);
      EXPECT_EQ(diagnostic_with(sweep_of(model, rpm, 6)), Diagnostic::kVelodyneBlind);
      EXPECT_EQ(reach_m(whole), autonomy::Visibility::kFarthestM);
      EXPECT_LT(reach_m(sweep_of(model, rpm, 6)), autonomy::Visibility::kFarthestM / 2.0);
    }
  }
}

}  // namespace
}  // namespace fourway::test
