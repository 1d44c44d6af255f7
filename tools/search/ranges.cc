#include "tools/search/ranges.h"

#include <fmt/core.h>

#include "common/math/vec2.h"
#include "common/text/words.h"
#include "tools/batch/combinations.h"

namespace fourway::tools {
namespace {

namespace osc = sim::openscenario;

/// The number of draws that stand for a stochastic distribution.
constexpr std::uint64_t kDraws = 1000;

bool counts(std::string_view key) { return key == "count" || key == "traffic" || key == "people"; }

/// A pair under any other key is a list, such as a route.
bool holds_a_number(std::string_view key) {
  const auto units = {"_m", "_s", "_mps", "_mps2", "_deg"};
  return counts(key) || key == "share" ||
         std::any_of(units.begin(), units.end(),
                     [&](const char* unit) { return key.ends_with(unit); });
}

/// An end of a range, as part of an expression.
std::string term_for(const JsonValue& end) {
  const std::string text = end.is_text() ? end.text() : end.to_json();
  if (text.starts_with("${")) return "(" + text.substr(2, text.size() - 3) + ")";
  return "(" + text.substr(text.starts_with('$') ? 1 : 0) + ")";
}

std::string label_of(const JsonValue& value) {
  return value.is_text() ? value.text() : value.to_json();
}

std::string label_of(const osc::Assignments& values) {
  std::vector<std::string> texts;
  for (const auto& [name, value] : values) texts.push_back(value);
  return join(texts, ", ");
}

std::optional<double> number_in(const osc::Assignments& values) {
  return values.size() == 1 ? parse_number(values.begin()->second) : std::nullopt;
}

}  // namespace

void Ranges::add(Dimension dimension, Fix fix) {
  dimensions_.push_back(std::move(dimension));
  fixes_.push_back(std::move(fix));
}

void Ranges::add_range(const std::string& path, const JsonValue& ends, bool is_whole) {
  if (!ends.is_array() || ends.items().size() != 2) return;
  const JsonValue first = ends.items().front();
  const JsonValue last = ends.items().back();
  Dimension dimension{path, 0, true, {label_of(first), label_of(last)}};
  if (first.is_text() || last.is_text()) {
    return add(dimension, [=, low = term_for(first), high = term_for(last)](double value) {
      return std::vector{fmt::format("{0}=${{{1}({2} + {3} * ({4} - {2}))}}", path,
                                     is_whole ? "round" : "", low, value, high)};
    });
  }
  const double low = first.number(kAnyNumber);
  const double high = last.number(kAnyNumber);
  if (low == high) return;
  dimension.levels = is_whole ? static_cast<std::size_t>(high - low) + 1 : 0;
  add(dimension, [=, levels = dimension.levels](double value) {
    return std::vector{is_whole ? fmt::format("{}={:.0f}", path,
                                              low + static_cast<double>(level_of(value, levels)))
                                : fmt::format("{}={:.7g}", path, mix(low, high, value))};
  });
}

void Ranges::add_choice(const std::string& path, const JsonValue& list) {
  Dimension dimension{path, list.items().size(), false};
  std::vector<std::string> choices;
  for (const JsonValue& item : list.items()) {
    dimension.labels.push_back(label_of(item));
    choices.push_back(item.to_json());
  }
  if (choices.size() < 2) return;
  add(dimension, [=](double value) {
    return std::vector{path + "=" + choices[level_of(value, choices.size())]};
  });
}

void Ranges::add_parameter(const JsonValue& rule) {
  if (!rule.is_object()) return add_range(rule.key_path(), rule, false);
  JsonObject json = rule.peek_object();
  if (const auto list = json.optional("one_of")) return add_choice(rule.key_path(), *list);
  if (const auto whole = json.optional("whole")) return add_range(rule.key_path(), *whole, true);
  for (const std::string& key : json.unasked_keys()) add_parameter(json.required(key));
}

void Ranges::add_within(const JsonValue& value, std::string_view key) {
  if (value.is_object()) {
    JsonObject json = value.peek_object();
    // A row draws anew for each of its things, which one setting cannot fix.
    if (const auto count = json.optional("count")) return add_within(*count, "count");
    for (const std::string& inner : json.unasked_keys()) add_within(json.required(inner), inner);
  } else if (holds_a_number(key)) {
    add_range(value.key_path(), value, counts(key));
  } else if (value.is_array() && (key == "at" || key == "near" || key == "stopped_at")) {
    add_choice(value.key_path(), value);
  } else if (value.is_array()) {
    for (const JsonValue& item : value.items()) add_within(item, "");
  }
}

void Ranges::add_scenario(const JsonValue& root) {
  JsonObject json = root.peek_object();
  if (const auto parameters = json.optional("parameters")) {
    JsonObject rules = parameters->peek_object();
    for (const std::string& name : rules.unasked_keys()) add_parameter(rules.required(name));
  }
  for (const std::string& key : json.unasked_keys()) add_within(json.required(key), key);
}

void Ranges::add_distribution(const osc::Distribution& distribution) {
  for (std::vector<osc::Assignments>& axis : distribution.axes(kDraws)) {
    std::vector<std::string> names;
    for (const auto& [name, value] : axis.front()) names.push_back(name);
    Dimension dimension{axis.size() > 1 ? join(names, ", ") : "", axis.size(),
                        std::all_of(axis.begin(), axis.end(), number_in)};
    std::stable_sort(axis.begin(), axis.end(), [&](const auto& a, const auto& b) {
      return dimension.is_ordered ? number_in(a) < number_in(b) : a < b;
    });
    if (dimension.is_ordered) {
      dimension.labels = {label_of(axis.front()), label_of(axis.back())};
    } else {
      axis.erase(std::unique(axis.begin(), axis.end()), axis.end());
      dimension.levels = axis.size();
      for (const osc::Assignments& values : axis) dimension.labels.push_back(label_of(values));
    }
    add(dimension, [=](double value) { return settings_for(axis[level_of(value, axis.size())]); });
  }
}

std::vector<std::string> Ranges::settings_at(const Point& point) const {
  std::vector<std::string> settings;
  for (std::size_t i = 0; i < fixes_.size(); ++i) {
    for (std::string& setting : fixes_[i](point[i])) settings.push_back(std::move(setting));
  }
  return settings;
}

}  // namespace fourway::tools
