#include "common/maps/rndf/record_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include <array>
#include <cmath>
#include <utility>
#include "common/text/words.h"

namespace fourway {
namespace {

constexpr std::size_t kMostRecords = 1'000'000;
constexpr std::size_t kMostWarnings = 200;
constexpr std::int64_t kLargestNumber = 1'000'000;
constexpr std::size_t kMostTitleLines = 10;
constexpr std::array<std::string_view, 7> kHeaderKeywords{
    "rndf_name", "mdf_name",       "rndf",         "num_segments",
    "num_zones", "format_version", "creation_date"};

/// A spreadsheet puts commas or semicolons between the fields, which shows after the first. A web
/// map puts a comma between latitude and longitude. Any other comma may be a decimal one, and
/// stays.
std::string with_plain_separators(std::string line) {
  const std::string_view text = trim(line);
  const std::size_t first_end = text.find_first_of(" \t,;");
  if (first_end == std::string_view::npos) return line;
  const bool is_tabular = text[first_end] == ',' || text[first_end] == ';';
  const bool is_place = std::count(text.begin(), text.end(), '.') == 4 &&
                        std::count(text.begin(), text.end(), ',') == 1;
  if (!is_tabular && !is_place) return line;
  const char separator = is_tabular ? text[first_end] : ',';
  std::replace_if(
      line.begin(), line.end(), [&](char letter) { return letter == separator || letter == '"'; },
      ' ');
  return line;
}

const Unit* find_unit(std::string_view word, std::span<const Unit> units) {
  const std::string lower = to_lower(word);
  const auto found = std::find_if(units.begin(), units.end(),
                                  [&](const Unit& unit) { return unit.word == lower; });
  return found == units.end() ? nullptr : &*found;
}

/// The same record, with "25km/h" as two fields.
Record with_units_apart(Record record, std::span<const Unit> units) {
  for (const std::string& field : std::exchange(record.fields, {})) {
    const std::size_t end = std::min(field.find_first_not_of("0123456789+-."), field.size());
    if (end > 0 && find_unit(field.substr(end), units) != nullptr) {
      record.fields.insert(record.fields.end(), {field.substr(0, end), field.substr(end)});
    } else {
      record.fields.push_back(field);
    }
  }
  return record;
}

/// Blanks out the comments in one line. `opened_at` is the line of a comment that is still open.
std::string without_comments(std::string_view text, int line, std::optional<int>& opened_at) {
  std::string kept;
  while (!text.empty()) {
    const std::size_t mark = text.find(opened_at ? "*/" : "/*");
    if (!opened_at) kept.append(text.substr(0, mark)).push_back(' ');
    if (mark == std::string_view::npos) break;
    opened_at = opened_at ? std::nullopt : std::optional(line);
    text.remove_prefix(mark + 2);
  }
  return kept;
}

}  // namespace

std::string Record::rest() const { return join(fields, " "); }

bool Record::starts_with_number() const {
  return std::string_view("0123456789+-").find(keyword.front()) != std::string_view::npos;
}

RecordReader::RecordReader(const SourceFile& source, Warnings& warnings)
    : file_(source.name), warnings_(&warnings) {
  std::optional<int> comment_line;
  int line = 0;
  for (const std::string_view text : split(source.text, '\n')) {
    const std::string kept = with_plain_separators(without_comments(text, ++line, comment_line));
    const std::vector<std::string_view> words = split_words(kept);
    if (words.empty()) continue;
    if (records_.size() == kMostRecords) {
      fail(line, fmt::format("more than the limit of {} records", kMostRecords));
    }
    records_.push_back({line, to_lower(words[0]), {words.begin() + 1, words.end()}});
  }
  if (comment_line) fail(*comment_line, "this comment is never closed with */");
  if (records_.empty()) fail(0, "is empty");
  skip_title();
}

void RecordReader::skip_title() {
  for (std::size_t i = 0; i < std::min(records_.size(), kMostTitleLines); ++i) {
    const Record& record = records_[i];
    const bool opens_block = (record.keyword == "checkpoints" && record.fields.empty()) ||
                             (record.keyword == "segment" && record.fields.size() == 1 &&
                              parse_integer(record.fields[0]));
    const bool is_header =
        std::count(kHeaderKeywords.begin(), kHeaderKeywords.end(), record.keyword) > 0 &&
        (record.keyword != "rndf" || i > 0);
    if (!opens_block && !is_header) continue;
    for (; next_ < i; ++next_) warn(peek().line, "taking this line for a title, and skipping it");
    return;
  }
}

const Record& RecordReader::take_within(const Record& block) {
  if (at_end()) {
    fail(records_.back().line,
         fmt::format("the file ends inside the '{}' block that starts on line {}; is it cut short?",
                     block.keyword, block.line));
  }
  return take();
}

const std::string& RecordReader::field(const Record& record, std::size_t index,
                                       std::string_view meaning) const {
  if (index >= record.fields.size()) {
    fail(record.line, fmt::format("{} lacks its {}", quote(record.keyword), meaning));
  }
  return record.fields[index];
}

double RecordReader::number(const Record& record, std::size_t index, std::string_view meaning,
                            double low, double high) const {
  const std::string& text = field(record, index, meaning);
  const std::optional<double> value = parse_number(text);
  if (!value) {
    const bool has_comma = text.find(',') != std::string::npos;
    fail(record.line, fmt::format("{} {} is not a number{}", meaning, quote(text),
                                  has_comma ? "; use a decimal point and no commas" : ""));
  }
  if (*value < low || *value > high) {
    fail(record.line, fmt::format("{} {} is out of range; it must be from {} to {}", meaning,
                                  quote(text), low, high));
  }
  return *value;
}

std::vector<double> RecordReader::quantities(const Record& record,
                                             std::initializer_list<std::string_view> meanings,
                                             std::span<const Unit> units, double high) {
  const Record apart = with_units_apart(record, units);
  std::vector<std::pair<std::size_t, const Unit*>> found;
  std::size_t next = 0;
  for (std::size_t i = 0; i < meanings.size(); ++i) {
    const std::size_t at = next++;
    found.emplace_back(at,
                       next < apart.fields.size() ? find_unit(apart.fields[next], units) : nullptr);
    if (found.back().second != nullptr) ++next;
  }
  const Unit* unit = found.front().second != nullptr ? found.front().second : &units.front();
  std::vector<double> values(found.size());
  for (std::size_t i = found.size(); i-- > 0;) {
    if (found[i].second != nullptr) unit = found[i].second;
    values[i] = unit->size * number(apart, found[i].first, std::data(meanings)[i], 0.0,
                                    std::round(high * units.front().size / unit->size));
  }
  if (next < apart.fields.size()) {
    warn(record.line, fmt::format("skipping {}, which is no unit that is known here; reading {}",
                                  quote(apart.fields[next]), unit->word));
  }
  return values;
}

int RecordReader::whole_number(const Record& record, std::string_view text,
                               std::string_view meaning) const {
  const std::int64_t value = parse_integer(text).value_or(-1);
  if (value < 0 || value > kLargestNumber) {
    fail(record.line, fmt::format("{} {} is not a whole number from 0 to {}", meaning, quote(text),
                                  kLargestNumber));
  }
  return static_cast<int>(value);
}

DeclaredCount RecordReader::declared_count(const Record& record) const {
  return {record.line, record.keyword, whole_number(record, field(record, 0, "count"), "count")};
}

void RecordReader::compare_count(const std::optional<DeclaredCount>& declared, std::size_t found) {
  if (declared && static_cast<std::size_t>(declared->count) != found) {
    warn(declared->line, fmt::format("{} says {}, but there are {}; going by the content",
                                     declared->keyword, declared->count, found));
  }
}

void RecordReader::skip_unknown(const Record& record, std::span<const std::string> keywords,
                                std::string_view place) {
  const bool is_known =
      std::find(keywords.begin(), keywords.end(), record.keyword) != keywords.end();
  if (is_known || record.starts_with_number()) {
    fail(record.line, fmt::format("{} does not belong {}", quote(record.keyword), place));
  }
  if (const auto meant = nearest_word(record.keyword, keywords)) {
    fail(record.line,
         fmt::format("unknown keyword {}; did you mean '{}'?", quote(record.keyword), *meant));
  }
  warn(record.line, fmt::format("skipping unknown text {}", quote(record.keyword)));
}

void RecordReader::warn(int line, std::string_view message) {
  if (warnings_->size() < kMostWarnings) {
    warnings_->push_back(located(file_, line, message));
  } else if (warnings_->size() == kMostWarnings) {
    warnings_->push_back(located(file_, line, "further warnings are left out"));
  }
}

void RecordReader::fail(int line, std::string_view message) const {
  throw InputError(located(file_, line, message));
}

}  // namespace fourway
