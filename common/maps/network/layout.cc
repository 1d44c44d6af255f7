#include "common/maps/network/layout.h"

#include <algorithm>
#include <map>

namespace fourway {
namespace {

/// Where a road states none.
constexpr double kUsualLimitMps = 50.0 * kMpsPerKph;
constexpr double kLowestLimitMps = 5.0 * kMpsPerKph;
/// A car fits nothing narrower. A lane that opens or closes counts only where it has this fraction
/// of its usual width.
constexpr double kNarrowestLaneM = 2.2;
constexpr double kOpenFraction = 0.9;
/// What is shorter, between two junctions, is part of them.
constexpr double kShortestStretchM = 2.0;
constexpr double kNoticedGapM = 0.3;
constexpr double kWidestGapM = 10.0;
/// A way that is in no junction takes at least this from each stretch, and at most this fraction.
constexpr double kLeastCutM = 3.0;
constexpr double kMostCutFraction = 0.4;
/// A sign is for the next junction if that is no further on.
constexpr double kSignReachM = 50.0;

using Path = std::vector<StripId>;

double limit_of_mps(const Strip& strip) {
  return std::max(strip.speed_limit_mps.value_or(strip.junction ? kInfinity : kUsualLimitMps),
                  kLowestLimitMps);
}

/// The stretches of a trail that are wide enough to drive in.
std::vector<std::pair<double, double>> open_parts_m(const Trail& trail, double narrowest_m) {
  const auto is_wide = [&](const Trail::Point& point) { return point.width_m >= narrowest_m; };
  const std::vector<Trail::Point>& points = trail.points();
  std::vector<std::pair<double, double>> parts;
  for (auto end = points.begin();;) {
    auto first = std::find_if(end, points.end(), is_wide);
    if (first == points.end()) return parts;
    end = std::find_if_not(first, points.end(), is_wide);
    auto last = end - 1;
    const double open_m = kOpenFraction * trail.between(first->along_m, last->along_m).width_m();
    if (first != points.begin()) {
      while (first != last && first->width_m < open_m) ++first;
    }
    if (end != points.end()) {
      while (last != first && last->width_m < open_m) --last;
    }
    parts.emplace_back(first->along_m, last->along_m);
  }
}

/// A map whose lanes are all too narrow is still worth having, with its widest.
double narrowest_lane_m(const Network& network) {
  double widest_m = kNoticedGapM;
  for (const Strip& strip : network.strips) {
    for (const LanePoint& point : strip.points) widest_m = std::max(widest_m, point.width_m);
  }
  return std::min(widest_m, kNarrowestLaneM);
}

/// How far from one end a trail overlaps another that shares that end.
double overlap_m(const Trail& trail, const Trail& other, bool at_start) {
  constexpr double kStepM = 1.0;
  const auto in_from_end = [&](const Trail& one, double in_m) {
    return one.at(at_start ? in_m : one.length_m() - in_m);
  };
  double in_m = 0.0;
  for (; in_m < std::min(trail.length_m(), other.length_m()); in_m += kStepM) {
    const Trail::Point ours = in_from_end(trail, in_m);
    if (distance(ours.place, in_from_end(other, in_m).place) > kOpenFraction * ours.width_m) break;
  }
  return in_m;
}

class Cutter {
 public:
  Cutter(const Network& network, Defects& defects)
      : network_(&network),
        defects_(&defects),
        narrowest_m_(narrowest_lane_m(network)),
        next_(network.strips.size()),
        before_(network.strips.size()),
        is_passed_through_(network.strips.size(), false) {}

  Layout cut() {
    for (std::size_t i = 0; i < next_.size(); ++i) add_links(static_cast<StripId>(i));
    std::vector<bool> is_chained(next_.size(), false);
    // What the first pass leaves are closed loops.
    for (const bool takes_any : {false, true}) {
      for (std::size_t i = 0; i < next_.size(); ++i) {
        const auto id = static_cast<StripId>(i);
        const bool goes_on = before_[id].size() == 1 && runs_on(before_[id].front());
        if (!is_chained[i] && !strip(id).junction && (takes_any || !goes_on))
          add_chain(chain_from(id, is_chained));
      }
    }
    for (const auto& [last, stretch] : ending_) find_ways(last, stretch);
    make_ways();
    return std::move(layout_);
  }

 private:
  struct Route {
    LaneId from{};
    LaneId to{};
    Path through;
  };
  /// What is cut from each end of a stretch, to be part of ways.
  struct Cuts {
    double head_m = 0.0;
    double tail_m = 0.0;
  };

  [[nodiscard]] const Strip& strip(StripId id) const { return network_->strips[id]; }
  void note(StripId id, std::string_view kind) {
    defects_->note(strip(id).line, describe_lane(strip(id).road, strip(id).lane), kind);
  }

  void add_links(StripId from) {
    if (strip(from).junction) is_passed_through_[index_of(from)] = true;
    for (const StripId to : strip(from).next) {
      const LanePoint& end = strip(from).points.back();
      const LanePoint& start = strip(to).points.front();
      const double gap_m = distance(end.place, start.place);
      if (gap_m > kWidestGapM) {
        note(from, "ends over 10 m from a lane that it is linked to; the link is left out");
        continue;
      }
      // A lane that opens from nothing starts at the edge of the one before, and rightly so.
      if (gap_m > kNoticedGapM + std::abs(end.width_m - start.width_m) / 2.0)
        note(from, "ends over 0.3 m from a lane that it is linked to; the two are eased together");
      next_[from].push_back(to);
      before_[to].push_back(from);
    }
  }

  /// Whether a strip and the only one after it are one stretch.
  [[nodiscard]] bool runs_on(StripId id) const {
    if (strip(id).junction || next_[id].size() != 1) return false;
    const StripId next = next_[id].front();
    return !strip(next).junction && before_[next].size() == 1 &&
           limit_of_mps(strip(next)) == limit_of_mps(strip(id));
  }

  Path chain_from(StripId first, std::vector<bool>& is_chained) const {
    Path chain{first};
    is_chained[index_of(first)] = true;
    while (runs_on(chain.back()) && !is_chained[index_of(next_[chain.back()].front())]) {
      chain.push_back(next_[chain.back()].front());
      is_chained[index_of(chain.back())] = true;
    }
    return chain;
  }

  [[nodiscard]] std::vector<Trail> trails_of(const Path& path) const {
    std::vector<Trail> parts;
    parts.reserve(path.size());
    for (const StripId id : path) parts.emplace_back(*network_, id);
    return parts;
  }

  void add_chain(const Path& chain) {
    const Trail trail(trails_of(chain));
    if (trail.length_m() < kShortestStretchM) {
      for (const StripId id : chain) is_passed_through_[index_of(id)] = true;
      return;
    }
    const std::vector<std::pair<double, double>> parts_m = open_parts_m(trail, narrowest_m_);
    if (parts_m.empty()) note(chain.front(), "is never 2.2 m wide, and is not driven");
    for (const auto& [from_m, to_m] : parts_m) {
      if (to_m - from_m < kShortestStretchM) continue;
      const LaneId id = layout_.stretches.add(
          {trail.between(from_m, to_m), limit_of_mps(strip(chain.front())), Control::kNone});
      if (from_m == 0.0) starting_[chain.front()] = id;
      if (to_m == trail.length_m()) ending_[chain.back()] = id;
    }
    read_signs(chain);
  }

  void read_signs(const Path& chain) {
    const auto stretch = ending_.find(chain.back());
    double beyond_m = 0.0;
    for (auto id = chain.rbegin(); id != chain.rend(); ++id) {
      const std::vector<LanePoint>& points = strip(*id).points;
      for (const Sign& sign : strip(*id).signs) {
        if (stretch != ending_.end() && !next_[chain.back()].empty() &&
            beyond_m + std::abs(points.back().s_m - sign.s_m) <= kSignReachM) {
          layout_.stretches[stretch->second].obey(sign);
        } else if (sign.control != Control::kPriority) {
          defects_->note(sign.line,
                         "the signal for " + describe_lane(strip(*id).road, strip(*id).lane),
                         "has no junction within 50 m after it, and is left out");
        }
      }
      beyond_m += std::abs(points.back().s_m - points.front().s_m);
    }
  }

  /// To each stretch that can be reached, by the fewest strips.
  void find_ways(StripId last, LaneId from) {
    std::map<StripId, StripId> came_from;
    Path open{last};
    for (std::size_t i = 0; i < open.size(); ++i) {
      for (const StripId next : next_[open[i]]) {
        if (!came_from.emplace(next, open[i]).second) continue;
        if (is_passed_through_[index_of(next)]) open.push_back(next);
        const auto stretch = starting_.find(next);
        if (stretch == starting_.end()) continue;
        Route route{from, stretch->second, {}};
        for (StripId id = open[i]; id != last; id = came_from.at(id)) route.through.push_back(id);
        std::reverse(route.through.begin(), route.through.end());
        routes_.push_back(std::move(route));
      }
    }
  }

  [[nodiscard]] std::optional<JunctionId> junction_of(const Route& route) const {
    for (const StripId id : route.through) {
      if (strip(id).junction) return strip(id).junction;
    }
    return std::nullopt;
  }

  /// Outside junctions, a way is made of the ends of its stretches: all that overlaps another's.
  [[nodiscard]] IdVector<LaneId, Cuts> find_cuts() const {
    IdVector<LaneId, std::vector<LaneId>> forks(layout_.stretches.size());
    IdVector<LaneId, std::vector<LaneId>> merges(layout_.stretches.size());
    for (const Route& route : routes_) {
      if (junction_of(route)) continue;
      forks[route.from].push_back(route.to);
      merges[route.to].push_back(route.from);
    }
    const auto cut_m = [&](LaneId id, const std::vector<LaneId>& others, bool at_start) {
      const Trail& trail = layout_.stretches[id].trail;
      double wanted_m = kLeastCutM;
      for (const LaneId other : others) {
        if (other != id)
          wanted_m = std::max(wanted_m, overlap_m(trail, layout_.stretches[other].trail, at_start));
      }
      return std::min(wanted_m, kMostCutFraction * trail.length_m());
    };
    IdVector<LaneId, Cuts> cuts(layout_.stretches.size());
    for (const Route& route : routes_) {
      if (junction_of(route)) continue;
      double& tail_m = cuts[route.from].tail_m;
      double& head_m = cuts[route.to].head_m;
      tail_m = std::max(tail_m, cut_m(route.from, merges[route.to], false));
      head_m = std::max(head_m, cut_m(route.to, forks[route.from], true));
    }
    return cuts;
  }

  void add_way(const Route& route, const IdVector<LaneId, Cuts>& cuts) {
    Stretch& from = layout_.stretches[route.from];
    const Stretch& to = layout_.stretches[route.to];
    const double end_m = from.trail.length_m();
    std::vector<Trail> parts = trails_of(route.through);
    parts.insert(parts.begin(), from.trail.between(end_m - cuts[route.from].tail_m, end_m));
    parts.push_back(to.trail.between(0.0, cuts[route.to].head_m));
    Way way{route.from, route.to, Trail(parts), junction_of(route),
            std::min(from.speed_limit_mps, to.speed_limit_mps)};
    for (const StripId id : route.through) {
      way.speed_limit_mps = std::min(way.speed_limit_mps, limit_of_mps(strip(id)));
      way.is_closed = way.is_closed || strip(id).is_closed;
      for (const Sign& sign : strip(id).signs) {
        // A slip road may give way while the lane that it leaves does not.
        way.gives_way = way.gives_way || sign.control == Control::kGiveWay;
        if (sign.control != Control::kGiveWay) from.obey(sign);
      }
    }
    layout_.ways.push_back(std::move(way));
  }

  void make_ways() {
    const IdVector<LaneId, Cuts> cuts = find_cuts();
    for (const Route& route : routes_) add_way(route, cuts);
    auto cut = cuts.begin();
    for (Stretch& stretch : layout_.stretches) {
      stretch.trail = stretch.trail.between(cut->head_m, stretch.trail.length_m() - cut->tail_m);
      ++cut;
    }
  }

  const Network* network_;
  Defects* defects_;
  double narrowest_m_;
  IdVector<StripId, Path> next_;
  IdVector<StripId, Path> before_;
  std::vector<bool> is_passed_through_;
  /// The stretches by their first strips and by their last, where those ends are open.
  std::map<StripId, LaneId> starting_;
  std::map<StripId, LaneId> ending_;
  std::vector<Route> routes_;
  Layout layout_;
};

}  // namespace

Layout lay_out(const Network& network, Defects& defects) { return Cutter(network, defects).cut(); }

}  // namespace fourway
