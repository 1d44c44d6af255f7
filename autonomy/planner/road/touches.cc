#include "autonomy/planner/road/touches.h"

#include "autonomy/model/lane_association.h"

namespace fourway::autonomy {
namespace {

/// Bodies that come nearer than this conflict: with a vehicle on the open road, and with a person
/// or a rider.
constexpr double kMarginM = 0.65;
constexpr double kVulnerableMarginM = 1.5;
/// A long vehicle may swing wider than its way, while it turns.
constexpr double kSwingMarginM = 1.4;
/// A car this slow can wait for the wider margin at no cost.
constexpr double kCrawlMps = 1.5;
constexpr double kSteppingOutS = 1.2;
constexpr std::size_t kChunkBodies = 6;

/// Most who walk towards a kerb stop or turn at it. They are looked ahead for only as long as the
/// car would need to stop for one who does not.
double horizon_for_person_s(const Problem& problem, const Prediction& person) {
  if (person.speed_mps > kWalkingMps || is_on_road(*problem.briefing->map, person.box))
    return kRightOfWayHorizonS;
  return std::min(kSteppingOutS + problem.speed_mps() / problem.driver().speed.deceleration_mps2,
                  kRightOfWayHorizonS);
}

}  // namespace

SweepIndex::SweepIndex(const Sweep& sweep, std::span<const GiveWay> give_ways) : sweep_(&sweep) {
  for (std::size_t first = 0; first < sweep.bodies.size(); first += kChunkBodies) {
    const std::size_t end = std::min(first + kChunkBodies, sweep.bodies.size());
    const Pose frame = sweep.bodies[(first + end) / 2].centre;
    Bounds local;
    for (std::size_t i = first; i < end; ++i) {
      for (const Vec2 corner : sweep.bodies[i].corners()) local.add(frame.to_local(corner));
    }
    const Box box{{frame.to_world(local.centre()), frame.direction},
                  local.size().x / 2.0,
                  local.size().y / 2.0};
    chunks_.push_back({box, box.radius_m(), first, end});
  }
  for (const double station_m : sweep.stations_m) {
    const bool gives_way =
        std::any_of(give_ways.begin(), give_ways.end(), [&](const GiveWay& stretch) {
          return stretch.is_junction() && station_m > stretch.from_m && station_m < stretch.to_m;
        });
    margins_m_.push_back(gives_way ? kGiveWayMarginM : kMarginM);
  }
}

double SweepIndex::edge_m(std::size_t inside, std::size_t outside, const Box& box,
                          double least_margin_m) const {
  const double within_m = -excess_m(inside, box, least_margin_m);
  const double beyond_m = std::max(excess_m(outside, box, least_margin_m), 0.0);
  return mix(sweep_->stations_m[inside], sweep_->stations_m[outside],
             within_m / (within_m + beyond_m));
}

void SweepIndex::find(const Box& box, double radius_m, double least_margin_m, std::size_t sample,
                      std::vector<Touch>& touches) const {
  const double most_m = std::max(least_margin_m, kGiveWayMarginM);
  std::optional<std::size_t> last;
  for (const Chunk& chunk : chunks_) {
    if (norm_squared(chunk.box.centre.position - box.centre.position) >
            square(chunk.radius_m + radius_m + most_m) ||
        axis_gap_m(chunk.box, box) > most_m)
      continue;
    for (std::size_t i = chunk.first; i < chunk.end; ++i) {
      if (excess_m(i, box, least_margin_m) >= 0.0) continue;
      if (!last || *last + 1 != i) {
        if (last) touches.back().to_m = edge_m(*last, *last + 1, box, least_margin_m);
        touches.push_back({sample,
                           i == 0 ? sweep_->stations_m[0] + excess_m(0, box, least_margin_m)
                                  : edge_m(i, i - 1, box, least_margin_m),
                           0.0, dot(sweep_->bodies[i].centre.direction, box.centre.direction)});
      }
      last = i;
    }
  }
  if (last)
    touches.back().to_m =
        edge_m(*last, std::min(*last + 1, margins_m_.size() - 1), box, least_margin_m);
}

double margin_for_m(const Problem& problem, const Prediction& other) {
  if (is_vulnerable(other.kind)) return kVulnerableMarginM;
  if (problem.speed_mps() < kCrawlMps) return kGiveWayMarginM;
  return other.is_turning && other.box.half_length_m > kLongHalfM ? kSwingMarginM : kMarginM;
}

std::vector<Touch> find_touches(const Problem& problem, const SweepIndex& index,
                                const Prediction& other, const PredictedPath& path) {
  const bool is_person = other.kind == ObjectClass::kPerson;
  const double radius_m = other.box.radius_m();
  const double margin_m = margin_for_m(problem, other);
  const double horizon_s = is_person ? horizon_for_person_s(problem, other) : kInfinity;
  std::vector<Touch> touches;
  for (std::size_t i = 0; i < path.samples.size() && path.samples[i].soonest_s < horizon_s; ++i) {
    const Box box = other.box_at(path.samples[i]);
    const std::size_t before = touches.size();
    index.find(box, radius_m, margin_m, i, touches);
    // People on the sidewalk are owed no more room than a vehicle.
    if (!is_person || touches.size() == before || is_on_road(*problem.briefing->map, box)) continue;
    touches.resize(before);
    index.find(box, radius_m, kMarginM, i, touches);
  }
  return touches;
}

}  // namespace fourway::autonomy
