#include "tools/search/search_summary.h"

#include <fmt/core.h>

#include "common/io/output_file.h"
#include "common/text/json_writer.h"
#include "tools/report/version.h"

namespace fourway::tools {
namespace {

constexpr int kFormatVersion = 1;
/// The window opens this long before the failure.
constexpr double kLeadInS = 5.0;

void write_counts(const Coverage& coverage, JsonWriter& json) {
  json.key("runs").integer(coverage.runs).key("finds").integer(coverage.finds);
  json.key("set_aside").integer(coverage.set_aside);
  json.key("sim_time_s")
      .number(coverage.time_s, 2)
      .key("distance_m")
      .number(coverage.distance_m, 1);
}

/// Leaves the object open.
void begin_group(const Group& group, JsonWriter& json) {
  json.begin_object().key("runs").integer(group.count).key("first_run").integer(group.first_run);
  json.key("target").text(group.target->name);
  json.key("command").text(group.target->command_for(group.example));
}

void begin_kind(const Group& group, JsonWriter& json) {
  begin_group(group, json);
  const Finding& finding = group.example.finding;
  json.key("category").text(name_of(finding.category)).key("kind").text(finding.kind);
  json.key("message").text(finding.message);
}

std::string to_json(const Survey& survey, std::span<const Exhibit> exhibits) {
  JsonWriter json;
  json.begin_object().key("format_version").integer(kFormatVersion).key("command").text("search");
  json.key("version").text(version()).key("seed").text(std::to_string(survey.plan->seed()));
  write_counts(survey.total, json);
  json.key("unfinished").integer(survey.plan->runs() - survey.total.runs);
  json.key("kinds").begin_array();
  for (std::size_t i = 0; i < exhibits.size(); ++i) {
    begin_kind(survey.kinds[i], json);
    if (exhibits[i].time_s) {
      for (const auto& [key, ending] :
           {std::pair{"scenario", "json"}, {"log", "mcap"}, {"picture", "svg"}})
        json.key(key).text(fmt::format("finds/{}.{}", exhibits[i].name, ending));
    }
    json.end_object();
  }
  json.end_array().key("set_aside_kinds").begin_array();
  for (const Group& group : survey.set_aside) {
    begin_kind(group, json);
    json.end_object();
  }
  json.end_array().key("violations").begin_array();
  for (const auto& [rule, group] : survey.rules) {
    begin_group(group, json);
    json.key("rule").text(rule).end_object();
  }
  json.end_array().key("targets").begin_array();
  for (std::size_t i = 0; i < survey.targets.size(); ++i) {
    json.begin_object().key("name").text(survey.plan->targets()[i].name);
    write_counts(survey.targets[i], json);
    json.end_object();
  }
  return json.end_array().end_object().str();
}

}  // namespace

std::string command_to_see(const Group& kind, const Exhibit& exhibit) {
  if (!exhibit.time_s) return kind.target->command_for(kind.example);
  const bool is_wait = kind.example.finding.category == Finding::Category::kEndlessWait;
  const double began_s = *exhibit.time_s - (is_wait ? to_seconds(sim::criteria::kStuckTicks) : 0.0);
  return fmt::format("fourway play finds/{}.mcap --at {:.0f}", exhibit.name,
                     positive_part(began_s - kLeadInS));
}

void write_summaries(const Survey& survey, std::span<const Exhibit> exhibits,
                     const SearchFolder& folder) {
  folder.withdraw();
  for (const Exhibit& exhibit : exhibits) {
    if (exhibit.time_s) folder.publish(exhibit.folder);
  }
  write_whole_file(folder.path(kIndexHtml), to_page(survey, exhibits));
  write_whole_file(folder.path(kSummaryJson), to_json(survey, exhibits));
}

}  // namespace fourway::tools
