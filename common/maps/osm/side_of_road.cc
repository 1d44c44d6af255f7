#include "common/maps/osm/side_of_road.h"

#include <algorithm>
#include <array>

namespace fourway::osm {
namespace {

struct Region {
  double south_deg;
  double north_deg;
  double west_deg;
  double east_deg;
};

constexpr auto kLeftHand = std::to_array<Region>({
    {49.8, 61.0, -11.0, 0.0},      // Britain and Ireland
    {50.5, 61.0, 0.0, 1.5},        // eastern England
    {51.2, 54.0, 1.5, 2.0},        // the coast of East Anglia
    {49.1, 49.75, -2.75, -1.98},   // the Channel Islands
    {35.7, 36.1, 14.1, 14.6},      // Malta
    {34.5, 35.75, 32.2, 34.7},     // Cyprus
    {24.0, 28.0, 122.9, 128.5},    // Okinawa
    {24.0, 34.6, 128.5, 142.3},    // southern Japan
    {34.6, 41.6, 131.5, 142.2},    // Honshu
    {41.3, 45.6, 139.3, 145.4},    // Hokkaido
    {-44.0, -10.0, 112.0, 154.0},  // Australia
    {-48.0, -34.0, 166.0, 179.0},  // New Zealand
    {-11.0, 4.3, 95.0, 156.0},     // Indonesia, Singapore and New Guinea
    {5.8, 27.5, 68.0, 92.0},       // most of India, Bangladesh and Sri Lanka
    {-35.0, -18.1, 11.0, 41.0},    // southern Africa
    {17.6, 18.8, -65.1, -64.2},    // the Virgin Islands
    {17.6, 18.6, -78.4, -76.1},    // Jamaica
    {19.2, 19.8, -81.5, -79.7},    // the Cayman Islands
    {32.2, 32.4, -64.9, -64.6},    // Bermuda
    {-53.0, -51.0, -62.0, -57.0},  // the Falkland Islands
});

constexpr auto kMixed = std::to_array<Region>({
    {-18.1, 5.5, 11.0, 42.0},      // central and eastern Africa
    {-21.0, 8.0, 55.0, 97.0},      // the Indian Ocean
    {23.0, 37.1, 60.0, 97.5},      // from Pakistan along the Himalayas
    {4.3, 27.0, 92.0, 106.0},      // Thailand and its neighbours
    {4.3, 7.5, 106.0, 119.5},      // northern Borneo
    {22.1, 22.6, 113.5, 114.5},    // Hong Kong and Macau
    {34.6, 34.9, 129.1, 131.5},    // the Korea Strait
    {1.0, 18.7, -63.3, -53.9},     // the Lesser Antilles and the Guianas
    {20.9, 27.3, -79.4, -71.0},    // the Bahamas and Cuba
    {-38.0, -7.0, -15.0, -5.0},    // the South Atlantic
    {-33.0, 4.0, 156.0, 180.0},    // the western Pacific
    {-45.0, 4.0, -180.0, -128.0},  // the eastern Pacific
});

}  // namespace

std::optional<Side> side_of_road_at(GeoPoint place) {
  const auto holds_it = [&](const Region& region) {
    return place.lat_deg >= region.south_deg && place.lat_deg <= region.north_deg &&
           place.lon_deg >= region.west_deg && place.lon_deg <= region.east_deg;
  };
  if (std::any_of(kLeftHand.begin(), kLeftHand.end(), holds_it)) return Side::kLeft;
  if (std::any_of(kMixed.begin(), kMixed.end(), holds_it)) return std::nullopt;
  return Side::kRight;
}

}  // namespace fourway::osm
