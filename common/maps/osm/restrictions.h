#pragma once

#include <set>
#include <span>

#include "common/maps/osm/streets.h"

namespace fourway::osm {

/// The turn restrictions that bind a car at all times.
class Restrictions {
 public:
  Restrictions(const Extract& extract, const Streets& streets, Defects& defects);

  /// Whether the last turn of these streets, each of which follows the one before, breaks any.
  [[nodiscard]] bool forbid(std::span<const StreetId> path) const;
  /// Whether one of them goes by way of a street.
  [[nodiscard]] bool go_via(const Street& street) const;

 private:
  struct Rule {
    /// The way that it is from, and any that it goes via, in no order.
    std::int64_t from = 0;
    std::set<std::int64_t> via;
    std::optional<std::int64_t> via_node;
    std::set<std::int64_t> to;
    bool is_only = false;
  };

  void add(const Relation& relation, const std::set<std::int64_t>& roads, Defects& defects);
  [[nodiscard]] bool applies(const Rule& rule, std::span<const StreetId> path) const;

  const Streets* streets_;
  /// By the ways that may come just before the turn.
  std::multimap<std::int64_t, Rule> rules_;
  std::set<std::int64_t> via_ways_;
};

}  // namespace fourway::osm
