#pragma once

#include <map>
#include <string>
#include <variant>

#include "common/math/rng.h"
#include "common/text/json_reader.h"

namespace fourway::sim {

/// A scenario's `parameters`: values that the seed chooses once, for use in many places.
class Parameters {
 public:
  using Value = std::variant<double, std::string>;

  Parameters(const JsonValue& root, std::uint64_t seed);

  /// The scenario with every `$name` and `${expression}` filled in, if it has parameters.
  [[nodiscard]] JsonDocument fill_in(const JsonValue& root) const;
  [[nodiscard]] const std::map<std::string, Value>& values() const { return values_; }

 private:
  void draw(const std::string& name, const JsonValue& rule, Rng& rng);
  [[nodiscard]] const Value& find(std::string_view name) const;
  [[nodiscard]] Value resolve(std::string_view text) const;
  [[nodiscard]] Value resolve(const JsonValue& text) const;

  std::map<std::string, Value> values_;
};

std::string to_text(const Parameters::Value& value);

}  // namespace fourway::sim
