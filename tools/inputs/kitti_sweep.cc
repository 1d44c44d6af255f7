#include "tools/inputs/kitti_sweep.h"

#include <fmt/core.h>

#include <array>

#include "common/io/bytes.h"
#include "common/text/errors.h"
#include "common/text/source_file.h"

namespace fourway::tools {
namespace {

using Record = std::array<float, 4>;

constexpr double kFarthestM = 500.0;
constexpr Vec3 kNoReturn{kFarthestM, 0.0, 0.0};
/// Whole numbers, read as floats, come out far smaller than this.
constexpr double kNearestM = 1e-6;
/// The usual scales of intensity end at 1 and at 255.
constexpr float kBrightest = 65536.0F;
constexpr double kMostOddFraction = 0.02;
/// A lidar on a car sees much of what is under it.
constexpr double kLeastBelowFraction = 0.1;

[[noreturn]] void refuse_sweep(const std::string& path, const std::string& cause) {
  throw InputError(located(path, 0,
                           cause + "; a KITTI sweep is four little-endian 32-bit floats for each "
                                   "point: x, y and z in metres, and intensity"));
}

}  // namespace

std::vector<Vec3> read_kitti_sweep(const std::string& path) {
  const std::string bytes = read_bytes(path);
  if (bytes.empty()) refuse_sweep(path, "the file is empty");
  if (bytes.size() % sizeof(Record) != 0)
    refuse_sweep(path, fmt::format("its {} bytes are not a whole number of points", bytes.size()));
  std::vector<Vec3> cloud;
  cloud.reserve(bytes.size() / sizeof(Record));
  double odd = 0.0;
  double returns = 0.0;
  double below = 0.0;
  for (ByteReader reader(bytes); cloud.size() < bytes.size() / sizeof(Record);) {
    const auto [x, y, z, intensity] = reader.get<Record>();
    const bool is_missing = std::isnan(x + y + z) || (x == 0.0F && y == 0.0F && z == 0.0F);
    const double most_m = std::max({std::abs(x), std::abs(y), std::abs(z)});
    const bool is_out = most_m > kFarthestM || (most_m > 0.0 && most_m < kNearestM);
    odd += is_out || intensity < 0.0F || intensity > kBrightest ? 1.0 : 0.0;
    returns += is_missing ? 0.0 : 1.0;
    below += z < 0.0F ? 1.0 : 0.0;
    cloud.push_back(is_missing || is_out ? kNoReturn : Vec3{x, y, z});
  }
  if (odd > kMostOddFraction * static_cast<double>(cloud.size()))
    refuse_sweep(path,
                 fmt::format("{:.0f} of its {} points cannot be a lidar's", odd, cloud.size()));
  if (below < kLeastBelowFraction * returns || returns == 0.0)
    refuse_sweep(path, "too few of its points are under the sensor, so z is not up from it");
  return cloud;
}

}  // namespace fourway::tools
