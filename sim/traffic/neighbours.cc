#include "sim/traffic/neighbours.h"

#include <tuple>

namespace fourway::sim {
namespace {

/// Any vehicle lies within this distance of its centre.
constexpr double kLargeM = 7.5;

}  // namespace

std::vector<const Body*> Neighbours::near(const Body& self, double radius_m) const {
  if (west_to_east_.empty() && large_.empty()) {
    for (const Body& body : bodies_) {
      const bool is_large = body.footprint.half_length_m + body.footprint.half_width_m > kLargeM;
      (is_large ? large_ : west_to_east_).push_back(&body);
    }
    std::sort(west_to_east_.begin(), west_to_east_.end(), [](const Body* a, const Body* b) {
      return std::tuple(a->centre().x, a->id) < std::tuple(b->centre().x, b->id);
    });
  }
  const Vec2 point = self.centre();
  std::vector<const Body*> found;
  const auto consider = [&](const Body* body) {
    if (body->id != self.id && !body->is_above(self.top_m) &&
        body->footprint.distance_squared_m2(point) <= square(radius_m))
      found.push_back(body);
  };
  std::for_each(large_.begin(), large_.end(), consider);
  const double reach_m = radius_m + kLargeM;
  auto body =
      std::partition_point(west_to_east_.begin(), west_to_east_.end(),
                           [&](const Body* one) { return one->centre().x < point.x - reach_m; });
  for (; body != west_to_east_.end() && (*body)->centre().x <= point.x + reach_m; ++body)
    consider(*body);
  return found;
}

const Body* Neighbours::find(BodyId id) const {
  const auto found =
      std::find_if(bodies_.begin(), bodies_.end(), [&](const Body& body) { return body.id == id; });
  return found == bodies_.end() ? nullptr : &*found;
}

}  // namespace fourway::sim
