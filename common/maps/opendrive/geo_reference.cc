#include "common/maps/opendrive/geo_reference.h"

#include <map>

#include "common/text/words.h"

namespace fourway::opendrive {
namespace {

constexpr double kUtmScale = 0.9996;
constexpr Vec2 kUtmOriginM{500e3, 10'000e3};
constexpr int kUtmZones = 60;
/// Further from its meridian the series is no longer good to a centimetre.
constexpr double kWidestGridM = 500e3;
constexpr double kHighestLatitudeDeg = 85.0;

struct Grid {
  GeoPoint origin;
  double scale = 1.0;
  Vec2 false_origin_m;
};

/// From the equator, on WGS84, by Helmert's series.
double meridian_arc_m(double lat_rad) {
  const auto sine = [&](double times) { return direction_of(times * lat_rad).y; };
  return 6367449.14582 * lat_rad - 16038.50866 * sine(2.0) + 16.83261 * sine(4.0) -
         0.02198 * sine(6.0);
}

/// The series of John P. Snyder, "Map Projections: A Working Manual", section 8.
Vec2 to_grid(const Grid& grid, GeoPoint point) {
  constexpr double kE2 = 0.00669437999014;
  constexpr double kSecondE2 = kE2 / (1.0 - kE2);
  const auto [cosine, sine] = direction_of(radians(point.lat_deg));
  const double normal_m = kEquatorRadiusM / std::sqrt(1.0 - kE2 * square(sine));
  const double t = square(sine / cosine);
  const double c = kSecondE2 * square(cosine);
  const double a = radians(point.lon_deg - grid.origin.lon_deg) * cosine;
  const double a2 = square(a);
  const double east =
      a * (1.0 + a2 * ((1.0 - t + c) / 6.0 +
                       a2 * (5.0 - 18.0 * t + t * t + 72.0 * c - 58.0 * kSecondE2) / 120.0));
  const double north =
      a2 * (0.5 + a2 * ((5.0 - t + 9.0 * c + 4.0 * c * c) / 24.0 +
                        a2 * (61.0 - 58.0 * t + t * t + 600.0 * c - 330.0 * kSecondE2) / 720.0));
  const double arc_m =
      meridian_arc_m(radians(point.lat_deg)) - meridian_arc_m(radians(grid.origin.lat_deg));
  return grid.false_origin_m +
         Vec2{normal_m * east, arc_m + normal_m * sine / cosine * north} * grid.scale;
}

/// The step on the grid that a metre to the east is.
Vec2 east_at(const Grid& grid, GeoPoint point) {
  const Vec2 north = to_grid(grid, Projection(point).to_geo({0.0, 1.0})) - to_grid(grid, point);
  return -left_of(north);
}

/// By Newton's method. Nothing if the place is not on the grid's part of the Earth.
std::optional<GeoPoint> to_geo(const Grid& grid, Vec2 place) {
  constexpr int kSteps = 8;
  constexpr double kMetresPerDegree = 111.2e3;
  const Vec2 from_origin_m = (place - grid.false_origin_m) / grid.scale;
  GeoPoint point{grid.origin.lat_deg + from_origin_m.y / kMetresPerDegree, grid.origin.lon_deg};
  if (!(std::abs(from_origin_m.x) < kWidestGridM && std::abs(point.lat_deg) < kHighestLatitudeDeg))
    return std::nullopt;
  for (int i = 0; i < kSteps; ++i) {
    const Vec2 east = east_at(grid, point);
    point =
        Projection(point).to_geo(unrotate(place - to_grid(grid, point), east) / norm_squared(east));
  }
  return distance(to_grid(grid, point), place) < 1.0 ? std::optional(point) : std::nullopt;
}

std::optional<Grid> utm_zone(double zone, bool is_south) {
  if (zone < 1.0 || zone > kUtmZones) return std::nullopt;
  return Grid{
      {0.0, 6.0 * zone - 183.0}, kUtmScale, {kUtmOriginM.x, is_south ? kUtmOriginM.y : 0.0}};
}

/// The zones of WGS84, north and south, and those of ETRS89 and NAD83.
std::optional<Grid> grid_of_code(std::int64_t code) {
  const std::int64_t family = code / 100;
  const std::int64_t zone = code % 100;
  const bool is_utm = family == 326 || family == 327 ||
                      (family == 258 && zone >= 28 && zone <= 38) || (family == 269 && zone <= 23);
  return is_utm ? utm_zone(static_cast<double>(zone), family == 327) : std::nullopt;
}

std::optional<Grid> read_grid(std::string_view text) {
  std::string lower = to_lower(text);
  std::replace(lower.begin(), lower.end(), '\n', ' ');
  std::map<std::string_view, std::string_view> terms;
  for (const std::string_view word : split_words(lower)) {
    if (const std::size_t at = word.find("epsg:"); at != std::string_view::npos)
      return grid_of_code(parse_integer(word.substr(word.find(':', at) + 1)).value_or(0));
    const std::size_t equals = std::min(word.find('='), word.size() - 1);
    terms[word.substr(0, word.find('='))] = word.substr(equals + 1);
  }
  const auto number = [&](std::string_view key, double fallback) {
    return terms.contains(key) ? parse_number(terms.at(key)).value_or(kInfinity) : fallback;
  };
  const std::string_view kind = terms["+proj"];
  if (terms.contains("+units") && terms.at("+units") != "m") return std::nullopt;
  if (kind == "utm") return utm_zone(number("+zone", 0.0), terms.contains("+south"));
  // CARLA gives only an origin.
  if (kind != "tmerc" && kind != "etmerc" && !(kind.empty() && terms.contains("+lat_0")))
    return std::nullopt;
  const Grid grid{{number("+lat_0", 0.0), number("+lon_0", 0.0)},
                  number("+k_0", number("+k", 1.0)),
                  {number("+x_0", 0.0), number("+y_0", 0.0)}};
  const bool is_sound = std::abs(grid.origin.lat_deg) <= 90.0 &&
                        std::abs(grid.origin.lon_deg) <= 180.0 && std::abs(grid.scale - 1.0) < 0.01;
  return is_sound ? std::optional(grid) : std::nullopt;
}

}  // namespace

std::optional<Projection> projection_of(std::string_view text, const Pose& offset, Vec2 middle) {
  const std::optional<Grid> grid = read_grid(text);
  if (!grid) return std::nullopt;
  std::optional<GeoPoint> anchor = to_geo(*grid, offset.to_world(middle));
  // netconvert writes the offset with the other sign, which takes a map far out of its zone.
  if (!anchor) anchor = to_geo(*grid, Pose{-offset.position, offset.direction}.to_world(middle));
  if (!anchor) return std::nullopt;
  return Projection(*anchor, middle, unrotate(east_at(*grid, *anchor), offset.direction));
}

}  // namespace fourway::opendrive
