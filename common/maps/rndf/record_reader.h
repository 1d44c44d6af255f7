#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/text/errors.h"
#include "common/text/source_file.h"

namespace fourway {

/// One line of an RNDF or MDF, without its comments.
struct Record {
  int line = 0;
  /// The first word, in lower case.
  std::string keyword;
  std::vector<std::string> fields;

  /// Names and dates may hold spaces.
  [[nodiscard]] std::string rest() const;
  [[nodiscard]] bool starts_with_number() const;
};

/// A `num_...` record, to be compared with what the block really holds.
struct DeclaredCount {
  int line = 0;
  std::string keyword;
  int count = 0;
};

/// A word that may follow a number, and what one of it is in metres or metres a second.
struct Unit {
  std::string_view word;
  double size = 0.0;
};

/// The text rules and the messages that the RNDF and MDF readers share.
class RecordReader {
 public:
  RecordReader(const SourceFile& source, Warnings& warnings);

  [[nodiscard]] bool at_end() const { return next_ == records_.size(); }
  [[nodiscard]] const Record& peek() const { return records_[next_]; }
  const Record& take() { return records_[next_++]; }
  /// The next record of a block. Throws if the file ends first.
  const Record& take_within(const Record& block);

  [[nodiscard]] const std::string& field(const Record& record, std::size_t index,
                                         std::string_view meaning) const;
  [[nodiscard]] double number(const Record& record, std::size_t index, std::string_view meaning,
                              double low, double high) const;
  /// A record's fields as quantities, one for each meaning. A number without a unit has that of the
  /// next one, or else the first of `units`, in which `high` is given too.
  std::vector<double> quantities(const Record& record,
                                 std::initializer_list<std::string_view> meanings,
                                 std::span<const Unit> units, double high);
  [[nodiscard]] int whole_number(const Record& record, std::string_view text,
                                 std::string_view meaning) const;
  [[nodiscard]] DeclaredCount declared_count(const Record& record) const;
  void compare_count(const std::optional<DeclaredCount>& declared, std::size_t found);

  /// Skips an extension with a warning. Throws for a keyword that is misplaced or misspelt, since
  /// skipping that would change the file's meaning.
  void skip_unknown(const Record& record, std::span<const std::string> keywords,
                    std::string_view place);

  void warn(int line, std::string_view message);
  [[noreturn]] void fail(int line, std::string_view message) const;

 private:
  void skip_title();

  std::string file_;
  std::vector<Record> records_;
  std::size_t next_ = 0;
  Warnings* warnings_;
};

}  // namespace fourway
