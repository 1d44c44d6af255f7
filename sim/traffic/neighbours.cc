#include "sim/traffic/neighbours.h"

namespace fourway::sim {
namespace {

/// Any vehicle lies within this distance of its centre.
constexpr double kLargeM = 7.5;

}  // namespace

void Neighbours::sort() const {
  west_to_east_.reserve(bodies_.size());
  for (const Body& body : bodies_) {
    const double radius_m = body.footprint.half_length_m + body.footprint.half_width_m;
    if (radius_m > kLargeM) {
      large_.push_back(&body);
    } else {
      west_to_east_.push_back({body.centre(), radius_m, &body});
    }
  }
  std::sort(west_to_east_.begin(), west_to_east_.end(), [](const Disc& a, const Disc& b) {
    return a.centre.x != b.centre.x ? a.centre.x < b.centre.x : a.body->id < b.body->id;
  });
}

std::vector<const Body*> Neighbours::near(const Body& self, double radius_m) const {
  if (west_to_east_.empty() && large_.empty()) sort();
  const Vec2 point = self.centre();
  std::vector<const Body*> found;
  const auto consider = [&](const Body* body) {
    if (body->id != self.id && !body->is_above(self.top_m) && !body->is_apart_from(self) &&
        body->footprint.distance_squared_m2(point) <= square(radius_m))
      found.push_back(body);
  };
  std::for_each(large_.begin(), large_.end(), consider);
  const double reach_m = radius_m + kLargeM;
  auto disc =
      std::partition_point(west_to_east_.begin(), west_to_east_.end(),
                           [&](const Disc& one) { return one.centre.x < point.x - reach_m; });
  for (; disc != west_to_east_.end() && disc->centre.x <= point.x + reach_m; ++disc) {
    if (norm_squared(disc->centre - point) <= square(radius_m + disc->radius_m))
      consider(disc->body);
  }
  return found;
}

const Body* Neighbours::find(BodyId id) const {
  const auto found =
      std::find_if(bodies_.begin(), bodies_.end(), [&](const Body& body) { return body.id == id; });
  return found == bodies_.end() ? nullptr : &*found;
}

}  // namespace fourway::sim
