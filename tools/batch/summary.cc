#include "tools/batch/summary.h"

#include <fmt/format.h>
#include "common/io/output_file.h"
#include "common/text/escape.h"
#include "common/text/words.h"
#include "tools/batch/page.h"
#include "tools/report/version.h"

namespace fourway::tools {
namespace {

constexpr int kSummaryVersion = 1;

void write_json(const Digest& digest, const Store& store) {
  OutputFile file(store.path(kSummaryJson));
  const Tally& total = digest.total();
  file.write(fmt::format(
      "{{\n  \"format_version\": {},\n  \"version\": \"{}\",\n  \"total\": {},\n  "
      "\"passed\": {},\n  \"clean\": {},\n  \"unfinished\": {},\n  \"runs\": [",
      kSummaryVersion, version(), total.runs, total.passed, total.clean, digest.unfinished()));
  std::string_view separator = "\n";
  digest.for_each_run([&](const PlannedRun& /*run*/, const Store::Kept& kept) {
    file.write(fmt::format("{}    {}", std::exchange(separator, ",\n"),
                           fmt::join(split(trim(kept.report), '\n'), "\n    ")));
  });
  file.write("\n  ]\n}\n");
  file.commit();
}

std::string metric_cells(const Result& result) {
  std::string cells;
  for (const sim::MetricInfo& metric : sim::kMetrics) {
    const double value = result.metrics.*metric.value;
    cells += value < kInfinity ? fmt::format(",{:.2f}", value) : ",";
  }
  return cells + (result.was_preventable ? fmt::format(",{}", *result.was_preventable) : ",");
}

void write_csv(const Digest& digest, const Store& store) {
  OutputFile file(store.path(kSummaryCsv));
  file.write(
      "scenario,seed,driver,vary,outcome,passed,clean,score,sim_time_s,distance_m,checkpoints_"
      "reached,checkpoints_total,laps,violations,rules,state_hash,log,set");
  for (const sim::MetricInfo& metric : sim::kMetrics) file.write(fmt::format(",{}", metric.key));
  file.write(",preventable\n");
  digest.for_each_run([&](const PlannedRun& run, const Store::Kept& kept) {
    const Result& result = kept.result;
    std::vector<std::string> rules;
    rules.reserve(result.charges.size());
    for (const Result::Charge& charge : result.charges) rules.push_back(charge.rule);
    file.write(fmt::format(
        "{},{},{},{},{},{},{},{:.2f},{:.2f},{:.2f},{},{},{},{},{},{},{},{}{}\n",
        escape_csv(run.of->inputs.scenario_name), run.seed, escape_csv(run.of->inputs.driver_name),
        escape_csv(join(run.of->variation, " ")), result.outcome, result.has_passed(),
        result.grade == Result::Grade::kClean, result.score, result.time_s, result.distance_m,
        result.checkpoints_reached, result.checkpoints_total, result.laps, rules.size(),
        join(rules, " "), result.state_hash, result.has_log() ? Store::published_log(run) : "",
        escape_csv(join(run.of->fixed_settings(), " ")), metric_cells(result)));
  });
  file.commit();
}

std::string test_case(const PlannedRun& run, const Result& result) {
  const std::string head =
      fmt::format(R"(    <testcase classname="{}" name="{} seed {}")",
                  escape_xml(run.of->inputs.scenario_name), escape_xml(run.of->label()), run.seed);
  if (result.grade == Result::Grade::kClean) return head + "/>\n";
  std::string text;
  for (const std::string& line : result.details()) text += escape_xml(line) + "\n";
  text += escape_xml(command_to_open(run, result));
  if (result.has_passed())
    return fmt::format("{}>\n      <system-out>{}</system-out>\n    </testcase>\n", head, text);
  return fmt::format("{0}>\n      <{1} type=\"{2}\" message=\"{3}\">{4}</{1}>\n    </testcase>\n",
                     head, result.grade == Result::Grade::kBroken ? "error" : "failure",
                     escape_xml(result.outcome), escape_xml(result.summary()), text);
}

std::string properties_of(const Case& one) {
  std::string lines;
  for (const std::string& setting : one.inputs.settings)
    lines += fmt::format("      <property name=\"set\" value=\"{}\"/>\n", escape_xml(setting));
  return lines.empty() ? "" : "    <properties>\n" + lines + "    </properties>\n";
}

void write_junit(const Digest& digest, const Store& store) {
  const auto counts = [](const Tally& tally) {
    return fmt::format(R"(tests="{}" failures="{}" errors="{}")", tally.runs,
                       tally.runs - tally.passed - tally.broken, tally.broken);
  };
  OutputFile file(store.path(kJunitXml));
  file.write(
      fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"fourway\" {}>\n",
                  counts(digest.total())));
  for (const Case& one : digest.plan().cases()) {
    file.write(fmt::format("  <testsuite name=\"{}\" {}>\n",
                           escape_xml(one.inputs.scenario_name + " " + one.label()),
                           counts(digest.of(one))));
    file.write(properties_of(one));
    digest.for_each_run(one, [&](const PlannedRun& run, const Store::Kept& kept) {
      file.write(test_case(run, kept.result));
    });
    file.write("  </testsuite>\n");
  }
  file.write("</testsuites>\n");
  file.commit();
}

std::vector<std::string> row_of(Cases cases, const Tally& tally) {
  std::vector<std::string> rules;
  rules.reserve(tally.violations.size());
  for (const auto& [rule, count] : tally.violations)
    rules.push_back(fmt::format("{} {}", count, rule));
  return {printable(cases.front().inputs.scenario_name),
          printable(label_of(cases)),
          std::to_string(tally.runs),
          std::to_string(tally.passed),
          std::to_string(tally.clean),
          describe_contacts(tally),
          tally.laps.empty() ? "" : std::to_string(tally.laps.median()),
          tally.times_s.empty() ? "" : format_minutes(tally.times_s.median()),
          fmt::format("{:.1f}", tally.distance_m / 1000.0),
          join(rules, ", ")};
}

}  // namespace

void write_summaries(const Digest& digest, const Store& store) {
  digest.for_each_run([&](const PlannedRun& run, const Store::Kept& kept) {
    if (kept.result.has_log()) store.publish_log(run);
  });
  write_csv(digest, store);
  write_junit(digest, store);
  write_page(digest, store.path(kIndexHtml));
  write_json(digest, store);
}

std::string to_table(const Digest& digest) {
  std::vector<std::vector<std::string>> rows{{"Scenario", "Driver", "Runs", "Passed", "Clean",
                                              "Contact", "Laps", "Time", "km", "Violations"}};
  for (const Cases cases : rows_of(digest.plan().cases()))
    rows.push_back(row_of(cases, digest.of(cases)));
  std::vector<std::string> rule(rows.front().size());
  for (const std::vector<std::string>& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i)
      rule[i].resize(std::max(rule[i].size(), row[i].size()), '-');
  }
  rows.insert(rows.begin() + 1, rule);
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i)
      text += fmt::format("| {:<{}} ", row[i], rule[i].size());
    text += "|\n";
  }
  return text;
}

}  // namespace fourway::tools
