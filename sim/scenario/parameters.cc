#include "sim/scenario/parameters.h"

#include <fmt/core.h>

#include <cmath>

#include "common/text/expression.h"
#include "common/text/json_writer.h"
#include "common/text/words.h"
#include "sim/scenario/place_reader.h"

namespace fourway::sim {
namespace {

constexpr Limits kAnyValue{-1e9, 1e9};
constexpr std::size_t kLongestTextBytes = 1000;

}  // namespace

Parameters::Parameters(const JsonValue& root, std::uint64_t seed) {
  const std::optional<JsonValue> all = root.peek_object().optional("parameters");
  if (!all) return;
  JsonObject rules = all->peek_object();
  for (const std::string& name : rules.unasked_keys()) {
    // With a stream for each, setting one parameter leaves the others as they were.
    Rng rng = Rng::derive(seed, Stream::kParameters, hash_of(name));
    draw(name, rules.required(name), rng);
  }
}

void Parameters::draw(const std::string& name, const JsonValue& rule, Rng& rng) {
  if (rule.is_boolean()) {
    values_[name] = rule.boolean() ? "true" : "false";
    return;
  }
  if (!rule.is_object()) {
    values_[name] = rule.is_text() ? resolve(rule) : PlaceReader::range(rule, kAnyValue).draw(rng);
    return;
  }
  rule.object([&](JsonObject& json) {
    if (const std::optional<JsonValue> list = json.optional("one_of")) {
      const std::vector<JsonValue> choices = list->items();
      if (choices.empty()) list->fail("needs something to choose from");
      draw(name, choices[rng.index(choices.size())], rng);
    } else if (const std::optional<JsonValue> whole = json.optional("whole")) {
      const Range range = PlaceReader::range(*whole, kAnyValue);
      if (range.low != std::floor(range.low) || range.high != std::floor(range.high))
        whole->fail("must be whole numbers");
      values_[name] = std::floor(rng.uniform(range.low, range.high + 1.0));
    } else {
      for (const std::string& key : json.unasked_keys())
        draw(fmt::format("{}.{}", name, key), json.required(key), rng);
    }
  });
}

const Parameters::Value& Parameters::find(std::string_view name) const {
  if (const auto found = values_.find(to_lower(name)); found != values_.end()) return found->second;
  std::vector<std::string> names;
  names.reserve(values_.size());
  for (const auto& entry : values_) names.push_back(entry.first);
  throw InputError("unknown parameter " + quote(name) +
                   (names.empty() ? "" : "; " + suggest(name, names)));
}

Parameters::Value Parameters::resolve(std::string_view text) const {
  const std::size_t open = text.find("${");
  if (open == std::string_view::npos)
    return text.starts_with('$') ? find(text.substr(1)) : Value(std::string(text));
  const std::size_t close = text.find('}', open);
  if (close == std::string_view::npos) throw InputError("'${' is never closed");
  if (text.size() > kLongestTextBytes) throw InputError("is too long to hold an expression");
  const double number =
      evaluate(text.substr(open + 2, close - open - 2), [&](std::string_view name) {
        const double* const value = std::get_if<double>(&find(name));
        if (value == nullptr) throw InputError("parameter " + quote(name) + " is not a number");
        return *value;
      });
  if (open == 0 && close + 1 == text.size()) return number;
  return resolve(std::string_view(
      fmt::format("{}{}{}", text.substr(0, open), number, text.substr(close + 1))));
}

Parameters::Value Parameters::resolve(const JsonValue& text) const {
  try {
    return resolve(std::string_view(text.text()));
  } catch (const InputError& error) {
    text.fail(error.what());
  }
}

JsonDocument Parameters::fill_in(const JsonValue& root) const {
  return {root, [&](const JsonValue& text) -> std::optional<std::string> {
            const std::string& key = text.key_path();
            const bool is_prose = key == "description" || key == "map" || key == "rndf" ||
                                  key == "mdf" || key.starts_with("compare_with") ||
                                  key.starts_with("parameters") || key.starts_with("openscenario");
            if (values_.empty() || is_prose) return std::nullopt;
            const Value value = resolve(text);
            const double* const number = std::get_if<double>(&value);
            return number != nullptr ? fmt::format("{}", *number)
                                     : JsonWriter().text(std::get<std::string>(value)).str();
          }};
}

std::string to_text(const Parameters::Value& value) {
  return std::visit([](const auto& either) { return fmt::format("{}", either); }, value);
}

}  // namespace fourway::sim
