#include "tests/support/grid_town.h"

#include <fmt/core.h>
#include <vector>
#include "common/road/projection.h"

namespace fourway::test {
namespace {

constexpr int kPointsInLane = 6;
constexpr double kSetBackM = 9.0;
constexpr double kHalfSpacingM = 2.0;

struct Street {
  Vec2 from;
  Vec2 to;
};

/// The two lanes of a road come one after the other.
std::vector<Street> streets_of(int side) {
  std::vector<Street> streets;
  for (int along = 0; along + 1 < side; ++along) {
    for (int across = 0; across < side; ++across) {
      const double start_m = along * kGridBlockM;
      const double end_m = start_m + kGridBlockM;
      const double aside_m = across * kGridBlockM;
      for (const Street& street : {Street{{start_m, aside_m}, {end_m, aside_m}},
                                   Street{{aside_m, start_m}, {aside_m, end_m}}})
        streets.insert(streets.end(), {street, {street.to, street.from}});
    }
  }
  return streets;
}

std::string name_of(std::size_t street) {
  return fmt::format("{}.{}", street / 2 + 1, street % 2 + 1);
}

std::string lane_text(const std::vector<Street>& streets, std::size_t index) {
  const Street& street = streets[index];
  const std::string name = name_of(index);
  std::string text = fmt::format("lane {0}\nlane_width 13\nstop {0}.{1}\n", name, kPointsInLane);
  for (std::size_t next = 0; next < streets.size(); ++next) {
    if (streets[next].from == street.to && streets[next].to != street.from)
      text += fmt::format("exit {}.{} {}.1\n", name, kPointsInLane, name_of(next));
  }
  const Projection projection({30.0, -97.0});
  const Pose start{street.from, unit(street.to - street.from)};
  for (int point = 0; point < kPointsInLane; ++point) {
    const GeoPoint place = projection.to_geo(start.to_world(Vec2{
        mix(kSetBackM, kGridBlockM - kSetBackM, point / (kPointsInLane - 1.0)), -kHalfSpacingM}));
    text += fmt::format("{}.{} {:.7f} {:.7f}\n", name, point + 1, place.lat_deg, place.lon_deg);
  }
  return text + "end_lane\n";
}

}  // namespace

SourceFile grid_town(int side) {
  const std::vector<Street> streets = streets_of(side);
  std::string text = "RNDF_name grid\n";
  for (std::size_t index = 0; index < streets.size(); index += 2)
    text += fmt::format("segment {}\n{}{}end_segment\n", index / 2 + 1, lane_text(streets, index),
                        lane_text(streets, index + 1));
  return {"grid.rndf", text + "end_file\n"};
}

}  // namespace fourway::test
