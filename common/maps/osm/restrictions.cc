#include "common/maps/osm/restrictions.h"

#include <fmt/core.h>

#include <algorithm>

namespace fourway::osm {
namespace {

constexpr std::size_t kMostMembers = 16;

std::int64_t way_of(const Step& step) { return step.road->way->id; }

/// Empty for one that is for other vehicles, or for certain hours.
std::string_view order_for_cars(const Relation& relation) {
  if (relation.tag("except").find("motorcar") != std::string_view::npos) return {};
  const std::string_view own = relation.tag("restriction:motorcar");
  if (!own.empty()) return own;
  return relation.tag("type") == "restriction" ? relation.tag("restriction") : "";
}

}  // namespace

Restrictions::Restrictions(const Extract& extract, const Streets& streets, Defects& defects)
    : streets_(&streets) {
  std::set<std::int64_t> roads;
  for (const Road& road : streets.roads) roads.insert(road.way->id);
  for (const Relation& relation : extract.relations) {
    const std::string_view order = order_for_cars(relation);
    if ((order.starts_with("no_") || order.starts_with("only_")) && !order.ends_with("_on_red"))
      add(relation, roads, defects);
  }
}

void Restrictions::add(const Relation& relation, const std::set<std::int64_t>& roads,
                       Defects& defects) {
  Rule rule;
  rule.is_only = order_for_cars(relation).starts_with("only_");
  std::vector<std::int64_t> sources;
  for (const Relation::Member& member : relation.members) {
    if (member.role == "via" && !member.is_way) rule.via_node = member.id;
    if (member.role == "via" && member.is_way) rule.via.insert(member.id);
    if (!member.is_way || !roads.contains(member.id)) continue;
    if (member.role == "from") sources.push_back(member.id);
    if (member.role == "to") rule.to.insert(member.id);
  }
  if (sources.empty() || rule.to.empty() || rule.via.empty() == !rule.via_node ||
      relation.members.size() > kMostMembers) {
    defects.note(relation.line, fmt::format("restriction {}", relation.id),
                 "lacks a from, a via or a to among the roads for cars, and is left out");
    return;
  }
  via_ways_.insert(rule.via.begin(), rule.via.end());
  for (const std::int64_t from : sources) {
    rule.from = from;
    // No street is followed by its own reverse in any case.
    if (rule.via_node && (rule.is_only || !rule.to.contains(from))) rules_.emplace(from, rule);
    for (const std::int64_t via : rule.via) rules_.emplace(via, rule);
  }
}

/// Whether the traffic on all but the last of `path` is what a rule speaks of.
bool Restrictions::applies(const Rule& rule, std::span<const StreetId> path) const {
  const Street& last = streets_->all[path.back()];
  if (rule.via_node) return streets_->vertices[last.start()].node->id == *rule.via_node;
  if (rule.via.contains(way_of(last.steps.front()))) return false;
  std::set<std::int64_t> passed;
  for (auto id = path.rbegin() + 1; id != path.rend(); ++id) {
    const std::vector<Step>& steps = streets_->all[*id].steps;
    for (std::size_t i = steps.size(); i-- > 0;) {
      const std::int64_t way = way_of(steps[i]);
      if (!rule.via.contains(way)) return way == rule.from && passed == rule.via;
      passed.insert(way);
    }
  }
  return false;
}

bool Restrictions::forbid(std::span<const StreetId> path) const {
  const auto [first, end] =
      rules_.equal_range(way_of(streets_->all[*(path.end() - 2)].steps.back()));
  const std::int64_t to = way_of(streets_->all[path.back()].steps.front());
  return std::any_of(first, end, [&](const auto& entry) {
    const Rule& rule = entry.second;
    return rule.to.contains(to) != rule.is_only && applies(rule, path);
  });
}

bool Restrictions::go_via(const Street& street) const {
  return std::all_of(street.steps.begin(), street.steps.end(),
                     [&](const Step& step) { return via_ways_.contains(way_of(step)); });
}

}  // namespace fourway::osm
