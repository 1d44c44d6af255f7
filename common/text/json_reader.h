#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/math/units.h"
#include "common/text/errors.h"
#include "common/text/source_file.h"

namespace fourway {

class JsonObject;

/// Lets a caller that knows the whole format say where the key belongs.
class UnknownKey : public InputError {
 public:
  UnknownKey(const std::string& complaint, const std::string& advice, const std::string& key)
      : InputError(complaint + "; " + advice), complaint_(complaint), key_(key) {}

  [[nodiscard]] std::string complaint() const { return complaint_.what(); }
  [[nodiscard]] std::string key() const { return key_.what(); }

 private:
  /// As errors, because copying an exception must not throw.
  InputError complaint_;
  InputError key_;
};

/// The values that a number may take, ends included.
struct Limits {
  double low;
  double high;
};
inline constexpr Limits kAnyNumber{-kInfinity, kInfinity};

/// A value in a document. Asking for the wrong type, or a value out of range, throws an InputError
/// that names the file and the key.
class JsonValue {
 public:
  JsonValue(const nlohmann::ordered_json& value, std::string file, std::string key_path)
      : value_(&value), file_(std::move(file)), key_path_(std::move(key_path)) {}

  [[nodiscard]] bool is_array() const;
  [[nodiscard]] bool is_object() const;
  [[nodiscard]] bool is_text() const;
  [[nodiscard]] bool is_boolean() const;
  [[nodiscard]] bool is_null() const;

  [[nodiscard]] double number(Limits limits) const;
  [[nodiscard]] int integer(Limits limits) const;
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::vector<JsonValue> items() const;
  /// Calls `read`, then rejects any key that it did not ask for.
  void object(const std::function<void(JsonObject&)>& read) const;
  /// For reading some keys of an object that is checked whole elsewhere.
  [[nodiscard]] JsonObject peek_object() const;

  /// The value that goes with the name that this text spells.
  template <typename T>
  [[nodiscard]] T choice(std::initializer_list<std::pair<std::string_view, T>> choices) const {
    return choice_among(choices);
  }
  template <typename Choices>
  [[nodiscard]] auto choice_among(const Choices& choices) const {
    std::vector<std::string> names;
    names.reserve(choices.size());
    for (const auto& entry : choices) names.emplace_back(entry.first);
    return std::data(choices)[index_among(names)].second;
  }
  [[nodiscard]] std::size_t index_among(const std::vector<std::string>& names) const;

  /// As JSON, on one line.
  [[nodiscard]] std::string to_json() const;
  [[nodiscard]] const std::string& key_path() const { return key_path_; }
  /// "file: key", for messages that can be given only later.
  [[nodiscard]] std::string where() const;
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  friend class JsonObject;
  friend class JsonDocument;
  [[noreturn]] void fail_type(std::string_view expected) const;

  const nlohmann::ordered_json* value_;
  std::string file_;
  std::string key_path_;
};

class JsonObject {
 public:
  JsonValue required(std::string_view key);
  std::optional<JsonValue> optional(std::string_view key);
  double number(std::string_view key, Limits limits) { return required(key).number(limits); }
  double number_or(std::string_view key, Limits limits, double fallback);
  bool boolean_or(std::string_view key, bool fallback);
  std::string text_or(std::string_view key, std::string_view fallback);
  /// The items of an array, or none if the key is absent.
  std::vector<JsonValue> items_or_none(std::string_view key);
  /// Rejects a `format_version` newer than the one given, with advice.
  void require_format_version(int newest);

  /// In the order of the file.
  [[nodiscard]] std::vector<std::string> unasked_keys() const;
  [[nodiscard]] const JsonValue& self() const { return self_; }

 private:
  friend class JsonValue;
  explicit JsonObject(JsonValue self) : self_(std::move(self)) {}

  JsonValue self_;
  std::vector<std::string> asked_;
};

/// A parsed JSON file. Comments, and what `repair_json` fixes, are allowed; repeated keys and
/// absurd nesting are not.
class JsonDocument {
 public:
  explicit JsonDocument(const SourceFile& source);
  /// A copy of a document in which texts are replaced by the JSON that `rewrite` gives, if any.
  using Rewrite = std::function<std::optional<std::string>(const JsonValue& text)>;
  JsonDocument(const JsonValue& root, const Rewrite& rewrite);

  /// Valid for as long as the document lives unchanged.
  [[nodiscard]] JsonValue root() const { return {*json_, name_, ""}; }

  /// Sets the value at a dotted path such as `cars.0.speed_mps`, making objects on the way. The
  /// position after the end of a list adds to it. Text that is not JSON is taken as a string.
  void set(std::string_view key_path, std::string_view value);
  /// Removes a top-level string and returns it.
  std::optional<std::string> take_text(std::string_view key);
  /// Removes a top-level value and returns it.
  std::optional<JsonDocument> take(std::string_view key);
  /// Fills in whatever `base` has and this document lacks.
  void inherit(const JsonDocument& base);
  /// The reverse: removes whatever `base` has too. Returns whether anything is left.
  bool disinherit(const JsonDocument& base);

  [[nodiscard]] SourceFile to_source() const;

 private:
  std::string name_;
  std::unique_ptr<nlohmann::ordered_json, void (*)(nlohmann::ordered_json*)> json_;
};

}  // namespace fourway
