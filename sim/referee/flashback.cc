#include "sim/referee/flashback.h"

#include <algorithm>

#include "sim/body/contact.h"
#include "sim/body/shapes.h"

namespace fourway::sim {
namespace {

constexpr Tick kReelTicks = to_ticks(10.0);
constexpr std::size_t kMostReels = 4;
constexpr Tick kReactionTicks = to_ticks(0.5);
constexpr Tick kLongestStopTicks = to_ticks(30.0);
constexpr int kCourseSteps = 80;
constexpr double kCourseStepS = 0.1;
/// A collision course that is left for less than this is still the same one.
constexpr Tick kSameCourseTicks = to_ticks(1.0);

/// One tick of the run as it was.
struct Frame {
  Body ours;
  double odometer_m = 0.0;
  double steering_rad = 0.0;
  /// Absent unless it is in sight.
  std::optional<Body> other;
};

/// Whether a line between two points passes through a prism.
bool blocks(const Body& prism, Vec2 from, double from_m, Vec2 to, double to_m) {
  const Box& box = prism.footprint;
  const Vec2 start = box.centre.to_local(from);
  const Vec2 end = box.centre.to_local(to);
  double enter = 0.0;
  double leave = 1.0;
  const auto clip = [&](double a, double b, double low, double high) {
    constexpr double kTrace = 1e-12;
    const double first = (low - a) / (b - a + kTrace);
    const double second = (high - a) / (b - a + kTrace);
    enter = std::max(enter, std::min(first, second));
    leave = std::min(leave, std::max(first, second));
  };
  clip(start.x, end.x, -box.half_length_m, box.half_length_m);
  clip(start.y, end.y, -box.half_width_m, box.half_width_m);
  clip(from_m, to_m, prism.base_m, prism.top_m);
  return enter < leave;
}

/// From our Velodyne to any top corner of any part of the other.
bool is_in_sight(const World& world, const Body& other) {
  const Vec3 mount = world.stage().vehicle.profile.velodyne.mount.origin;
  const Vec2 eye = world.robot().car.pose.to_world(mount.flat());
  std::vector<Body> screens;
  for (const Body& body : world.bodies().subspan(1)) {
    if (body.id != other.id && body.footprint.distance_m(eye) < distance(eye, other.centre()))
      append_prisms(body, screens);
  }
  world.stage().clutter.for_each_near(eye, distance(eye, other.centre()), [&](const Body& body) {
    if (body.id != other.id) screens.push_back(body);
  });
  std::vector<Body> parts;
  append_prisms(other, parts);
  for (const Body& part : parts) {
    for (const Vec2 corner : part.footprint.corners()) {
      if (std::none_of(screens.begin(), screens.end(), [&](const Body& screen) {
            return blocks(screen, eye, mount.z, corner, part.top_m);
          }))
        return true;
    }
  }
  return false;
}

/// The frame from which our car had gone this far, or else the last.
const Frame& frame_at(std::span<const Frame> frames, double odometer_m) {
  return *std::partition_point(frames.begin(), frames.end() - 1,
                               [&](const Frame& frame) { return frame.odometer_m < odometer_m; });
}

/// Both keep their speeds: ours along the way that it really took, the other as it steers now.
bool is_on_collision_course(std::span<const Frame> from_now) {
  const Frame& now = from_now.front();
  for (int step = 0; now.other && step <= kCourseSteps; ++step) {
    const double odometer_m = now.odometer_m + std::abs(now.ours.speed_mps) * step * kCourseStepS;
    const Frame& then = frame_at(from_now, odometer_m);
    Box ours = then.ours.footprint;
    ours.centre = ours.centre.advanced(
        std::copysign(std::max(odometer_m - then.odometer_m, 0.0), now.ours.speed_mps));
    if (axis_gap_m(ours, footprint_after(*now.other, step * kCourseStepS)) <= 0.0) return true;
  }
  return false;
}

/// How many frames come before the collision course that led to the contact.
Tick start_of_course(std::span<const Frame> frames) {
  Tick start = std::ssize(frames);
  for (Tick i = start - 1; i >= 0 && start - i <= kSameCourseTicks; --i) {
    if (is_on_collision_course(frames.subspan(static_cast<std::size_t>(i)))) start = i;
  }
  return start;
}

bool touches_anything(const World& world) {
  const Body& ours = world.bodies().front();
  bool touches = false;
  const auto check = [&](const Body& other) {
    if (!other.is_above(ours.top_m) && axis_gap_m(ours.footprint, other.footprint) <= 0.0)
      touches = true;
  };
  for (const Body& other : world.bodies().subspan(1)) check(other);
  world.stage().clutter.for_each_near(ours.centre(), ours.footprint.radius_m(), check);
  return touches;
}

}  // namespace

void Flashback::start_reel(const World& world) {
  reels_.push_back({std::make_shared<const World>(world), {}, {}, {}});
  if (reels_.size() > kMostReels) reels_.pop_front();
}

void Flashback::extend(const std::shared_ptr<const Scenario>& longer) {
  for (Reel& reel : reels_) reel.longer = longer;
}

World Flashback::first_world() const {
  World world = *reels_.front().start;
  if (reels_.front().longer) world.extend(reels_.front().longer);
  return world;
}

void Flashback::note_intervention(Tick now, const Intervention& what) {
  reels_.back().interventions.push_back({now, what});
}

void Flashback::note_retirement(Tick now, BodyId robot) {
  reels_.back().retirements.emplace_back(now, robot);
}

void Flashback::note_step(const World& world) {
  now_ = world.tick();
  for (std::size_t i = 0; i <= world.stage().scenario.robots.size(); ++i)
    reels_.back().commands.push_back(world.robot(static_cast<BodyId>(i)).command);
  if (now_ % kReelTicks == 0) start_reel(world);
}

std::vector<hal::Command> Flashback::cue(World& world) const {
  const Tick first = reels_.front().start->tick();
  const Tick tick = std::min(world.tick(), now_ - 1);
  const Reel& reel = reels_[static_cast<std::size_t>((tick - first) / kReelTicks)];
  for (const auto& [when, robot] : reel.retirements) {
    if (when == world.tick()) world.retire(robot);
  }
  for (const auto& [when, what] : reel.interventions) {
    if (when == world.tick()) world.intervene(what);
  }
  const std::ptrdiff_t robots = 1 + std::ssize(world.stage().scenario.robots);
  const auto commands = reel.commands.begin() + (tick - reel.start->tick()) * robots;
  return {commands, commands + robots};
}

bool Flashback::was_preventable(const Contact& contact) const {
  if (contact.was_at_rest_in_lane) return false;
  std::vector<Frame> frames;
  for (World world = first_world(); world.tick() < now_;) {
    const std::vector<hal::Command> commands = cue(world);
    const Body* other = world.find_body(contact.other);
    if (other == nullptr) other = world.stage().clutter.find(contact.other);
    frames.push_back(
        {world.bodies().front(), world.robot().car.odometer_m, commands.front().steering_rad,
         other != nullptr && is_in_sight(world, *other) ? std::optional(*other) : std::nullopt});
    world.step_with(commands);
  }
  World world = first_world();
  const Tick brakes_at = world.tick() + start_of_course(frames) + kReactionTicks;
  if (brakes_at >= now_) return false;
  while (world.tick() < brakes_at) world.step_with(cue(world));
  while (std::abs(world.robot().car.forward_mps) >= kAtRestMps) {
    if (touches_anything(world) || world.tick() > brakes_at + kLongestStopTicks) return false;
    std::vector<hal::Command> commands = cue(world);
    commands.front().throttle = 0.0;
    commands.front().brake = 1.0;
    commands.front().steering_rad = frame_at(frames, world.robot().car.odometer_m).steering_rad;
    world.step_with(commands);
  }
  return true;
}

}  // namespace fourway::sim
