#pragma once

#include <functional>

#include "common/text/json_reader.h"
#include "sim/openscenario/distribution.h"
#include "tools/search/space.h"

namespace fourway::tools {

/// What a scenario or a distribution leaves to chance, as dimensions of a search.
class Ranges {
 public:
  /// Its parameters, its `[low, high]` numbers and its lists of places.
  void add_scenario(const JsonValue& root);
  void add_distribution(const sim::openscenario::Distribution& distribution);

  [[nodiscard]] const std::vector<Dimension>& dimensions() const { return dimensions_; }
  /// KEY=VALUE, as for `--set`, that fix them all.
  [[nodiscard]] std::vector<std::string> settings_at(const Point& point) const;

 private:
  using Fix = std::function<std::vector<std::string>(double)>;

  void add(Dimension dimension, Fix fix);
  void add_parameter(const JsonValue& rule);
  void add_within(const JsonValue& value, std::string_view key);
  void add_range(const std::string& path, const JsonValue& ends, bool is_whole);
  void add_choice(const std::string& path, const JsonValue& list);

  std::vector<Dimension> dimensions_;
  std::vector<Fix> fixes_;
};

}  // namespace fourway::tools
