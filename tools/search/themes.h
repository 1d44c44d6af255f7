#pragma once

#include <span>

#include "tools/search/backdrop.h"

namespace fourway::tools {

/// Numbers from 0 to 1 that decide one part of a situation, read in order.
class Genes {
 public:
  static constexpr std::size_t kCount = 6;

  explicit Genes(std::span<const double> values) : values_(values) {}

  double between(double low, double high);
  double within(sim::Range range) { return between(range.low, range.high); }
  /// Neighbours in the list should be alike.
  template <typename Item, std::size_t Count>
  const Item& one_of(const std::array<Item, Count>& items) {
    return items[std::min(static_cast<std::size_t>(between(0.0, Count)), Count - 1)];
  }

 private:
  std::span<const double> values_;
};

/// Where one part of a situation goes, and what it is added to.
struct Site {
  const RoadMap* map = nullptr;
  const Backdrop* backdrop = nullptr;
  /// Our car's reading when it gets there.
  double odometer_m = 0.0;
  Tick appears_at = 0;
  sim::Scenario* additions = nullptr;

  [[nodiscard]] const Backdrop::Step& step(double ahead_m = 0.0) const {
    return backdrop->at(odometer_m + ahead_m);
  }
};

/// One sort of thing that a situation can hold.
struct Theme {
  std::string_view name;
  /// Returns false if the site does not suit it.
  bool (*add)(const Site& site, Genes genes);
  /// How far past its site it can still be a danger.
  double reach_m;
};

/// The last is a fault, which is no situation by itself.
std::span<const Theme> all_themes();

}  // namespace fourway::tools
