#include "common/maps/opendrive/lane_centres.h"

#include <fmt/core.h>

#include "common/text/escape.h"

namespace fourway::opendrive {
namespace {

/// A little under half a metre, so that rounding in the table does not take a step over it.
constexpr double kLongestStepM = 0.495;
constexpr double kFirstStepM = 0.45;
constexpr double kToleranceM = 0.002;
/// A lane jumps where its reference line has a kink, and no step is short enough for that.
constexpr double kShortestStepM = 0.002;
constexpr double kFarthestM = 1e8;
/// That is some 2,000 km of lanes.
constexpr std::size_t kMostPoints = 5'000'000;

double value_at(const Records<Cubic>& profile, double s_m) {
  const Record<Cubic>* const record = record_at(profile, s_m);
  return record == nullptr ? 0.0 : record->value.at(s_m - record->s_m);
}

/// A lane's first record also holds before its start, which rounding may have put too late.
double size_at_m(const Records<Cubic>& profile, double s_m) {
  return profile.empty() ? 0.0 : value_at(profile, std::max(s_m, profile.front().s_m));
}

/// The offset may jump where the lanes are numbered anew, and each section has its own side of
/// that.
double offset_at_m(const Road& road, const Section& section, double s_m) {
  const double inset_m = std::min(kShortestStepM, (section.to_m - section.from_m) / 2.0);
  const Record<Cubic>* const record = record_at(
      road.offsets_m, std::min(std::max(s_m, section.from_m + inset_m), section.to_m - inset_m));
  return record == nullptr ? 0.0 : record->value.at(s_m - record->s_m);
}

bool is_fine_enough(const LanePoint& from, const LanePoint& middle, const LanePoint& to) {
  return distance(from.place, to.place) <= kLongestStepM &&
         distance(mix(from.place, to.place, 0.5), middle.place) < kToleranceM &&
         std::abs(mix(from.height_m, to.height_m, 0.5) - middle.height_m) < kToleranceM &&
         std::abs(mix(from.width_m, to.width_m, 0.5) - middle.width_m) < kToleranceM;
}

/// The middle of a lane of `section`, in the file's own coordinates.
LanePoint centre_at(const Road& road, const Section& section, const Lane& lane, double s_m,
                    double steepest_rad) {
  const LaneCut cut = cut_at(road, section, lane.id, s_m);
  const Vec2 across_m =
      direction_of(std::clamp(roll_at_rad(road, s_m), -steepest_rad, steepest_rad)) * cut.t_m;
  return {reference_at(road, s_m).to_world(Vec2{0.0, across_m.x}),
          value_at(road.heights_m, s_m) + across_m.y, cut.width_m, s_m};
}

}  // namespace

Pose reference_at(const Road& road, double s_m) {
  const Record<Geometry>* const found = record_at(road.plan, s_m);
  const Record<Geometry>& piece = found == nullptr ? road.plan.front() : *found;
  return piece.value.pose_at(s_m - piece.s_m);
}

LaneCut cut_at(const Road& road, const Section& section, int lane, double s_m) {
  double inner_m = 0.0;
  double outer_m = 0.0;
  for (const Lane& next : section.side_of(lane)) {
    if (std::abs(next.id) > std::abs(lane)) break;
    inner_m = outer_m;
    // Producers differ on the sign of a border to the right.
    outer_m = next.widths_m.empty() && !next.borders_m.empty()
                  ? std::max(std::abs(size_at_m(next.borders_m, s_m)), inner_m)
                  : inner_m + std::max(size_at_m(next.widths_m, s_m), 0.0);
  }
  return {offset_at_m(road, section, s_m) + (lane > 0 ? 1.0 : -1.0) * mix(inner_m, outer_m, 0.5),
          outer_m - inner_m};
}

double roll_at_rad(const Road& road, double s_m) { return value_at(road.rolls_rad, s_m); }

std::vector<LanePoint> LaneTracer::trace(const Road& road, const Section& section, const Lane& lane,
                                         double from_m, double to_m) {
  const auto at = [&](double s_m) {
    const LanePoint point = centre_at(road, section, lane, s_m, steepest_rad_);
    const double size_m = norm(point.place) + std::abs(point.height_m) + point.width_m;
    if (!std::isfinite(size_m) || size_m > kFarthestM)
      defects_->fail(lane.line, fmt::format("<lane> {} of road {} is not on Earth at s = {:.1f}",
                                            lane.id, quote(road.id), s_m));
    return point;
  };
  std::vector<LanePoint> points{at(from_m)};
  const int steps = static_cast<int>((to_m - from_m) / kFirstStepM) + 1;
  std::vector<LanePoint> ahead;
  for (int step = 1; step <= steps; ++step) {
    for (ahead = {at(mix(from_m, to_m, static_cast<double>(step) / steps))}; !ahead.empty();) {
      const LanePoint middle = at(mix(points.back().s_m, ahead.back().s_m, 0.5));
      if (ahead.back().s_m - points.back().s_m > kShortestStepM &&
          !is_fine_enough(points.back(), middle, ahead.back())) {
        ahead.push_back(middle);
        continue;
      }
      points.push_back(ahead.back());
      ahead.pop_back();
      if (++count_ > kMostPoints)
        defects_->fail(lane.line, "<lane> takes the map over the limit of 2,000 km of lanes");
    }
  }
  return points;
}

std::string lanes_as_csv(const Document& document, const Defects& defects) {
  LaneTracer tracer(defects, kInfinity);
  std::string table = "road,lane,s_m,x_m,y_m,z_m,width_m\n";
  for (const Road& road : document.roads) {
    const std::string id = escape_csv(road.id);
    for (const Section& section : road.sections) {
      for (const std::vector<Lane>* const side : {&section.left, &section.right}) {
        for (const Lane& lane : *side) {
          if (!lane.is_for_cars) continue;
          for (const LanePoint& at :
               tracer.trace(road, section, lane, section.from_m, section.to_m))
            table += fmt::format("{},{},{:.4f},{:.4f},{:.4f},{:.4f},{:.4f}\n", id, lane.id, at.s_m,
                                 at.place.x, at.place.y, at.height_m, at.width_m);
        }
      }
    }
  }
  return table;
}

}  // namespace fourway::opendrive
