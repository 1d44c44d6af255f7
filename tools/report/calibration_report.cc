#include "tools/report/calibration_report.h"

#include <fmt/core.h>

#include "common/text/json_writer.h"
#include "common/text/words.h"

namespace fourway::tools {
namespace {

using autonomy::kFirstOffsetM;
using autonomy::kLidarTerms;

constexpr int kCalibrationVersion = 1;

struct Naming {
  /// In the profile's `velodyne`.
  std::string_view key;
  double per_unit;
  int decimals;
};
constexpr std::array<Naming, kFirstOffsetM + 1> kNamings{{{"roll_deg", degrees(1.0), 3},
                                                          {"pitch_deg", degrees(1.0), 3},
                                                          {"yaw_deg", degrees(1.0), 3},
                                                          {"z_m", 1.0, 3},
                                                          {"range_scale", 1.0, 5},
                                                          {"range_offsets_m", 1.0, 3}}};

const Naming& naming_of(std::size_t term) {
  return kNamings[std::min<std::size_t>(term, kFirstOffsetM)];
}
std::string spelt(std::size_t term, double value) {
  return fixed(value * naming_of(term).per_unit, naming_of(term).decimals);
}

std::string mount_line(const CalibrationReport& report, std::size_t term) {
  const autonomy::Calibration& found = report.found;
  const std::string result = found.can_tell(term) ? spelt(term, found.terms[term]) + " +/- " +
                                                        spelt(term, 2.0 * found.sigmas[term])
                                                  : "cannot tell";
  return fmt::format("  {:<12} {:>9} {:>21} {:>9}\n", naming_of(term).key,
                     spelt(term, report.before[term]), result,
                     report.truth ? spelt(term, (*report.truth)[term]) : "");
}

std::string laser_lines(const CalibrationReport& report) {
  std::size_t told = 0;
  double most_change_m = 0.0;
  double most_error_m = 0.0;
  for (std::size_t term = kFirstOffsetM; term < kLidarTerms; ++term) {
    if (!report.found.can_tell(term)) continue;
    ++told;
    const double offset_m = report.found.terms[term];
    most_change_m = std::max(most_change_m, std::abs(offset_m - report.before[term]));
    if (report.truth)
      most_error_m = std::max(most_error_m, std::abs(offset_m - (*report.truth)[term]));
  }
  if (told == 0) return "  The log cannot tell any laser's offset.\n";
  return fmt::format("  {} of {} lasers' offsets were found, and change by up to {:.3f} m.\n", told,
                     hal::kLasers, most_change_m) +
         (report.truth ? fmt::format("  The worst is {:.3f} m from the truth.\n", most_error_m)
                       : "");
}

void write_term(const CalibrationReport& report, std::size_t term, JsonWriter& json) {
  const Naming& naming = naming_of(term);
  const auto write = [&](std::string_view key, double value) {
    json.key(key).number(value * naming.per_unit, naming.decimals + 1);
  };
  json.begin_object();
  write("before", report.before[term]);
  write("found", report.found.can_tell(term) ? report.found.terms[term] : kInfinity);
  write("sigma", report.found.sigmas[term]);
  if (report.truth) write("truth", (*report.truth)[term]);
  json.end_object();
}

}  // namespace

bool CalibrationReport::tells_all() const {
  for (std::size_t term = 0; term < kLidarTerms; ++term) {
    if (term != autonomy::kYawRad && !found.can_tell(term)) return false;
  }
  return true;
}

bool CalibrationReport::tells_anything() const {
  for (std::size_t term = 0; term < kLidarTerms; ++term) {
    if (found.can_tell(term)) return true;
  }
  return false;
}

std::string to_text(const CalibrationReport& report) {
  std::string text = fmt::format(
      "Sweeps used: {}, over {:.0f} m. Patches of wall: {}. Stretches of straight road: {}.\n",
      report.sweeps, report.length_m, report.found.walls, report.found.tracks);
  text += fmt::format("  {:<12} {:>9} {:>21} {:>9}\n", "", "before", "found",
                      report.truth ? "truth" : "");
  for (std::size_t term = 0; term < kFirstOffsetM; ++term) text += mount_line(report, term);
  text += laser_lines(report);
  if (!report.tells_all())
    text +=
        "What the log cannot tell is left as it was. Drive a few hundred metres at a steady "
        "speed,\n"
        "with straight stretches, past and towards flat walls.\n";
  return text;
}

std::string to_json(const CalibrationReport& report) {
  JsonWriter json;
  json.begin_object().key("format_version").integer(kCalibrationVersion);
  json.key("complete").boolean(report.tells_all());
  json.key("sweeps").integer(report.sweeps).key("distance_m").number(report.length_m, 1);
  for (std::size_t term = 0; term < kFirstOffsetM; ++term)
    write_term(report, term, json.key(naming_of(term).key));
  json.key("range_corrections_m").begin_array();
  for (std::size_t term = kFirstOffsetM; term < kLidarTerms; ++term) write_term(report, term, json);
  return json.end_array().end_object().str();
}

std::string calibrated_profile(const SourceFile& start, const CalibrationReport& report) {
  JsonDocument profile(start);
  const autonomy::Calibration& found = report.found;
  const auto key_of = [](std::size_t term) {
    return fmt::format("velodyne.{}", naming_of(term).key);
  };
  const std::vector<JsonValue> old_offsets = profile.root()
                                                 .peek_object()
                                                 .required("velodyne")
                                                 .peek_object()
                                                 .items_or_none(naming_of(kFirstOffsetM).key);
  std::vector<std::string> offsets;
  for (std::size_t term = kFirstOffsetM; term < kLidarTerms; ++term) {
    const double old_m =
        old_offsets.empty() ? 0.0 : old_offsets[offsets.size()].number({-kInfinity, kInfinity});
    offsets.push_back(spelt(
        term, old_m + (found.can_tell(term) ? found.terms[term] - report.before[term] : 0.0)));
  }
  for (std::size_t term = 0; term < kFirstOffsetM; ++term) {
    if (found.can_tell(term)) profile.set(key_of(term), spelt(term, found.terms[term]));
  }
  profile.set(key_of(kFirstOffsetM), "[" + join(offsets, ",") + "]");
  // A result beyond a profile's limits is an error here, and not when the profile is next used.
  hal::read_vehicle_profile(profile.root());
  return profile.to_source().text;
}

}  // namespace fourway::tools
