#pragma once

#include <map>
#include <string>
#include "tools/batch/result.h"

namespace fourway::tools {

/// Counts whole numbers. Its size depends on their range, not on how many there are.
class Histogram {
 public:
  void add(std::int64_t value) {
    ++counts_[value];
    ++size_;
  }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  /// These three need at least one value. Of two middle ones, the median is the lower.
  [[nodiscard]] std::int64_t median() const;
  [[nodiscard]] std::int64_t least() const { return counts_.begin()->first; }
  [[nodiscard]] std::int64_t most() const { return counts_.rbegin()->first; }

 private:
  std::map<std::int64_t, std::uint64_t> counts_;
  std::uint64_t size_ = 0;
};

/// What a set of runs adds up to.
struct Tally {
  void add(const Result& result);

  std::uint64_t runs = 0;
  std::uint64_t passed = 0;
  std::uint64_t clean = 0;
  std::uint64_t contacts = 0;
  std::uint64_t preventable = 0;
  std::uint64_t broken = 0;
  /// The worst of any run.
  sim::Metrics metrics;
  double score = 0.0;
  double distance_m = 0.0;
  /// Of the runs that passed.
  Histogram laps;
  Histogram times_s;
  /// By the rule's code.
  std::map<std::string, std::uint64_t> violations;
};

/// Wilson's 95% interval for a fraction, which stays sound at 0% and 100%.
std::pair<double, double> confidence_interval(std::uint64_t successes, std::uint64_t trials);

/// "3 (2 preventable)".
std::string describe_contacts(const Tally& tally);

}  // namespace fourway::tools
