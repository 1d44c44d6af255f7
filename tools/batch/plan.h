#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>
#include "common/text/errors.h"
#include "tools/inputs/inputs.h"

namespace fourway::tools {

/// Seeds, as ranges in rising order, so that a million take no more room than one.
class Seeds {
 public:
  /// Reads the likes of "1..100", "1-100" and "3,7,20..29". Throws InputError.
  explicit Seeds(std::string_view text);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] std::uint64_t operator[](std::uint64_t index) const;

 private:
  std::vector<std::pair<std::uint64_t, std::uint64_t>> ranges_;
  std::uint64_t size_ = 0;
};

struct BatchRequest {
  /// What all runs share.
  RunRequest common;
  std::vector<std::string> scenarios;
  /// OpenSCENARIO files can do without.
  std::optional<std::string> seeds;
  /// How many combinations of each parameter distribution to run.
  std::optional<std::uint64_t> sample;
  std::vector<std::string> drivers;
  std::vector<std::string> driver_commands;
  /// Each is KEY=A,B,C.
  std::vector<std::string> varied;
};

/// One scenario with one driver and one value of each varied key: all of a run but its seed.
struct Case {
  RunRequest request;
  RunInputs inputs;
  /// KEY=VALUE for each varied key.
  std::vector<std::string> variation;
  /// Covers every input, and the program itself.
  std::string fingerprint;
  /// Fit for a file's name, and unique within the batch.
  std::string stem;
  /// Its place in a parameter distribution, if it is from one.
  std::optional<std::uint64_t> combination{};

  /// The driver and the variation.
  [[nodiscard]] std::string label() const;
  /// KEY=VALUE for what the command line changed in every case.
  [[nodiscard]] std::vector<std::string> fixed_settings() const;
};

std::string fingerprint_of(const Case& one);

using Cases = std::span<const Case>;

/// What summaries show in one line: each case alone, but those of one distribution and one driver
/// together.
std::vector<Cases> rows_of(Cases cases);
inline std::string label_of(Cases row) {
  return row.front().combination ? row.front().inputs.driver_name : row.front().label();
}

struct PlannedRun {
  const Case* of = nullptr;
  std::uint64_t seed = 0;

  /// The command that makes this run alone.
  [[nodiscard]] std::string command() const;
};

/// Every run of a batch, in order of scenario, seed, driver and variation.
class Plan {
 public:
  /// Reads and checks all inputs. Throws InputError.
  Plan(const BatchRequest& request, const Library& library, Warnings& warnings);

  [[nodiscard]] std::uint64_t size() const { return cases_.size() * seeds_.size(); }
  [[nodiscard]] PlannedRun operator[](std::uint64_t index) const;
  /// In order of scenario, driver and variation.
  [[nodiscard]] const std::vector<Case>& cases() const { return cases_; }
  [[nodiscard]] const Seeds& seeds() const { return seeds_; }

 private:
  void add_scenario(const BatchRequest& request, const std::optional<std::string>& scenario,
                    const Library& library, Warnings& warnings);
  /// `warnings` is null where they would be repeats.
  void add_case(Case one, const Library& library, Warnings* warnings);

  Seeds seeds_;
  std::vector<Case> cases_;
  /// Where each scenario's cases begin, and where the last one's end.
  std::vector<std::size_t> scenario_starts_;
};

/// The options that give a request all but its scenario, seed and driver.
std::vector<std::string> shared_options(const RunRequest& request);

}  // namespace fourway::tools
