#include "common/maps/rndf/mdf.h"

#include <fmt/core.h>

#include <array>
#include "common/maps/rndf/record_reader.h"
#include "common/math/units.h"

namespace fourway {
namespace {

constexpr double kFastestMph = 200.0;
constexpr auto kSpeedUnits = std::to_array<Unit>({{"mph", kMpsPerMph},
                                                  {"mi/h", kMpsPerMph},
                                                  {"km/h", kMpsPerKph},
                                                  {"kmh", kMpsPerKph},
                                                  {"kph", kMpsPerKph},
                                                  {"kmph", kMpsPerKph},
                                                  {"km/hr", kMpsPerKph},
                                                  {"m/s", 1.0},
                                                  {"mps", 1.0}});

class MdfReader {
 public:
  MdfReader(const SourceFile& source, Warnings& warnings) : records_(source, warnings) {
    mdf_.file = source.name;
  }

  Mdf read() && {
    bool has_end = false;
    while (!has_end && !records_.at_end()) {
      const Record& record = records_.take();
      has_end = record.keyword == "end_file";
      if (!has_end) read_top_level(record);
    }
    if (mdf_.checkpoints.empty()) records_.fail(0, "lists no checkpoint, so it is not a mission");
    if (!has_end) records_.warn(0, "has no end_file");
    if (!records_.at_end()) records_.warn(records_.peek().line, "skipping all after end_file");
    return std::move(mdf_);
  }

 private:
  void read_top_level(const Record& record) {
    const std::string& keyword = record.keyword;
    if (keyword == "checkpoints") {
      read_checkpoints(record);
    } else if (keyword == "speed_limits") {
      read_speed_limits(record);
    } else if (keyword == "num_segments") {
      records_.fail(record.line, "this is a map (RNDF), where a mission (MDF) is needed");
    } else if (keyword != "mdf_name" && keyword != "rndf" && keyword != "rndf_name" &&
               keyword != "format_version" && keyword != "creation_date") {
      records_.skip_unknown(record, keywords_, "outside the checkpoints and speed limits");
    }
  }

  void read_checkpoints(const Record& start) {
    std::optional<DeclaredCount> count;
    while (true) {
      const Record& record = records_.take_within(start);
      if (record.keyword == "end_checkpoints") break;
      if (record.keyword == "num_checkpoints") {
        count = records_.declared_count(record);
      } else if (record.starts_with_number()) {
        add_checkpoint(record);
      } else {
        records_.fail(record.line, fmt::format("expected a checkpoint number or end_checkpoints, "
                                               "found {}",
                                               quote(record.keyword)));
      }
    }
    records_.compare_count(count, mdf_.checkpoints.size());
  }

  void add_checkpoint(const Record& record) {
    if (!record.fields.empty()) records_.fail(record.line, "give one checkpoint number a line");
    if (mdf_.checkpoints.size() == kMostCheckpoints) {
      records_.fail(record.line, fmt::format("over the limit of {} checkpoints", kMostCheckpoints));
    }
    const int number = records_.whole_number(record, record.keyword, "checkpoint");
    mdf_.checkpoints.push_back({CheckpointId{number}, record.line});
  }

  void read_speed_limits(const Record& start) {
    std::optional<DeclaredCount> count;
    bool has_end = false;
    while (!has_end && !records_.at_end() && records_.peek().keyword != "end_file") {
      const Record& record = records_.take();
      if (record.keyword == "end_speed_limits") {
        has_end = true;
      } else if (record.keyword == "num_speed_limits") {
        count = records_.declared_count(record);
      } else if (record.starts_with_number()) {
        add_speed_limit(record);
      } else {
        records_.skip_unknown(record, keywords_, "among the speed limits");
      }
    }
    if (!has_end) records_.warn(start.line, "speed_limits has no end_speed_limits");
    records_.compare_count(count, mdf_.speed_limits.size());
  }

  void add_speed_limit(const Record& record) {
    const int area = records_.whole_number(record, record.keyword, "segment or zone");
    const std::vector<double> speeds_mps =
        records_.quantities(record, {"minimum speed", "maximum speed"}, kSpeedUnits, kFastestMph);
    const double maximum_mps = speeds_mps[1];
    if (maximum_mps > 0.0 && speeds_mps[0] > maximum_mps) {
      records_.warn(record.line, "the minimum speed is above the maximum; keeping to the maximum");
    }
    mdf_.speed_limits.push_back({AreaId{area}, maximum_mps, record.line});
  }

  RecordReader records_;
  Mdf mdf_;
  std::vector<std::string> keywords_{"mdf_name",         "checkpoints",  "num_checkpoints",
                                     "end_checkpoints",  "speed_limits", "num_speed_limits",
                                     "end_speed_limits", "end_file"};
};

}  // namespace

Mdf read_mdf(const SourceFile& source, Warnings& warnings) {
  return MdfReader(source, warnings).read();
}

}  // namespace fourway
