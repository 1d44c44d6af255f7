#include "sim/body/shapes.h"

#include <array>
#include <span>

namespace fourway::sim {
namespace {

/// In fractions of the body: from its tail to its nose, of its width, and from the ground to its
/// top.
struct Part {
  double from;
  double to;
  double width;
  double base;
  double top;
};

// The first two overlap in a cross, which cuts off the corners. The last two are the wheels.
constexpr auto kCar = std::to_array<Part>({{0.0, 1.0, 0.82, 0.16, 0.6},
                                           {0.05, 0.94, 1.0, 0.16, 0.62},
                                           {0.12, 0.7, 0.84, 0.62, 1.0},
                                           {0.16, 0.3, 0.98, 0.0, 0.16},
                                           {0.73, 0.87, 0.98, 0.0, 0.16}});
constexpr auto kVan = std::to_array<Part>({{0.0, 0.82, 1.0, 0.13, 1.0},
                                           {0.82, 1.0, 0.9, 0.13, 0.5},
                                           {0.17, 0.29, 0.98, 0.0, 0.13},
                                           {0.77, 0.89, 0.98, 0.0, 0.13}});
constexpr auto kBus = std::to_array<Part>({{0.0, 1.0, 1.0, 0.1, 0.92},
                                           {0.3, 0.6, 0.7, 0.92, 1.0},
                                           {0.22, 0.3, 0.98, 0.0, 0.1},
                                           {0.8, 0.88, 0.98, 0.0, 0.1}});
/// The load is high off the road, and a level scanner sees only the frame and the wheels under it.
constexpr auto kTruck = std::to_array<Part>({{0.0, 0.76, 1.0, 0.3, 1.0},
                                             {0.79, 1.0, 0.94, 0.12, 0.8},
                                             {0.03, 0.79, 0.4, 0.15, 0.3},
                                             {0.15, 0.35, 0.98, 0.0, 0.3},
                                             {0.82, 0.92, 0.94, 0.0, 0.12}});
constexpr auto kMotorcycle = std::to_array<Part>({{0.0, 1.0, 0.2, 0.0, 0.42},
                                                  {0.12, 0.8, 0.65, 0.2, 0.58},
                                                  {0.3, 0.7, 1.0, 0.58, 0.84},
                                                  {0.44, 0.57, 0.35, 0.84, 1.0}});
constexpr auto kBicycle = std::to_array<Part>({{0.0, 1.0, 0.1, 0.0, 0.4},
                                               {0.36, 0.54, 0.6, 0.12, 0.56},
                                               {0.32, 0.7, 1.0, 0.56, 0.86},
                                               {0.54, 0.66, 0.32, 0.86, 1.0}});
constexpr auto kPerson = std::to_array<Part>(
    {{0.0, 1.0, 0.62, 0.0, 0.48}, {0.15, 0.85, 1.0, 0.48, 0.85}, {0.25, 0.75, 0.34, 0.85, 1.0}});
constexpr auto kSolid = std::to_array<Part>({{0.0, 1.0, 1.0, 0.0, 1.0}});

std::span<const Part> parts_of(const Body& body) {
  constexpr std::array<std::span<const Part>, 8> kByType{kCar,        kVan,     kBus,    kTruck,
                                                         kMotorcycle, kBicycle, kPerson, kPerson};
  if (!body.is_actor() && body.kind != BodyKind::kParkedCar) return kSolid;
  return kByType[static_cast<std::size_t>(body.type)];
}

}  // namespace

void append_prisms(const Body& body, std::vector<Body>& prisms) {
  const Box& box = body.footprint;
  for (const Part& part : parts_of(body)) {
    Body& prism = prisms.emplace_back(body);
    prism.footprint = {box.centre.advanced((part.from + part.to - 1.0) * box.half_length_m),
                       (part.to - part.from) * box.half_length_m, part.width * box.half_width_m};
    prism.base_m = mix(body.base_m, body.top_m, part.base);
    prism.top_m = mix(body.base_m, body.top_m, part.top);
  }
}

}  // namespace fourway::sim
