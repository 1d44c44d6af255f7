#include "common/road/projection.h"

#include <GeographicLib/LocalCartesian.hpp>

#include "tests/support/property.h"

namespace fourway::test {
namespace {

TEST(Projection, AgreesWithGeographicLibToAMicrometre) {
  check_property(300, [] {
    const GeoPoint origin{any_between(-80.0, 80.0), any_between(-179.0, 179.0)};
    const GeoPoint place{origin.lat_deg + any_between(-0.3, 0.3),
                         origin.lon_deg + any_between(-0.3, 0.3)};
    Vec3 expected;
    std::vector<double> rotation(9);
    GeographicLib::LocalCartesian(origin.lat_deg, origin.lon_deg)
        .Forward(place.lat_deg, place.lon_deg, 0.0, expected.x, expected.y, expected.z, rotation);
    const Projection projection(origin);
    RC_ASSERT(distance(projection.to_plane(place), expected.flat()) < 1e-6);
    RC_ASSERT(distance(projection.east_at(place), unit({rotation[0], rotation[3]})) < 1e-9);
    const GeoPoint back = projection.to_geo(expected.flat());
    RC_ASSERT(std::abs(back.lat_deg - place.lat_deg) < 1e-10 &&
              std::abs(back.lon_deg - place.lon_deg) < 1e-10);
  });
}

}  // namespace
}  // namespace fourway::test
