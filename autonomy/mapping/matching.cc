#include "autonomy/mapping/matching.h"

#include "autonomy/mapping/map_lines.h"

namespace fourway::autonomy {
namespace {

constexpr double kParallelCosine = 0.96;
constexpr double kPaintSigmaM = 0.1;
constexpr double kKerbSigmaM = 0.25;
constexpr double kBrightSigmaM = 0.15;
/// What is left of the errors of the pose and the ground, as angles of the camera's ray.
constexpr double kYawSigmaRad = radians(0.5);
constexpr double kPitchSigmaRad = radians(0.4);
/// A mark is on a line within this distance, plus its sigma twice.
constexpr double kOnLineM = 0.3;
/// Lines this near to each other show as one.
constexpr double kOneLineM = 0.45;
/// The log-likelihood that a metre of mark gains by lying on a line. Colours are sometimes
/// mistaken.
constexpr double kSupportPerM = 0.7;
constexpr double kOtherColourFraction = 0.4;
/// Little else lies across a lane just where a stop line is due, and no other line tells the same.
constexpr double kStopLineSupportPerM = 2.0;
/// A shift is not tried if it alone costs more log-likelihood.
constexpr double kMostCost = 6.0;
/// Two shifts this far apart are rivals, and one must be this much likelier.
constexpr double kRivalM = 1.2;
constexpr double kLeastLead = 1.5;
constexpr int kRounds = 2;
/// So much support that finds no line means that the filter is wrong.
constexpr double kBeliedSupport = 6.0;

struct Pairing {
  LineOffset line;
  double support = 0.0;
  double surprise_m = 0.0;

  [[nodiscard]] double miss_m(Vec2 shift_m) const { return surprise_m - dot(line.normal, shift_m); }
  [[nodiscard]] double support_at(Vec2 shift_m) const {
    return support * positive_part(1.0 - square(miss_m(shift_m) / (kOnLineM + 2.0 * line.sigma_m)));
  }
};

struct Candidate {
  const RoadMark* mark = nullptr;
  /// Never empty.
  std::vector<Pairing> pairings;

  [[nodiscard]] const Pairing& best_at(Vec2 shift_m) const {
    return *std::max_element(pairings.begin(), pairings.end(),
                             [&](const Pairing& a, const Pairing& b) {
                               return a.support_at(shift_m) < b.support_at(shift_m);
                             });
  }
};

LineOffset offset_of(const RoadMark& mark, const MapLine& line, const Frame3& eye) {
  const Vec2 normal = -left_of(line.pose.direction);
  LineOffset offset{line.pose.position, normal,
                    dot(normal, mark.middle.position - line.pose.position), kKerbSigmaM};
  if (mark.kind == RoadMark::Kind::kKerb) {
    offset.per_gutter = 1.0;
    return offset;
  }
  if (mark.kind == RoadMark::Kind::kBright) {
    offset.sigma_m = kBrightSigmaM;
    return offset;
  }
  const Vec2 ray_m = mark.middle.position - eye.origin.flat();
  offset.per_yaw_m = dot(normal, left_of(ray_m));
  offset.per_pitch_m = dot(normal, ray_m) * dot(ray_m, eye.flat().direction) / eye.origin.z;
  offset.sigma_m = norm(
      {kPaintSigmaM, norm({offset.per_yaw_m * kYawSigmaRad, offset.per_pitch_m * kPitchSigmaRad})});
  return offset;
}

double support_per_m(const RoadMark& mark, const MapLine& line) {
  if (line.kind != mark.kind) return kSupportPerM * kOtherColourFraction;
  return line.is_stop_line ? kStopLineSupportPerM : kSupportPerM;
}

std::vector<Pairing> pairings_of(const RoadMap& map, const RoadMark& mark, const Frame3& eye,
                                 const LaneFilter& filter) {
  std::vector<Pairing> pairings;
  const Vec2 place = mark.middle.position;
  for (const MapLine& line : lines_near(map, place - filter.shift_m(place))) {
    if ((line.kind == RoadMark::Kind::kKerb) != (mark.kind == RoadMark::Kind::kKerb) ||
        std::abs(dot(line.pose.direction, mark.middle.direction)) < kParallelCosine)
      continue;
    pairings.push_back({offset_of(mark, line, eye), support_per_m(mark, line) * mark.length_m});
  }
  return pairings;
}

bool are_facing_kerbs(const RoadMark& one, const RoadMark& other) {
  const Pose there = one.middle.to_local(other.middle);
  return one.kind == RoadMark::Kind::kKerb && other.kind == RoadMark::Kind::kKerb &&
         std::abs(there.direction.x) > kParallelCosine &&
         std::abs(there.position.x) < one.length_m / 2.0 && std::abs(there.position.y) > kOneLineM;
}

std::optional<Pairing> link_pairing(const RoadMap& map, const RoadMark& mark,
                                    std::span<const RoadMark> marks, const LaneFilter& filter) {
  for (const RoadMark& other : marks) {
    if (!are_facing_kerbs(mark, other)) continue;
    const Vec2 middle = mix(mark.middle.position, other.middle.position, 0.5);
    const Vec2 shift_m = filter.shift_m(middle);
    const std::optional<Pose> centre =
        middle_of_link(map, mark.middle.position - shift_m, other.middle.position - shift_m);
    if (!centre || std::abs(dot(centre->direction, mark.middle.direction)) < kParallelCosine)
      continue;
    const Vec2 normal = left_of(centre->direction);
    return Pairing{{centre->position, normal, dot(normal, middle - centre->position), kKerbSigmaM},
                   kSupportPerM * mark.length_m};
  }
  return std::nullopt;
}

struct Proposal {
  Vec2 shift_m;
  Vec2 normal;
  double likelihood = 0.0;
};

double support_at(std::span<const Candidate> candidates, Vec2 shift_m) {
  double support = 0.0;
  for (const Candidate& candidate : candidates)
    support += candidate.best_at(shift_m).support_at(shift_m);
  return support;
}

/// Nothing if two rivals are about as likely.
std::optional<Vec2> likeliest_shift_m(std::span<const Candidate> candidates,
                                      const std::array<Vec2, 2>& spread_m2) {
  std::vector<Proposal> proposals{{{}, {}, support_at(candidates, {})}};
  for (const Candidate& candidate : candidates) {
    for (const Pairing& pairing : candidate.pairings) {
      const Vec2 normal = pairing.line.normal;
      const Vec2 shared_m2 = spread_m2[0] * normal.x + spread_m2[1] * normal.y;
      const double variance_m2 = dot(shared_m2, normal) + square(pairing.line.sigma_m);
      const double cost = square(pairing.surprise_m) / (2.0 * variance_m2);
      const Vec2 shift_m = shared_m2 * (pairing.surprise_m / variance_m2);
      if (cost < kMostCost)
        proposals.push_back({shift_m, normal, support_at(candidates, shift_m) - cost});
    }
  }
  const Proposal& best = *std::max_element(
      proposals.begin(), proposals.end(),
      [](const Proposal& a, const Proposal& b) { return a.likelihood < b.likelihood; });
  const auto is_rival = [&](const Proposal& other) {
    return other.likelihood > best.likelihood - kLeastLead &&
           std::abs(dot(best.normal, other.shift_m - best.shift_m)) > kRivalM;
  };
  if (std::any_of(proposals.begin(), proposals.end(), is_rival)) return std::nullopt;
  return best.shift_m;
}

/// The mark is in the middle of all the lines that show as the chosen one.
LineOffset merged(const Candidate& candidate, const Pairing& chosen) {
  LineOffset line = chosen.line;
  Vec2 sum_m;
  int count = 0;
  for (const Pairing& other : candidate.pairings) {
    if (distance(other.line.place, line.place) > kOneLineM) continue;
    sum_m += other.line.place - line.place;
    ++count;
  }
  line.offset_m -= dot(line.normal, sum_m) / count;
  return line;
}

/// Takes the marks that lie on a line, after a shift, out of `candidates`.
void take_matches(Vec2 shift_m, std::vector<Candidate>& candidates, LaneFilter& filter,
                  std::vector<RoadMark>& matched) {
  std::vector<Candidate> left_over;
  for (Candidate& candidate : candidates) {
    const Pairing& best = candidate.best_at(shift_m);
    if (best.support_at(shift_m) > 0.0 && filter.correct(merged(candidate, best))) {
      matched.push_back(*candidate.mark);
    } else {
      left_over.push_back(std::move(candidate));
    }
  }
  candidates = std::move(left_over);
}

}  // namespace

std::vector<RoadMark> match_marks(const RoadMap& map, const RoadSighting& sighting,
                                  LaneFilter& filter) {
  std::vector<Candidate> candidates;
  for (const RoadMark& mark : sighting.marks) {
    Candidate candidate{&mark, pairings_of(map, mark, sighting.eye, filter)};
    if (const std::optional<Pairing> link = link_pairing(map, mark, sighting.marks, filter))
      candidate.pairings.push_back(*link);
    if (!candidate.pairings.empty()) candidates.push_back(std::move(candidate));
  }
  std::vector<RoadMark> matched;
  for (int round = 0; round < kRounds && !candidates.empty(); ++round) {
    Vec2 middle;
    for (Candidate& candidate : candidates) {
      middle += candidate.pairings.front().line.place / static_cast<double>(candidates.size());
      for (Pairing& pairing : candidate.pairings)
        pairing.surprise_m = filter.surprise_m(pairing.line);
    }
    const std::optional<Vec2> shift_m = likeliest_shift_m(candidates, filter.spread_m2(middle));
    if (!shift_m) return matched;
    take_matches(*shift_m, candidates, filter, matched);
  }
  double unexplained = 0.0;
  for (const Candidate& candidate : candidates) unexplained += candidate.pairings.front().support;
  if (matched.empty() && unexplained > kBeliedSupport) filter.doubt();
  return matched;
}

}  // namespace fourway::autonomy
