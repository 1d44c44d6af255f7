#include "common/text/json_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "common/text/errors.h"
#include "common/text/escape.h"
#include "common/text/json_repair.h"
#include "common/text/words.h"

namespace fourway {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t kDeepestNesting = 32;
constexpr std::ptrdiff_t kMostValues = 1'000'000;
constexpr std::size_t kMostKeysInAnObject = 1000;

int line_at(std::string_view text, std::size_t byte) {
  const std::string_view before = text.substr(0, byte == 0 ? 0 : byte - 1);
  return 1 + static_cast<int>(std::count(before.begin(), before.end(), '\n'));
}

/// The library's message without its own prefix, and without its echo of unbounded input.
std::string cause_of(const Json::exception& error) {
  constexpr std::size_t kLongestBytes = 160;
  std::string_view message = error.what();
  const std::size_t detail = message.find(" - ");
  message.remove_prefix(detail != std::string_view::npos ? detail + 3 : message.find("] ") + 2);
  return "not valid JSON: " + printable(message.substr(0, kLongestBytes));
}

std::string plain_key(std::string_view key) { return to_lower(trim(key)); }

/// Letter case and stray spaces in a key, and stray spaces in a text, can mean nothing else.
Json tidied(Json json) {
  if (json.is_string()) return trim(json.get_ref<const std::string&>());
  if (json.is_array()) {
    for (Json& item : json) item = tidied(std::move(item));
  }
  if (!json.is_object()) return json;
  Json object = Json::object();
  for (auto entry = json.begin(); entry != json.end(); ++entry)
    object[plain_key(entry.key())] = tidied(std::move(entry.value()));
  return object;
}

/// Refuses what the library would take, before any memory goes on it.
class Inspector : public nlohmann::detail::json_sax_acceptor<Json> {
 public:
  explicit Inspector(const SourceFile& source) : source_(&source) {}

  bool start_object(std::size_t /*size*/) { return open(); }
  bool start_array(std::size_t /*size*/) { return open(); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }
  bool key(const std::string& name) {
    if (!open_.back().insert(plain_key(name)).second)
      fail("key " + quote(name) + " is given twice");
    if (open_.back().size() > kMostKeysInAnObject)
      fail(fmt::format("has an object with over {} keys", kMostKeysInAnObject));
    return true;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(located(source_->name, 0, cause));
  }
  bool open() {
    if (open_.size() == kDeepestNesting)
      fail(fmt::format("is nested over {} deep", kDeepestNesting));
    open_.emplace_back();
    return true;
  }
  bool close() {
    open_.pop_back();
    return true;
  }

  const SourceFile* source_;
  /// The keys so far of each object or list that has not ended.
  std::vector<std::set<std::string>> open_;
};

Json parse_strictly(const SourceFile& source) {
  if (std::count(source.text.begin(), source.text.end(), ',') > kMostValues)
    throw InputError(located(source.name, 0, fmt::format("has over {} values", kMostValues)));
  const std::string text = repair_json(source.text);
  try {
    Inspector inspector(source);
    Json::sax_parse(text, &inspector, Json::input_format_t::json, /*strict=*/true,
                    /*ignore_comments=*/true);
    return tidied(Json::parse(text, nullptr, /*allow_exceptions=*/true, /*ignore_comments=*/true));
  } catch (const Json::parse_error& error) {
    throw InputError(located(source.name, line_at(text, error.byte), cause_of(error)));
  } catch (const Json::exception& error) {
    throw InputError(located(source.name, 0, cause_of(error)));
  }
}

/// Returns whether there are any.
bool keep_differences(Json& json, const Json& base) {
  if (!json.is_object() || !base.is_object()) return json != base;
  for (auto entry = base.begin(); entry != base.end(); ++entry) {
    if (json.contains(entry.key()) && !keep_differences(json[entry.key()], entry.value()))
      json.erase(entry.key());
  }
  return !json.empty();
}

void fill_in(Json& json, const Json& base) {
  if (!json.is_object() || !base.is_object()) return;
  for (auto entry = base.begin(); entry != base.end(); ++entry) {
    if (json.contains(entry.key())) {
      fill_in(json[entry.key()], entry.value());
    } else {
      json[entry.key()] = entry.value();
    }
  }
}

}  // namespace

bool JsonValue::is_array() const { return value_->is_array(); }
bool JsonValue::is_object() const { return value_->is_object(); }
bool JsonValue::is_boolean() const { return value_->is_boolean(); }
bool JsonValue::is_null() const { return value_->is_null(); }
bool JsonValue::is_text() const { return value_->is_string(); }

double JsonValue::number(Limits limits) const {
  if (!value_->is_number()) fail_type("a number");
  const auto value = value_->get<double>();
  if (value < limits.low || value > limits.high) {
    fail(fmt::format("{} is out of range; it must be from {} to {}", value, limits.low,
                     limits.high));
  }
  return value;
}

int JsonValue::integer(Limits limits) const {
  const double value = number(limits);
  if (value != std::floor(value)) fail(fmt::format("{} is not a whole number", value));
  return static_cast<int>(value);
}

bool JsonValue::boolean() const {
  if (!value_->is_boolean()) fail_type("true or false");
  return value_->get<bool>();
}

std::string JsonValue::text() const {
  if (!value_->is_string()) fail_type("text in quotes");
  return value_->get<std::string>();
}

std::vector<JsonValue> JsonValue::items() const {
  if (!value_->is_array()) fail_type("a list");
  std::vector<JsonValue> items;
  for (const Json& item : *value_) {
    items.emplace_back(item, file_, fmt::format("{}[{}]", key_path_, items.size()));
  }
  return items;
}

JsonObject JsonValue::peek_object() const {
  if (!value_->is_object()) fail_type("an object");
  return JsonObject(*this);
}

void JsonValue::object(const std::function<void(JsonObject&)>& read) const {
  JsonObject object = peek_object();
  read(object);
  const std::vector<std::string> unknown = object.unasked_keys();
  if (!unknown.empty()) {
    throw UnknownKey(located(where(), 0, "unknown key " + quote(unknown[0])),
                     suggest(unknown[0], object.asked_), unknown[0]);
  }
}

std::size_t JsonValue::index_among(const std::vector<std::string>& names) const {
  const std::string name = text();
  auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) found = std::find(names.begin(), names.end(), to_lower(name));
  if (found == names.end()) {
    fail(fmt::format("unknown value {}; {}", quote(name),
                     names.empty() ? "there is none to choose from" : suggest(name, names)));
  }
  return static_cast<std::size_t>(found - names.begin());
}

std::string JsonValue::where() const {
  return key_path_.empty() ? file_ : fmt::format("{}: {}", file_, key_path_);
}

void JsonValue::fail(std::string_view cause) const { throw InputError(located(where(), 0, cause)); }

void JsonValue::fail_type(std::string_view expected) const {
  fail(fmt::format("expected {}, found {}", expected, quote(to_json())));
}

std::optional<JsonValue> JsonObject::optional(std::string_view key) {
  if (std::find(asked_.begin(), asked_.end(), key) == asked_.end()) asked_.emplace_back(key);
  const auto found = self_.value_->find(std::string(key));
  if (found == self_.value_->end()) return std::nullopt;
  const std::string& parent = self_.key_path_;
  return JsonValue(*found, self_.file_,
                   fmt::format("{}{}{}", parent, parent.empty() ? "" : ".", key));
}

JsonValue JsonObject::required(std::string_view key) {
  if (std::optional<JsonValue> value = optional(key)) return *std::move(value);
  const std::vector<std::string> wanted{std::string(key)};
  for (const std::string& present : unasked_keys()) {
    if (nearest_word(present, wanted)) {
      self_.fail(fmt::format("key '{}' is missing; did you mean it by {}?", key, quote(present)));
    }
  }
  self_.fail(fmt::format("key '{}' is missing", key));
}

double JsonObject::number_or(std::string_view key, Limits limits, double fallback) {
  const std::optional<JsonValue> value = optional(key);
  return value ? value->number(limits) : fallback;
}

bool JsonObject::boolean_or(std::string_view key, bool fallback) {
  const std::optional<JsonValue> value = optional(key);
  return value ? value->boolean() : fallback;
}

std::string JsonObject::text_or(std::string_view key, std::string_view fallback) {
  const std::optional<JsonValue> value = optional(key);
  return value ? value->text() : std::string(fallback);
}

std::vector<JsonValue> JsonObject::items_or_none(std::string_view key) {
  const std::optional<JsonValue> value = optional(key);
  return value ? value->items() : std::vector<JsonValue>{};
}

void JsonObject::require_format_version(int newest) {
  constexpr Limits kAnyVersion{1, 1e6};
  const JsonValue value = required("format_version");
  if (const int version = value.integer(kAnyVersion); version > newest) {
    value.fail(fmt::format("version {} needs a newer Fourway; this one reads up to version {}",
                           version, newest));
  }
}

std::vector<std::string> JsonObject::unasked_keys() const {
  std::vector<std::string> keys;
  for (auto entry = self_.value_->begin(); entry != self_.value_->end(); ++entry) {
    if (std::find(asked_.begin(), asked_.end(), entry.key()) == asked_.end()) {
      keys.push_back(entry.key());
    }
  }
  return keys;
}

JsonDocument::JsonDocument(const SourceFile& source)
    : name_(source.name),
      json_(new Json(parse_strictly(source)), [](Json* json) { delete json; }) {}

JsonDocument::JsonDocument(const JsonValue& root, const Rewrite& rewrite)
    : name_(root.file_), json_(new Json(*root.value_), [](Json* json) { delete json; }) {
  const std::function<void(const JsonValue&, Json&)> visit = [&](const JsonValue& value,
                                                                 Json& copy) {
    if (value.is_text()) {
      if (const std::optional<std::string> json = rewrite(value)) copy = Json::parse(*json);
    } else if (value.is_array()) {
      std::size_t index = 0;
      for (const JsonValue& item : value.items()) visit(item, copy[index++]);
    } else if (value.is_object()) {
      JsonObject object = value.peek_object();
      for (const std::string& key : object.unasked_keys()) visit(object.required(key), copy[key]);
    }
  };
  visit(root, *json_);
}

std::string JsonValue::to_json() const {
  return value_->dump(-1, ' ', false, Json::error_handler_t::replace);
}

void JsonDocument::set(std::string_view key_path, std::string_view value) {
  const auto fail = [&](const std::string& cause) {
    throw InputError(located(name_, 0, fmt::format("cannot set {}: {}", quote(key_path), cause)));
  };
  // Messages write a position as `cars[0]`, so that is accepted too.
  std::string dotted(key_path);
  std::erase(dotted, ']');
  std::replace(dotted.begin(), dotted.end(), '[', '.');
  const std::vector<std::string_view> keys = split(dotted, '.');
  if (keys.size() > kDeepestNesting) fail("the path is too long");
  Json* at = json_.get();
  for (const std::string_view& key : keys) {
    if (at->is_array()) {
      const std::int64_t index = parse_integer(key).value_or(-1);
      if (&key == &keys.back() && index == std::ssize(*at)) at->push_back({});
      if (index < 0 || static_cast<std::size_t>(index) >= at->size()) {
        fail(fmt::format("{} is not a position in a list of {}", quote(key), at->size()));
      }
      at = &(*at)[static_cast<std::size_t>(index)];
    } else if (at->is_object() || at->is_null()) {
      at = &(*at)[plain_key(key)];
    } else {
      fail(fmt::format("what comes before {} has no parts", quote(key)));
    }
  }
  *at =
      Json::accept(repair_json(value)) ? parse_strictly({name_, std::string(value)}) : Json(value);
}

std::optional<std::string> JsonDocument::take_text(std::string_view key) {
  const std::string name(key);
  if (!json_->is_object() || !json_->contains(name)) return std::nullopt;
  std::string text = JsonValue((*json_)[name], name_, name).text();
  json_->erase(name);
  return text;
}

std::optional<JsonDocument> JsonDocument::take(std::string_view key) {
  const std::string name(key);
  if (!json_->is_object() || !json_->contains(name)) return std::nullopt;
  JsonDocument part({name_ + ": " + name, "null"});
  *part.json_ = std::move((*json_)[name]);
  json_->erase(name);
  return part;
}

bool JsonDocument::disinherit(const JsonDocument& base) {
  return keep_differences(*json_, *base.json_);
}

void JsonDocument::inherit(const JsonDocument& base) { fill_in(*json_, *base.json_); }

SourceFile JsonDocument::to_source() const {
  return {name_, json_->dump(2, ' ', false, Json::error_handler_t::replace)};
}

}  // namespace fourway
