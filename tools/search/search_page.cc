#include <fmt/core.h>

#include "common/text/escape.h"
#include "tools/batch/page_parts.h"
#include "tools/draw/map_picture.h"
#include "tools/draw/road_art.h"
#include "tools/inputs/prepare.h"
#include "tools/report/version.h"
#include "tools/search/search_summary.h"

namespace fourway::tools {
namespace {

constexpr double kSecondsPerHour = 3600.0;
constexpr std::size_t kMostTargetsUnfolded = 3;
constexpr double kTallestBinPixels = 28.0;
constexpr Vec2 kPlotPixels{900.0, 200.0};
constexpr Vec2 kPlotMarginPixels{50.0, 36.0};

double ratio(std::uint64_t part, std::uint64_t whole) {
  return static_cast<double>(part) / static_cast<double>(std::max<std::uint64_t>(whole, 1));
}

std::string tiles(const Survey& survey) {
  const Coverage& total = survey.total;
  const std::string_view style = total.finds == 0 ? "good" : "bad";
  return R"(<div class="tiles">)" + tile("Runs", std::to_string(total.runs), "") +
         tile("Finds", std::to_string(total.finds), style) +
         tile("Kinds", std::to_string(survey.kinds.size()), style) +
         tile("Set aside", std::to_string(total.set_aside), "") +
         tile("Driven", fmt::format("{:.0f} km", total.distance_m / 1000.0), "") + "</div>\n";
}

std::string folded_command(const Group& group) {
  return fmt::format("<details><summary>Run {}, in {}</summary><code>{}</code></details>",
                     group.first_run, escape_xml(group.target->name),
                     escape_xml(group.target->command_for(group.example)));
}

std::string kind_section(const Group& kind, const Exhibit& exhibit) {
  return fmt::format(
      "<section><h2 class=\"bad\">{}</h2><p class=\"soft\">{} run{}; {}</p>{}<h3>To see it, from "
      "this page's folder</h3><code>{}</code>{}{}</section>\n",
      escape_xml(kind.example.finding.kind), kind.count, kind.count == 1 ? "" : "s",
      escape_xml(exhibit.description),
      exhibit.time_s ? read_source_file(exhibit.path("svg")).text : "",
      escape_xml(command_to_see(kind, exhibit)),
      exhibit.time_s
          ? fmt::format(R"(<p>As a test: <a href="finds/{0}.json">finds/{0}.json</a></p>)",
                        escape_xml(exhibit.name))
          : "",
      folded_command(kind));
}

/// A count that goes up by one at each of `runs`.
std::string step_plot(std::string_view title, std::span<const std::uint64_t> runs,
                      std::uint64_t total) {
  const Vec2 origin{kPlotMarginPixels.x, kPlotPixels.y - kPlotMarginPixels.y};
  const Vec2 size = kPlotPixels - kPlotMarginPixels * 1.5;
  std::string path = fmt::format("M{} {}", origin.x, origin.y);
  for (std::size_t i = 0; i < runs.size(); ++i)
    path += fmt::format("H{:.1f}V{:.1f}", origin.x + size.x * ratio(runs[i], total),
                        origin.y - size.y * ratio(i + 1, runs.size()));
  std::string labels;
  const auto step = static_cast<std::uint64_t>(std::max(1.0, round_up_nicely(ratio(total, 8))));
  for (std::uint64_t run = 0; run <= total; run += step)
    labels += fmt::format(R"(<text x="{:.1f}" y="{}" text-anchor="middle">{}</text>)",
                          origin.x + size.x * ratio(run, total), origin.y + 20.0, run);
  for (const std::size_t count : {std::size_t{0}, runs.size()})
    labels += fmt::format(R"(<text x="{}" y="{:.1f}" text-anchor="end">{}</text>)", origin.x - 8.0,
                          origin.y + 4.0 - size.y * ratio(count, runs.size()), count);
  return fmt::format(
      R"svg(<h3>{0}</h3><svg viewBox="0 0 {1} {2}" role="img" aria-label="{0}"><path d="M{3} {4}V{5}H{6}" fill="none" stroke="var(--soft)"/><path d="{7}H{6}" fill="none" stroke="var(--bad)" stroke-width="2"/><g fill="var(--soft)" font-size="13">{8}</g></svg>)svg",
      title, kPlotPixels.x, kPlotPixels.y, origin.x, origin.y - size.y, origin.y, origin.x + size.x,
      path, labels);
}

std::string growth_section(const Survey& survey) {
  if (survey.kinds.empty()) return {};
  std::vector<std::uint64_t> firsts;
  firsts.reserve(survey.kinds.size());
  for (const Group& kind : survey.kinds) firsts.push_back(kind.first_run);
  return "<section><h2>How the finds grew</h2><p class=\"soft\">If the kinds are still rising at "
         "the end, a longer search will find more.</p>" +
         step_plot("Kinds, against runs", firsts, survey.total.runs) +
         step_plot("Finds, against runs", survey.find_runs, survey.total.runs) + "</section>\n";
}

std::string group_row(const std::string& what, const Group& group) {
  return fmt::format("<tr><td>{}</td><td>{}</td><td>{}</td></tr>\n", what, group.count,
                     folded_command(group));
}

std::string others_section(const Survey& survey) {
  constexpr std::string_view kHeads = "<th>What</th><th>Runs</th><th>The first</th>";
  std::string aside;
  for (const Group& group : survey.set_aside) {
    const Finding& finding = group.example.finding;
    const bool is_contact = finding.category == Finding::Category::kUnpreventable;
    aside += group_row((is_contact ? "unpreventable " : "") + escape_xml(finding.kind), group);
  }
  std::string rules;
  for (const sim::RuleInfo& rule : sim::all_rules()) {
    if (const auto found = survey.rules.find(std::string(rule.code)); found != survey.rules.end())
      rules += group_row(fmt::format("<b>{}</b> {}", rule.code, rule.title), found->second);
  }
  if (aside.empty() && rules.empty()) return {};
  return "<section><h2>What else happened</h2>" +
         (aside.empty() ? ""
                        : "<h3>Set aside, as not the driver's fault</h3>" + table(kHeads, aside)) +
         (rules.empty() ? "" : "<h3>Rules broken in the other runs</h3>" + table(kHeads, rules)) +
         "</section>\n";
}

std::string histogram(const Dimension& dimension, std::span<const Coverage::Bin> bins) {
  std::uint64_t most = 0;
  for (const Coverage::Bin& bin : bins) most = std::max(most, bin.runs);
  std::string bars;
  for (const Coverage::Bin& bin : bins)
    bars += fmt::format(
        R"(<i title="{} runs, {} finds" style="height:{:.0f}px"><u style="height:{:.0f}px"></u></i>)",
        bin.runs, bin.finds, std::ceil(kTallestBinPixels * ratio(bin.runs, most)),
        std::ceil(kTallestBinPixels * ratio(bin.finds, most)));
  return fmt::format(R"(<div class="bins"><span>{}</span>{}<span>{}</span></div>)",
                     escape_xml(dimension.labels.front()), bars,
                     escape_xml(dimension.labels.back()));
}

/// Levels that have the same label are shown as one.
std::string level_list(const Dimension& dimension, std::span<const Coverage::Bin> bins) {
  std::map<std::string, Coverage::Bin> levels;
  for (std::size_t i = 0; i < bins.size(); ++i) {
    levels[dimension.labels[i]].runs += bins[i].runs;
    levels[dimension.labels[i]].finds += bins[i].finds;
  }
  std::string text;
  for (const auto& [label, bin] : levels)
    text += fmt::format(R"({}{} <span class="soft">{}</span>{})", text.empty() ? "" : "; ",
                        escape_xml(label), bin.runs,
                        bin.finds > 0 ? fmt::format(R"( <b class="bad">{}</b>)", bin.finds) : "");
  return text;
}

std::string map_of_places(const Target& target, const Coverage& coverage) {
  if (coverage.places.empty()) return {};
  const Setup setup = prepare_quietly(target.base.inputs);
  return to_svg({.map = setup.stage->map.get(),
                 .title = "Where the situations were",
                 .dots = coverage.places,
                 .view = bounds_of(coverage.places)});
}

std::string target_details(const Target& target, const Coverage& coverage, bool is_open) {
  std::string rows;
  for (std::size_t i = 0; i < coverage.bins.size(); ++i) {
    const Dimension& dimension = target.dimensions()[i];
    if (dimension.name.empty()) continue;
    rows +=
        fmt::format("<tr><td>{}</td><td>{}</td></tr>\n", escape_xml(dimension.name),
                    (dimension.is_ordered ? histogram : level_list)(dimension, coverage.bins[i]));
  }
  return fmt::format(
      "<details{}><summary><b>{}</b>: {} runs, <span class=\"{}\">{} finds</span>, {} set aside, "
      "{:.1f} km</summary>{}{}</details>\n",
      is_open ? " open" : "", escape_xml(target.name), coverage.runs,
      coverage.finds > 0 ? "bad" : "good", coverage.finds, coverage.set_aside,
      coverage.distance_m / 1000.0,
      rows.empty() ? "<p class=\"soft\">It has no ranges, so only its seed was varied.</p>"
                   : table("<th>Varied</th><th>Runs, and finds in red</th>", rows),
      map_of_places(target, coverage));
}

std::string coverage_section(const Survey& survey) {
  std::string text = fmt::format(
      "<section><h2>What was covered</h2><p class=\"soft\">{:.1f} hours of driving{}.</p>\n",
      survey.total.time_s / kSecondsPerHour,
      survey.saved_s > 0.0 ? fmt::format("; branching from snapshots saved another {:.1f}",
                                         survey.saved_s / kSecondsPerHour)
                           : "");
  for (std::size_t i = 0; i < survey.targets.size(); ++i)
    text += target_details(survey.plan->targets()[i], survey.targets[i],
                           survey.targets.size() <= kMostTargetsUnfolded);
  return text + "</section>\n";
}

}  // namespace

std::string to_page(const Survey& survey, std::span<const Exhibit> exhibits) {
  const Case& first = survey.plan->targets().front().base;
  std::string page =
      page_head("Fourway search") +
      fmt::format("<p class=\"soft\">Version {}; seed {}; driver {}</p>\n{}", version(),
                  survey.plan->seed(), escape_xml(first.inputs.driver_name), tiles(survey));
  if (survey.total.runs < survey.plan->runs())
    page += fmt::format("<p class=\"bad\">The search was stopped after {} of its {} runs.</p>\n",
                        survey.total.runs, survey.plan->runs());
  for (const std::string& setting : first.request.settings)
    page += "<p class=\"soft\">With <code>--set " + escape_xml(setting) + "</code></p>\n";
  for (std::size_t i = 0; i < exhibits.size(); ++i)
    page += kind_section(survey.kinds[i], exhibits[i]);
  return page + growth_section(survey) + others_section(survey) + coverage_section(survey) +
         "<p></p><p class=\"soft\">A find is a contact that braking would have prevented, four "
         "minutes without progress where there is a way through, or a crash. The runs were steered "
         "towards those, so their rate says nothing of how often they "
         "happen.</p>\n</body></html>\n";
}

}  // namespace fourway::tools
