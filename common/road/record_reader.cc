#include "common/road/record_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/text/words.h"

namespace fourway {
namespace {

constexpr std::size_t kMostRecords = 1'000'000;
constexpr std::size_t kMostWarnings = 200;
constexpr std::int64_t kLargestNumber = 1'000'000;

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
    const std::string kept = without_comments(text, ++line, comment_line);
    const std::vector<std::string_view> words = split_words(kept);
    if (words.empty()) continue;
    if (records_.size() == kMostRecords) {
      fail(line, fmt::format("more than the limit of {} records", kMostRecords));
    }
    records_.push_back({line, to_lower(words[0]), {words.begin() + 1, words.end()}});
  }
  if (comment_line) fail(*comment_line, "this comment is never closed with */");
  if (records_.empty()) fail(0, "is empty");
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
