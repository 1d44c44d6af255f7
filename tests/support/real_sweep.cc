#include "tests/support/real_sweep.h"

#include "hal/protocol/velodyne.h"
#include "hal/protocol/velodyne_calibration.h"
#include "hal/real/capture.h"
#include "tests/support/paths.h"

namespace fourway::test {

RealSweep::RealSweep()
    : geometry(hal::velodyne::read_calibration(
          read_source_file(shared_path("captures/atwallshort_db.xml")))) {
  hal::Capture capture(shared_path("captures/atwallshort.pcap"), hal::velodyne::kUsualPort);
  hal::velodyne::SweepCutter cutter;
  while (const auto payload = capture.next()) sweep = cutter.add(payload->bytes).value_or(sweep);
}

Frame3 RealSweep::sensor() const {
  constexpr double kNearM = 8.0;
  std::vector<double> heights_m;
  for (const Vec3& point : hal::points_of(geometry, {}, sweep)) {
    if (norm(point.flat()) < kNearM) heights_m.push_back(-point.z);
  }
  std::sort(heights_m.begin(), heights_m.end());
  return {{0.0, 0.0, heights_m.at(heights_m.size() / 2)}};
}

std::vector<autonomy::RaisedCell> RealSweep::obstacles() const {
  std::vector<autonomy::RaisedCell> cells =
      autonomy::HeightMap().find_raised(geometry, sensor(), {{}, 2.5, 1.2}, sweep);
  std::erase_if(cells, [](const autonomy::RaisedCell& cell) { return !cell.is_obstacle; });
  return cells;
}

}  // namespace fourway::test
