#include "tools/batch/page.h"

#include <fmt/core.h>
#include <span>
#include "common/io/output_file.h"
#include "common/text/escape.h"
#include "common/text/words.h"
#include "tools/batch/heat_map.h"
#include "tools/batch/page_parts.h"
#include "tools/draw/map_picture.h"
#include "tools/inputs/prepare.h"
#include "tools/report/version.h"
#include "tools/session/setup.h"

namespace fourway::tools {
namespace {

/// What a table shows in one line: a case, or all those of one driver in a distribution.
struct Row {
  std::string label;
  Tally tally;
};
using Rows = std::vector<Row>;

constexpr std::uint64_t kMostRunsUnfolded = 12;
constexpr std::size_t kMostDetails = 3;
constexpr double kWidestCountPixels = 120.0;
/// Violations are counted in squares of this size.
constexpr double kSquareM = 4.0;

double percent(std::uint64_t part, std::uint64_t whole) {
  return 100.0 * static_cast<double>(part) / static_cast<double>(whole);
}

/// Rounded down, so that only all is 100%.
std::string format_fraction(std::uint64_t part, std::uint64_t whole) {
  if (whole == 0) return "–";
  return fmt::format("{:g}%", std::floor(10.0 * percent(part, whole)) / 10.0);
}

std::string rate_cell(std::uint64_t part, std::uint64_t whole) {
  const auto [low, high] = confidence_interval(part, whole);
  return fmt::format(
      R"(<td><b>{}</b> <span class="soft">{} of {}</span><div class="rate"><i style="left:{:.1f}%;width:{:.1f}%"></i><u style="left:{:.1f}%"></u></div><small>{:.1f} to {:.1f}%</small></td>)",
      format_fraction(part, whole), part, whole, 100.0 * low, 100.0 * (high - low),
      percent(part, whole), 100.0 * low, 100.0 * high);
}

template <typename Format>
std::string spread_cell(const Histogram& values, Format format) {
  if (values.empty() || values.most() == 0) return "<td>–</td>";
  const std::string range =
      values.least() == values.most()
          ? ""
          : fmt::format("<small>{} to {}</small>", format(values.least()), format(values.most()));
  return fmt::format("<td><b>{}</b>{}</td>", format(values.median()), range);
}

std::string tiles(const Tally& total) {
  return R"(<div class="tiles">)" + tile("Runs", std::to_string(total.runs), "") +
         tile("Passed", format_fraction(total.passed, total.runs),
              total.passed == total.runs ? "good" : "bad") +
         tile("Clean", format_fraction(total.clean, total.runs),
              total.clean == total.runs ? "good" : "fair") +
         tile("Contacts", std::to_string(total.contacts), total.contacts == 0 ? "good" : "bad") +
         (total.broken > 0 ? tile("Crashed or hung", std::to_string(total.broken), "bad") : "") +
         tile("Driven", fmt::format("{:.1f} km", total.distance_m / 1000.0), "") + "</div>\n";
}

std::string drivers_table(const Rows& all, const sim::ScenarioHeader& header) {
  std::string rows;
  for (const Row& one : all) {
    const Tally& tally = one.tally;
    if (tally.runs == 0) continue;
    rows +=
        fmt::format("<tr><td><b>{}</b></td>{}{}<td class=\"{}\">{}</td><td>{:.1f}</td>{}{}</tr>\n",
                    escape_xml(one.label), rate_cell(tally.passed, tally.runs),
                    rate_cell(tally.clean, tally.runs), tally.contacts > 0 ? "bad" : "",
                    describe_contacts(tally), tally.score / static_cast<double>(tally.runs),
                    spread_cell(tally.laps, [](std::int64_t laps) { return std::to_string(laps); }),
                    spread_cell(tally.times_s, format_minutes));
  }
  for (const sim::PastResult& past : header.compare_with) {
    rows += fmt::format(
        "<tr class=\"soft\"><td>{}</td><td colspan=\"4\">{}</td><td>{}</td><td>{}</td></tr>\n",
        escape_xml(past.name), escape_xml(past.note), past.laps ? std::to_string(*past.laps) : "–",
        past.time_s ? format_minutes(std::llround(*past.time_s)) : "–");
  }
  return table(
      "<th>Driver</th><th>Passed</th><th>Clean</th><th>Contacts</th><th>Score</th><th>Laps</"
      "th><th>Time</th>",
      rows);
}

std::string metrics_table(const Rows& all) {
  std::string heads = "<th>Driver</th>";
  for (const sim::MetricInfo& metric : sim::kMetrics)
    heads += fmt::format("<th>{}</th>", metric.title);
  std::string rows;
  for (const Row& one : all) {
    if (one.tally.runs == 0) continue;
    rows += "<tr><td><b>" + escape_xml(one.label) + "</b></td>";
    for (const sim::MetricInfo& metric : sim::kMetrics) {
      const double value = one.tally.metrics.*metric.value;
      rows +=
          value < kInfinity ? fmt::format("<td>{:.1f} {}</td>", value, metric.unit) : "<td>–</td>";
    }
    rows += "</tr>\n";
  }
  return "<h3>The worst of any run</h3>\n" + table(heads, rows);
}

std::uint64_t count_of(const Tally& tally, std::string_view rule) {
  const auto found = tally.violations.find(std::string(rule));
  return found == tally.violations.end() ? 0 : found->second;
}

std::string rules_table(const Rows& all) {
  std::uint64_t most = 0;
  std::string heads = "<th>Rule</th>";
  for (const Row& one : all) {
    heads += "<th>" + escape_xml(one.label) + "</th>";
    for (const auto& [rule, count] : one.tally.violations) most = std::max(most, count);
  }
  if (most == 0) return {};
  std::string rows;
  for (const sim::RuleInfo& rule : sim::all_rules()) {
    if (std::all_of(all.begin(), all.end(),
                    [&](const Row& one) { return count_of(one.tally, rule.code) == 0; }))
      continue;
    rows += fmt::format("<tr><td><b>{}</b> {}</td>", rule.code, rule.title);
    for (const Row& one : all) {
      const std::uint64_t count = count_of(one.tally, rule.code);
      rows += count == 0
                  ? R"(<td class="soft">0</td>)"
                  : fmt::format(R"(<td><span class="count" style="width:{:.0f}px"></span>{}</td>)",
                                2.0 + kWidestCountPixels * percent(count, most) / 100.0, count);
    }
    rows += "</tr>\n";
  }
  return "<h3>Violations by rule</h3>\n" + table(heads, rows);
}

/// Empty if there is nothing to mark.
std::string map_of_violations(const Digest& digest, Cases cases) {
  std::map<std::pair<double, double>, MapMark> squares;
  for (const Case& one : cases) {
    // A distribution may vary the map too.
    if (one.inputs.map.text != cases.front().inputs.map.text) return {};
    digest.for_each_run(one, [&](const PlannedRun& /*run*/, const Store::Kept& kept) {
      for (const Result::Charge& charge : kept.result.charges)
        squares[{std::floor(charge.position.x / kSquareM),
                 std::floor(charge.position.y / kSquareM)}]
            .absorb({charge.position, {{charge.rule, 1}}});
    });
  }
  if (squares.empty()) return {};
  const Setup setup = prepare_quietly(cases.front().inputs);
  MapPicture picture;
  picture.map = setup.stage->map.get();
  picture.walkways = &setup.stage->walkways;
  picture.mission = &setup.stage->mission;
  picture.title = "Where they happened";
  picture.subtitle = "All seeds and drivers; a larger ring holds more violations";
  for (const auto& [square, mark] : squares) picture.marks.push_back(mark);
  return "<h3>On the course</h3>\n" + to_svg(picture);
}

std::string bad_run_row(const PlannedRun& run, const Result& result) {
  const std::vector<std::string> details = result.details();
  std::string lines;
  if (run.of->combination)
    lines = "<small>" + escape_xml(join(run.of->variation, " ")) + "</small>";
  for (std::size_t i = 0; i < std::min(details.size(), kMostDetails); ++i)
    lines += "<small>" + escape_xml(details[i]) + "</small>";
  if (details.size() > kMostDetails)
    lines += fmt::format("<small>and {} more</small>", details.size() - kMostDetails);
  return fmt::format(
      "<tr><td>{}</td><td><span class=\"{}\">{}</span>{}</td><td><code>{}</code></td></tr>\n",
      run.seed, result.has_passed() ? "fair" : "bad", escape_xml(result.summary()), lines,
      escape_xml(command_to_open(run, result)));
}

void write_bad_runs(const Digest& digest, Cases row, OutputFile& file) {
  const Tally tally = digest.of(row);
  const std::uint64_t count = tally.runs - tally.clean;
  if (count == 0) return;
  file.write(fmt::format(
      "<details{}><summary><b>{}</b>: {} not clean</summary><table><tr><th>Seed</th><th>What "
      "happened</th><th>To see it, from this page's folder</th></tr>\n",
      count <= kMostRunsUnfolded ? " open" : "", escape_xml(label_of(row)), count));
  for (const Case& one : row) {
    digest.for_each_run(one, [&](const PlannedRun& run, const Store::Kept& kept) {
      if (kept.result.grade != Result::Grade::kClean) file.write(bad_run_row(run, kept.result));
    });
  }
  file.write("</table></details>\n");
}

void write_section(const Digest& digest, Cases cases, OutputFile& file) {
  const RunInputs& inputs = cases.front().inputs;
  const sim::ScenarioHeader header =
      sim::read_scenario_header(JsonDocument(inputs.scenario).root());
  file.write(fmt::format("<section><h2>{}</h2><p class=\"soft\">{}</p>\n",
                         escape_xml(inputs.scenario_name), escape_xml(header.description)));
  Rows rows;
  for (const Cases row : rows_of(cases)) rows.push_back({label_of(row), digest.of(row)});
  file.write(drivers_table(rows, header));
  for (const Cases row : rows_of(cases)) file.write(outcome_against_parameters(digest, row));
  file.write(metrics_table(rows) + rules_table(rows) + map_of_violations(digest, cases));
  if (const Tally total = digest.of(cases); total.clean < total.runs)
    file.write("<h3>Runs to look at</h3>\n");
  for (const Cases row : rows_of(cases)) write_bad_runs(digest, row, file);
  file.write("</section>\n");
}

void write_changes(const Digest& digest, OutputFile& file) {
  using Change = Baseline::Change;
  file.write(
      fmt::format("<section><h2>Against the baseline</h2><p class=\"soft\">{} worse, {} better, {} "
                  "the same, {} new</p><table>\n",
                  digest.count(Change::kWorse), digest.count(Change::kBetter),
                  digest.count(Change::kSame), digest.count(Change::kNew)));
  for (const Change wanted : {Change::kWorse, Change::kBetter}) {
    digest.for_each_run([&](const PlannedRun& run, const Store::Kept& kept) {
      const auto [change, before] = digest.baseline()->compare(run, kept.result);
      if (change != wanted) return;
      file.write(fmt::format("<tr><td class={}</td><td>{}, {}, seed {}</td><td>{} → {}</td></tr>\n",
                             change == Change::kWorse ? R"("bad">Worse)" : R"("good">Better)",
                             escape_xml(run.of->inputs.scenario_name), escape_xml(run.of->label()),
                             run.seed, escape_xml(before), escape_xml(kept.result.summary())));
    });
  }
  file.write("</table></section>\n");
}

}  // namespace

void write_page(const Digest& digest, const std::string& path) {
  const Seeds& seeds = digest.plan().seeds();
  OutputFile file(path);
  file.write(page_head("Fourway batch") +
             fmt::format("<p class=\"soft\">Version {}; {} seed{}, from {} to {}</p>\n{}",
                         version(), seeds.size(), seeds.size() == 1 ? "" : "s", seeds[0],
                         seeds[seeds.size() - 1], tiles(digest.total())));
  if (digest.unfinished() > 0)
    file.write(fmt::format(
        "<p class=\"bad\">The batch was stopped with {} of its {} runs unfinished.</p>\n",
        digest.unfinished(), digest.plan().size()));
  for (const std::string& setting : digest.plan().cases().front().fixed_settings())
    file.write("<p class=\"soft\">With <code>--set " + escape_xml(setting) + "</code></p>\n");
  if (digest.baseline() != nullptr) write_changes(digest, file);
  for (Cases rest = digest.plan().cases(); !rest.empty();) {
    const RunInputs& first = rest.front().inputs;
    const Cases section(rest.begin(), std::find_if(rest.begin(), rest.end(), [&](const Case& one) {
                          return one.inputs.scenario_name != first.scenario_name ||
                                 (!one.combination && one.inputs.map.text != first.map.text);
                        }));
    write_section(digest, section, file);
    rest = rest.subspan(section.size());
  }
  file.write(
      "<p></p><p class=\"soft\">A run has passed if it met its goal without contact, and is clean "
      "if it also broke no rule. Bands are Wilson's 95% confidence intervals. The score is the "
      "mean, by Fourway's own weights; laps and times are medians of the runs that "
      "passed.</p>\n</body></html>\n");
  file.commit();
}

}  // namespace fourway::tools
