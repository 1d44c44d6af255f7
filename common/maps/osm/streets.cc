#include "common/maps/osm/streets.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "common/maps/network/network.h"
#include "common/math/bezier.h"
#include "common/math/polygon.h"

namespace fourway::osm {
namespace {

constexpr double kMostLanesM = 2000e3;
constexpr std::size_t kMostStreetsAtANode = 12;
/// A corner is cut by about this much, or by what the innermost lane needs for its radius.
constexpr double kCornerCutM = 0.7;
/// Layers give no heights. These keep a bridge clear of what is under it.
constexpr double kLayerM = 6.0;
constexpr double kRampGrade = 0.08;

/// With each corner rounded, as far as the corners beside it leave room.
Curve rounded(std::span<const Vec2> corners, double radius_m) {
  std::vector<Vec2> line{corners.front()};
  for (std::size_t i = 1; i + 1 < corners.size(); ++i) {
    const Vec2 in = corners[i] - corners[i - 1];
    const Vec2 out = corners[i + 1] - corners[i];
    const Vec2 half_turn = direction_of(std::abs(angle_between(in, out)) / 2.0);
    const double wanted_m = std::max(2.0 * kCornerCutM / std::max(half_turn.y, 1e-3),
                                     radius_m * half_turn.y / std::max(half_turn.x, 1e-3));
    const double reach_m = std::min({wanted_m, norm(in) / 2.0, norm(out) / 2.0});
    const Vec2 from = corners[i] - unit(in) * reach_m;
    const Vec2 to = corners[i] + unit(out) * reach_m;
    // These handles make it nearly an arc of a circle.
    const double handle = 4.0 / 3.0 * half_turn.x / (1.0 + half_turn.x);
    line.push_back(from);
    CubicBezier{{from, mix(from, corners[i], handle), mix(to, corners[i], handle), to}}.append_to(
        line);
  }
  line.push_back(corners.back());
  std::vector<Vec2> points = Curve(line).points();
  limit_curvature(points, radius_m);
  return Curve(points);
}

class StreetFinder {
 public:
  StreetFinder(const Extract& extract, Defects& defects) : extract_(&extract), defects_(&defects) {}

  Streets find() {
    for (const Way& way : extract_->ways) {
      if (std::optional<RoadTags> tags = read_road_tags(way, *defects_))
        streets_.roads.push_back({&way, *std::move(tags)});
    }
    choose_projection();
    for (const Road& road : streets_.roads) add_steps(road);
    if (steps_.empty()) defects_->fail(0, "has no road for cars");
    is_taken_.resize(steps_.size());
    // What the first pass leaves are closed loops.
    for (const bool takes_any : {false, true}) {
      for (std::size_t step = 0; step < steps_.size(); ++step) {
        if (!is_taken_[step] && (takes_any || !step_after(step ^ 1U))) add_street(step);
      }
    }
    set_heights();
    return std::move(streets_);
  }

 private:
  void choose_projection() {
    std::optional<Projection> first;
    Bounds bounds;
    for (const Road& road : streets_.roads) {
      for (const std::int64_t id : road.way->nodes) {
        const Node* const node = extract_->node(id);
        if (node == nullptr) continue;
        if (!first) first.emplace(node->place);
        if (first->distance_from_origin_m(node->place) > kWidestMapM)
          defects_->fail(node->line,
                         fmt::format("node {} makes the map wider than the limit of 100 km", id));
        bounds.add(first->to_plane(node->place));
      }
    }
    if (first) streets_.projection = Projection(first->to_geo(bounds.centre()));
  }

  VertexId vertex_of(const Node& node) {
    const auto [entry, is_new] = vertex_ids_.emplace(node.id, streets_.vertices.next_id());
    if (is_new) {
      streets_.vertices.add({&node, streets_.projection.to_plane(node.place), 0.0, {}});
      leaving_.add({});
    }
    return entry->second;
  }

  /// Each step is followed by its reverse.
  void add_steps(const Road& road) {
    const Way& way = *road.way;
    const Node* before = nullptr;
    double s_m = 0.0;
    bool is_whole = true;
    for (const std::int64_t id : way.nodes) {
      const Node* const node = extract_->node(id);
      is_whole = is_whole && node != nullptr;
      if (before != nullptr && node != nullptr && node != before) {
        const VertexId from = vertex_of(*before);
        const VertexId to = vertex_of(*node);
        const double length_m = distance(place_of(from), place_of(to));
        add_step({&road, true, from, to, s_m, s_m + length_m});
        add_step(steps_.back().reversed(0.0));
        s_m += length_m;
      }
      before = node;
    }
    lanes_m_ += s_m * (road.tags.forward.lanes + road.tags.backward.lanes);
    if (lanes_m_ > kMostLanesM)
      defects_->fail(
          way.line,
          fmt::format("way {} takes the map over the limit of 2,000 km of lanes", way.id));
    if (!is_whole)
      defects_->note(way.line, fmt::format("way {}", way.id),
                     "has nodes that the file lacks, and is cut there");
  }

  void add_step(const Step& step) {
    std::vector<std::size_t>& leaving = leaving_[step.from];
    const Node& node = *streets_.vertices[step.from].node;
    if (leaving.size() == kMostStreetsAtANode)
      defects_->fail(node.line, fmt::format("node {} is over the limit of {} roads that meet",
                                            node.id, kMostStreetsAtANode));
    leaving.push_back(steps_.size());
    steps_.push_back(step);
  }

  [[nodiscard]] Vec2 place_of(VertexId id) const { return streets_.vertices[id].place; }

  /// The one that goes on with the same street, if any does.
  [[nodiscard]] std::optional<std::size_t> step_after(std::size_t index) const {
    const Step& step = steps_[index];
    const std::vector<std::size_t>& leaving = leaving_[step.to];
    if (leaving.size() != 2) return std::nullopt;
    const std::size_t next = leaving[leaving[0] == (index ^ 1U) ? 1 : 0];
    const Step& other = steps_[next];
    if (other.flow().lanes != step.flow().lanes ||
        other.oncoming().lanes != step.oncoming().lanes ||
        other.road->tags.lane_width_m != step.road->tags.lane_width_m ||
        other.road->tags.is_closed != step.road->tags.is_closed)
      return std::nullopt;
    return next;
  }

  void add_street(std::size_t first) {
    Street street;
    std::vector<Vec2> corners{place_of(steps_[first].from)};
    for (std::optional<std::size_t> step = first; step && !is_taken_[*step];
         step = step_after(*step)) {
      is_taken_[*step] = is_taken_[*step ^ 1U] = true;
      street.steps.push_back(steps_[*step]);
      corners.push_back(place_of(steps_[*step].to));
    }
    street.centre =
        rounded(corners, kKerbLaneRadiusM + street.half_width_m() - street.lane_width_m() / 2.0);
    double along_m = 0.0;
    for (Step& step : street.steps) {
      step.from_m = along_m;
      const double most_m = along_m + std::abs(step.to_s_m - step.from_s_m) + kKerbLaneRadiusM;
      along_m =
          std::max(along_m, street.centre.project(place_of(step.to), along_m, most_m).along_m);
      step.to_m = &step == &street.steps.back() ? street.centre.length_m() : along_m;
    }
    Street reverse{
        {}, Curve(std::vector(street.centre.points().rbegin(), street.centre.points().rend()))};
    for (auto step = street.steps.rbegin(); step != street.steps.rend(); ++step)
      reverse.steps.push_back(step->reversed(street.centre.length_m()));
    for (Street* const one : {&street, &reverse}) {
      streets_.vertices[one->start()].streets.push_back(streets_.all.next_id());
      streets_.all.add(std::move(*one));
    }
  }

  /// Bridges and tunnels are level, and the roads that lead to them are the ramps.
  void set_heights() {
    std::set<std::pair<double, VertexId>, std::greater<>> open;
    const auto raise = [&](VertexId id, double height_m) {
      if (std::abs(height_m) <= std::abs(streets_.vertices[id].height_m)) return;
      streets_.vertices[id].height_m = height_m;
      open.emplace(std::abs(height_m), id);
    };
    for (const Step& step : steps_) raise(step.from, kLayerM * step.road->tags.layer);
    while (!open.empty()) {
      const VertexId id = open.extract(open.begin()).value().second;
      for (const std::size_t index : leaving_[id]) {
        const Step& step = steps_[index];
        if (step.road->tags.layer == 0)
          raise(step.to, approach(streets_.vertices[id].height_m, 0.0,
                                  kRampGrade * std::abs(step.to_s_m - step.from_s_m)));
      }
    }
  }

  const Extract* extract_;
  Defects* defects_;
  Streets streets_;
  std::map<std::int64_t, VertexId> vertex_ids_;
  std::vector<Step> steps_;
  IdVector<VertexId, std::vector<std::size_t>> leaving_;
  std::vector<bool> is_taken_;
  double lanes_m_ = 0.0;
};

}  // namespace

const Step& Street::step_at(double along_m) const {
  return *std::partition_point(steps.begin(), steps.end() - 1,
                               [&](const Step& step) { return step.to_m < along_m; });
}

Pose Street::lane_pose(int lane, double along_m, Side drive_on) const {
  const double out_m = half_width_m() - (lane + 0.5) * lane_width_m();
  return centre.pose_at(along_m).to_world(Pose{{0.0, leftward_sign(drive_on) * out_m}});
}

double Streets::height_m(StreetId id, double along_m) const {
  const Step& step = all[id].step_at(along_m);
  const double share = (along_m - step.from_m) / std::max(step.to_m - step.from_m, 1e-3);
  return mix(vertices[step.from].height_m, vertices[step.to].height_m, std::clamp(share, 0.0, 1.0));
}

Streets find_streets(const Extract& extract, Defects& defects) {
  return StreetFinder(extract, defects).find();
}

}  // namespace fourway::osm
