#include "tools/report/report.h"

#include <fmt/core.h>

#include "common/text/escape.h"
#include "common/text/json_writer.h"

namespace fourway::tools {
namespace {

constexpr int kFormatVersion = 1;
constexpr std::size_t kMostViolationsShown = 20;

void write_violation(const sim::Violation& violation, JsonWriter& json) {
  json.begin_object();
  json.key("rule").text(sim::info_of(violation.rule).code);
  json.key("time_s").number(to_seconds(violation.tick), 2);
  json.key("x_m").number(violation.position.x, 3);
  json.key("y_m").number(violation.position.y, 3);
  json.key("measured").number(violation.measured, 3);
  json.key("limit").number(violation.limit, 3);
  json.key("message").text(violation.message);
  json.end_object();
}

void write_parameters(const Report& report, JsonWriter& json) {
  if (report.parameters.empty()) return;
  json.key("parameters").begin_object();
  for (const auto& [name, value] : report.parameters) {
    const double* const number = std::get_if<double>(&value);
    number != nullptr ? json.key(name).number(*number, 3)
                      : json.key(name).text(std::get<std::string>(value));
  }
  json.end_object();
}

std::string describe_closest(const sim::Metrics& metrics) {
  if (metrics.least_gap_m == kInfinity) return "nothing came near";
  const std::string gap = fmt::format("{:.2f} m", metrics.least_gap_m);
  if (metrics.least_time_to_collision_s == kInfinity) return gap + ", never on a collision course";
  return fmt::format("{}, and {:.1f} s from a collision", gap, metrics.least_time_to_collision_s);
}

void write_verdict(const sim::Verdict& verdict, JsonWriter& json, std::string_view mishap = {}) {
  json.key("outcome").text(mishap.empty() ? sim::name_of(verdict.outcome) : mishap);
  json.key("passed").boolean(verdict.passed);
  json.key("clean").boolean(verdict.is_clean());
  json.key("score").number(verdict.score, 2);
  json.key("sim_time_s").number(to_seconds(verdict.ticks), 2);
  json.key("distance_m").number(verdict.distance_m, 2);
  json.key("checkpoints_reached").integer(verdict.checkpoints_reached);
  json.key("checkpoints_total").integer(verdict.checkpoints_total);
  json.key("laps").integer(verdict.laps);
  json.key("metrics").begin_object();
  for (const sim::MetricInfo& metric : sim::kMetrics)
    json.key(metric.key).number(verdict.metrics.*metric.value, 2);
  json.end_object();
  if (verdict.was_preventable) json.key("preventable").boolean(*verdict.was_preventable);
  json.key("violations").begin_array();
  for (const sim::Violation& violation : verdict.violations) write_violation(violation, json);
  json.end_array();
}

}  // namespace

std::string_view headline(const sim::Verdict& verdict) {
  if (verdict.outcome == sim::Outcome::kStopped) return "STOPPED before its end";
  if (verdict.is_clean()) return "PASSED, clean";
  return verdict.passed ? "PASSED, with violations" : "FAILED";
}

Report make_report(const RunInputs& inputs, const Session& session) {
  const RoadMap& map = *session.world().stage().map;
  Report report{inputs.scenario_name, inputs.driver_name,   inputs.seed, map.projection.origin(),
                session.verdict(),    session.state_hash(), {},          session.rival_verdicts()};
  report.settings = inputs.settings;
  report.parameters = session.world().stage().scenario.parameters;
  for (const NodeId spot : session.stack().navigator().skipped()) {
    report.notes.push_back(fmt::format("skipped {}: the spot was taken or could not be reached",
                                       describe_checkpoint(map.nodes[spot])));
  }
  for (std::size_t index = 0; index < autonomy::kDiagnostics; ++index) {
    const auto diagnostic = static_cast<autonomy::Diagnostic>(index);
    if (const std::optional<Tick> tick = session.stack().health().first_noticed(diagnostic))
      report.notes.push_back(fmt::format("noticed at {} that {}", format_clock(*tick),
                                         info_of(diagnostic).description));
  }
  const sim::Outcome outcome = report.verdict.outcome;
  if (session.driver_failure())
    report.notes.push_back("the driver failed: " + printable(*session.driver_failure()));
  if (session.is_over() && !session.stack().obeys_another() && !report.verdict.passed &&
      outcome != sim::Outcome::kFinished) {
    report.notes.push_back(fmt::format("ended in state {}: {}",
                                       autonomy::name_of(session.stack().navigator().state()),
                                       autonomy::explain(session.stack())));
  }
  return report;
}

std::string to_json(const Report& report) {
  const sim::Verdict& verdict = report.verdict;
  JsonWriter json;
  json.begin_object();
  json.key("format_version").integer(kFormatVersion);
  json.key("scenario").text(report.scenario);
  json.key("seed").integer(report.seed);
  json.key("driver").text(report.driver);
  json.key("set").texts(report.settings);
  if (!report.variation.empty()) {
    json.key("vary").texts(report.variation);
  }
  write_parameters(report, json);
  json.key("origin").begin_object();
  json.key("lat_deg")
      .number(report.origin.lat_deg, 6)
      .key("lon_deg")
      .number(report.origin.lon_deg, 6)
      .end_object();
  write_verdict(verdict, json, report.mishap);
  json.key("state_hash").text(fmt::format("{:016x}", report.state_hash));
  json.key("robots").begin_array();
  for (const sim::Verdict& other : report.robots) {
    write_verdict(other, json.begin_object());
    json.end_object();
  }
  json.end_array().key("notes").texts(report.notes);
  return json.end_object().str();
}

std::string format_clock(Tick ticks) {
  constexpr Tick kTicksPerMinute = 60 * kTicksPerSecond;
  const Tick tenths = ticks % kTicksPerMinute * 10 / kTicksPerSecond;
  return fmt::format("{}:{:02}.{}", ticks / kTicksPerMinute, tenths / 10, tenths % 10);
}

std::string to_scorecard(const Report& report) {
  const sim::Verdict& verdict = report.verdict;
  const double mean_mps = verdict.ticks > 0 ? verdict.distance_m / to_seconds(verdict.ticks) : 0.0;
  std::string card = fmt::format("{}, seed {}, driver {}: {}\n", printable(report.scenario),
                                 report.seed, printable(report.driver), headline(verdict));
  const auto row = [&](std::string_view label, const std::string& value) {
    card += fmt::format("  {:<12} {}\n", label, value);
  };
  for (const std::string& setting : report.settings) row("Set", printable(setting));
  row("Outcome", std::string(sim::name_of(verdict.outcome)));
  row("Score", fmt::format("{:.1f} of 100", verdict.score));
  row("Checkpoints",
      fmt::format("{} of {}", verdict.checkpoints_reached, verdict.checkpoints_total));
  if (verdict.laps > 0) row("Laps", std::to_string(verdict.laps));
  row("Time", format_clock(verdict.ticks));
  row("Distance",
      fmt::format("{:.0f} m, at {:.1f} mph on average", verdict.distance_m, mean_mps / kMpsPerMph));
  row("Closest", describe_closest(verdict.metrics));
  row("Braking",
      fmt::format("{:.1f} m/s² at most, with a jerk of {:.1f} m/s³; {:.1f} m/s² forced on others",
                  verdict.metrics.hardest_braking_mps2, verdict.metrics.hardest_jerk_mps3,
                  verdict.metrics.hardest_forced_braking_mps2));
  if (verdict.was_preventable)
    row("Contact", *verdict.was_preventable ? "preventable" : "not preventable");
  row("State hash", fmt::format("{:016x}", report.state_hash));
  for (std::size_t i = 0; i < report.robots.size(); ++i) {
    const sim::Verdict& other = report.robots[i];
    std::string rules;
    for (const sim::Violation& violation : other.violations)
      rules += fmt::format("; {} at {}", sim::info_of(violation.rule).code,
                           format_clock(violation.tick));
    row(fmt::format("Robot {}", i + 1),
        fmt::format("{}, {} at {}{}", headline(other), sim::name_of(other.outcome),
                    format_clock(other.ticks), rules));
  }
  for (const std::string& note : report.notes) row("Note", note);
  row("Violations",
      verdict.violations.empty() ? "none" : std::to_string(verdict.violations.size()));
  for (std::size_t i = 0; i < std::min(verdict.violations.size(), kMostViolationsShown); ++i) {
    const sim::Violation& violation = verdict.violations[i];
    const sim::RuleInfo rule = sim::info_of(violation.rule);
    card += fmt::format("    {:>7}  {} {}: {}\n", format_clock(violation.tick), rule.code,
                        rule.title, violation.message);
  }
  if (verdict.violations.size() > kMostViolationsShown) {
    card += fmt::format("    and {} more; --report lists them all\n",
                        verdict.violations.size() - kMostViolationsShown);
  }
  return card;
}

}  // namespace fourway::tools
