#include "tools/search/close_up.h"

#include "tools/draw/map_picture.h"

namespace fourway::tools {
namespace {

constexpr double kTrailStepM = 0.5;
constexpr std::size_t kMostSteps = 120;
constexpr Vec2 kHalfViewM{30.0, 10.0};

}  // namespace

void CloseUp::note(const sim::World& world) {
  for (const sim::Body& body : world.bodies()) {
    if (!body.is_actor()) continue;
    std::deque<Vec2>& trail = trails_[body.id];
    if (trail.empty() || distance(trail.back(), body.centre()) > kTrailStepM)
      trail.push_back(body.centre());
    if (trail.size() > kMostSteps) trail.pop_front();
  }
}

std::string CloseUp::to_svg(const sim::World& world, const std::string& title,
                            const std::string& subtitle) const {
  const Vec2 here = world.bodies().front().centre();
  MapPicture picture{.map = world.stage().map.get(),
                     .title = title,
                     .subtitle = subtitle,
                     .bodies = {world.bodies().begin(), world.bodies().end()},
                     .walkways = &world.stage().walkways,
                     .view = Bounds{here - kHalfViewM, here + kHalfViewM}};
  world.stage().clutter.for_each_near(here, 2.0 * kHalfViewM.x, [&](const sim::Body& body) {
    if (body.base_m == 0.0) picture.bodies.push_back(body);
  });
  for (const auto& [id, trail] : trails_) {
    if (world.find_body(id) == nullptr) continue;
    (id == sim::World::kOurId ? picture.driven : picture.trails.emplace_back())
        .assign(trail.begin(), trail.end());
  }
  return tools::to_svg(picture);
}

}  // namespace fourway::tools
