#include "autonomy/perception/road_watch.h"

#include "autonomy/perception/vision/paint.h"

namespace fourway::autonomy {
namespace {

/// A look from the same place tells little that is new.
constexpr double kBetweenLooksM = 1.5;
constexpr Tick kBetweenLooksTicks = to_ticks(0.5);
/// Yellow paint has less blue than this fraction of its red.
constexpr double kYellowBlueFraction = 0.8;
constexpr double kHalfDoubleLineM = 0.2;
constexpr int kGroundSteps = 2;
/// Where the ground is nearer to the camera's height than this fraction, the ray only grazes it.
constexpr double kLeastHeightFraction = 0.5;
constexpr double kPaintWithinM = 28.0;
constexpr double kKerbsWithinM = 16.0;

/// The top view is measured from under the camera.
hal::Camera over_origin(hal::Camera camera) {
  camera.mount.origin = {0.0, 0.0, camera.mount.origin.z};
  return camera;
}

/// In the map frame, where the ray through a place of the top view meets the ground.
std::optional<Vec2> on_ground(Vec2 place, const hal::Camera& camera, const Frame3& car,
                              const RoadWatch::Lidar& lidar) {
  const Vec3 eye = camera.mount.origin;
  const Vec3 ray{place.x, place.y, -eye.z};
  double share = 1.0;
  for (int step = 0; step < kGroundSteps; ++step)
    share += lidar.ground.height_above_m(car, eye + ray * share) / eye.z;
  const Vec2 found = car.to_parent(eye + ray * share).flat();
  const bool is_hidden = lidar.seen.reach_m(found) > 0.0 && !lidar.seen.is_in_the_open(found);
  if (is_hidden || share < kLeastHeightFraction || share * norm(place) > kPaintWithinM)
    return std::nullopt;
  return found;
}

bool is_yellow(const ColourImage& picture, const hal::Camera& camera, Vec2 place) {
  const Vec2 pixel = camera.pixel_of({place.x, place.y, 0.0}).value_or(Vec2{});
  const auto x = static_cast<int>(pixel.x);
  const auto y = static_cast<int>(std::lround(pixel.y));
  // The middle of a double line is bare, so the pixels beside it count too.
  const int reach = 1 + static_cast<int>(camera.focal_px.x * kHalfDoubleLineM / place.x);
  for (int column = x - reach; column <= x + reach; ++column) {
    if (picture.contains(column, y) &&
        picture.at(column, y).blue < kYellowBlueFraction * picture.at(column, y).red)
      return true;
  }
  return false;
}

void append(std::vector<RoadMark>& marks, std::vector<Vec2> points, RoadMark::Kind kind) {
  const std::vector<RoadMark> joined = join_into_marks(std::move(points), kind);
  marks.insert(marks.end(), joined.begin(), joined.end());
}

void append_paint(const TopView& top_view, const hal::Camera& camera, const ColourImage& picture,
                  const Frame3& car, const RoadWatch::Lidar& lidar, std::vector<RoadMark>& marks) {
  const Image<float> road = top_view.brightness_in(picture);
  std::vector<Vec2> white;
  std::vector<Vec2> yellow;
  std::vector<Vec2> across;
  for (const PaintMark& paint : find_paint(road)) {
    if (const std::optional<Vec2> place = on_ground(paint.place, camera, car, lidar))
      (is_yellow(picture, over_origin(camera), paint.place) ? yellow : white).push_back(*place);
  }
  for (const Vec2 paint : find_cross_paint(road)) {
    if (const std::optional<Vec2> place = on_ground(paint, camera, car, lidar))
      across.push_back(*place);
  }
  append(marks, std::move(yellow), RoadMark::Kind::kYellow);
  append(marks, std::move(white), RoadMark::Kind::kWhite);
  append(marks, std::move(across), RoadMark::Kind::kWhite);
}

}  // namespace

bool RoadWatch::is_due(const Odometry& own, Tick now) const {
  return !latest_ || now - latest_->tick >= kBetweenLooksTicks ||
         distance(own.pose.position, looked_from_) >= kBetweenLooksM;
}

void RoadWatch::look(const hal::VehicleProfile::Cameras& cameras, const ColourImage* picture,
                     const Odometry& own, Lidar lidar, Tick now) {
  looked_from_ = own.pose.position;
  RoadSighting sighting{now, own.frame().to_parent(cameras.forward.mount), {}, own.slide_m};
  if (picture != nullptr && cameras.suits(*picture)) {
    if (!top_view_)
      top_view_ = std::make_shared<const TopView>(over_origin(cameras.forward), cameras.width_px,
                                                  cameras.height_px);
    append_paint(*top_view_, cameras.forward, *picture, own.frame(), lidar, sighting.marks);
  }
  append(sighting.marks, std::move(lidar.paint), RoadMark::Kind::kBright);
  std::erase_if(lidar.kerbs, [&](Vec2 kerb) {
    return own.pose.to_local(kerb).x < 0.0 || distance(kerb, own.pose.position) > kKerbsWithinM;
  });
  append(sighting.marks, std::move(lidar.kerbs), RoadMark::Kind::kKerb);
  latest_ = std::move(sighting);
}

}  // namespace fourway::autonomy
