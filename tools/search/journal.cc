#include "tools/search/journal.h"

#include <filesystem>

#include "common/io/output_file.h"
#include "common/text/json_reader.h"
#include "common/text/json_writer.h"

namespace fourway::tools {
namespace {

constexpr Limits kAnyCount{0.0, 2e9};
/// As many as `rounded_fraction` leaves.
constexpr int kDecimals = 4;

void write_numbers(std::string_view key, const std::vector<double>& numbers, JsonWriter& json) {
  json.key(key).begin_array();
  for (const double number : numbers) json.number(number, kDecimals);
  json.end_array();
}

void write_trial(const Trial& trial, JsonWriter& json) {
  json.begin_object().key("seed").integer(trial.candidate.seed);
  write_numbers("point", trial.candidate.point, json);
  json.key("settings").texts(trial.settings);
  if (trial.place) write_numbers("place", {trial.place->x, trial.place->y}, json);
  json.key("category").text(name_of(trial.finding.category));
  json.key("kind").text(trial.finding.kind).key("message").text(trial.finding.message);
  json.key("contact").number(trial.margins.contact, kDecimals);
  json.key("wait").number(trial.margins.wait, kDecimals);
  json.key("rules").texts(trial.rules);
  json.key("first_tick").integer(trial.first_tick).key("last_tick").integer(trial.last_tick);
  json.key("distance_m").number(trial.distance_m, 1).end_object();
}

Trial read_trial(const JsonValue& value) {
  JsonObject json = value.peek_object();
  Trial trial;
  trial.candidate.seed = static_cast<std::uint64_t>(json.required("seed").integer(kAnyCount));
  for (const JsonValue& item : json.items_or_none("point"))
    trial.candidate.point.push_back(item.number({0.0, 1.0}));
  for (const JsonValue& item : json.items_or_none("settings"))
    trial.settings.push_back(item.text());
  if (const std::vector<JsonValue> place = json.items_or_none("place"); !place.empty())
    trial.place = {place.front().number(kAnyNumber), place.back().number(kAnyNumber)};
  trial.finding = {
      static_cast<Finding::Category>(
          json.required("category").index_among({kCategoryNames.begin(), kCategoryNames.end()})),
      json.required("kind").text(), json.required("message").text()};
  trial.margins = {json.number("contact", kAnyNumber), json.number("wait", kAnyNumber)};
  for (const JsonValue& item : json.items_or_none("rules")) trial.rules.push_back(item.text());
  trial.first_tick = json.required("first_tick").integer(kAnyCount);
  trial.last_tick = json.required("last_tick").integer(kAnyCount);
  trial.distance_m = json.number("distance_m", kAnyNumber);
  return trial;
}

}  // namespace

Journal Journal::read(const std::string& path) {
  if (std::error_code error; !std::filesystem::exists(path, error)) return {};
  try {
    const JsonDocument document(read_source_file(path));
    JsonObject json = document.root().peek_object();
    Journal journal;
    for (const JsonValue& item : json.required("trials").items())
      journal.trials.push_back(read_trial(item));
    if (const std::optional<JsonValue> begun = json.optional("begun"))
      journal.begun = read_trial(*begun);
    return journal;
  } catch (const InputError& error) {
    return {{}, {}, error.what()};
  }
}

void Journal::write(const std::string& path) const {
  JsonWriter json(JsonWriter::Layout::kOneLine);
  json.begin_object().key("trials").begin_array();
  for (const Trial& trial : trials) write_trial(trial, json);
  json.end_array();
  if (begun) write_trial(*begun, json.key("begun"));
  write_whole_file(path, json.end_object().str());
}

}  // namespace fourway::tools
