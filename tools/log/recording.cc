#include "tools/log/recording.h"

#include <fmt/core.h>

#include <filesystem>
#include <fstream>
#include <map>

#include "common/io/bytes.h"
#include "common/text/escape.h"
#include "common/text/json_reader.h"
#include "common/text/words.h"
#include "sim/openscenario/files.h"
#include "tools/inputs/log_signature.h"
#include "tools/log/intervention_format.h"
#include "tools/log/log_format.h"
#include "tools/log/mcap.h"
#include "tools/log/mcap_reader.h"

namespace fourway::tools {
namespace {

class Attachments {
 public:
  explicit Attachments(const std::string& log_path) : log_path_(&log_path) {}

  void add(std::string_view name, std::string_view data) { texts_[std::string(name)] = data; }
  [[nodiscard]] std::optional<std::string> text(std::string_view name) const {
    const auto found = texts_.find(name);
    return found == texts_.end() ? std::nullopt : std::optional(found->second);
  }
  [[nodiscard]] SourceFile file(std::string_view name) const {
    const std::optional<std::string> found = text(name);
    if (!found)
      throw InputError(
          located(*log_path_, 0, fmt::format("is not a Fourway log: it has no {}", name)));
    return {fmt::format("{}({})", *log_path_, name), *found};
  }
  [[nodiscard]] SourceFile map() const {
    const auto found = texts_.lower_bound(log_format::kMapFileStem);
    const bool is_there =
        found != texts_.end() && found->first.starts_with(log_format::kMapFileStem);
    return file(is_there ? std::string_view(found->first) : "map");
  }
  [[nodiscard]] std::shared_ptr<const sim::openscenario::Files> story() const {
    auto files = std::make_shared<sim::openscenario::Files>();
    files->scenario = file(log_format::kStoryFile);
    for (const auto& entry : texts_) {
      if (entry.first.starts_with(log_format::kCatalogFolder))
        files->catalogs.push_back(file(entry.first));
    }
    return files;
  }

 private:
  const std::string* log_path_;
  std::map<std::string, std::string, std::less<>> texts_;
};

void add_intervention(std::string_view payload, Recording& recording) {
  const sim::TimedIntervention intervention = log_format::decode_intervention(payload);
  if (intervention.tick != recording.ticks) throw Malformed("an input is out of its place in time");
  recording.inputs.interventions.push_back(intervention);
}

void read_inputs(const Attachments& attachments, Recording& recording) {
  const JsonDocument document(attachments.file(log_format::kRunFile));
  // Later versions may add keys, and their logs must still open.
  JsonObject run = document.root().peek_object();
  recording.version = run.required("version").text();
  recording.is_of_drive = run.text_or("source", "") == log_format::kDriveSource;
  RunInputs& inputs = recording.inputs;
  inputs.scenario_name = run.required("scenario").text();
  inputs.driver_name = run.required("driver").text();
  inputs.seed = read_seed(run.required("seed"));
  for (const JsonValue& setting : run.items_or_none("set"))
    inputs.settings.push_back(setting.text());
  if (const std::optional<JsonValue> value = run.optional("cut_in")) {
    JsonObject json = value->peek_object();
    inputs.cut_in = {static_cast<CutIn::Depth>(json.required("depth").index_among(
                         {kDepthNames.begin(), kDepthNames.end()})),
                     {json.boolean_or("velodyne", true), json.boolean_or("sicks", true),
                      json.boolean_or("cameras", true)}};
  }
  inputs.files = {recording.path};
  inputs.scenario = attachments.file(log_format::kScenarioFile);
  inputs.map = attachments.map();
  if (attachments.text(log_format::kMdfFile)) inputs.mdf = attachments.file(log_format::kMdfFile);
  if (JsonDocument(inputs.scenario).root().peek_object().optional("openscenario"))
    inputs.story = attachments.story();
  inputs.driver = attachments.file(log_format::kDriverFile);
  inputs.vehicle = attachments.file(log_format::kVehicleFile);
}

std::vector<std::uint64_t> read_state_hashes(const Recording& recording) {
  std::vector<std::uint64_t> hashes;
  Hasher history;
  mcap::read_file(recording.path,
                  {{}, [&](std::string_view topic, std::string_view payload) {
                     if (topic != log_format::kTickTopic) return true;
                     for (const std::uint64_t part : log_format::decode_tick(payload).hashes)
                       history.add(part);
                     hashes.push_back(history.value());
                     return true;
                   }});
  return hashes;
}

std::vector<sim::Violation> read_violations(const SourceFile& report) {
  constexpr Limits kSaneLimits{-1e9, 1e9};
  const std::span<const sim::RuleInfo> rules = sim::all_rules();
  const JsonDocument document(report);
  std::vector<sim::Violation> violations;
  for (const JsonValue& item : document.root().peek_object().items_or_none("violations")) {
    JsonObject json = item.peek_object();
    const std::string code = json.required("rule").text();
    const auto rule = std::find_if(rules.begin(), rules.end(),
                                   [&](const sim::RuleInfo& info) { return info.code == code; });
    // A later version may know more rules.
    if (rule == rules.end()) continue;
    sim::Violation& violation = violations.emplace_back();
    violation.rule = static_cast<sim::Rule>(rule - rules.begin());
    violation.tick = to_ticks(json.number("time_s", {0.0, kSaneLimits.high}));
    violation.position = {json.number("x_m", kSaneLimits), json.number("y_m", kSaneLimits)};
    violation.message = printable(json.required("message").text());
  }
  return violations;
}

void add_motion(std::string_view trace_row, RecordedRun& run) {
  enum Column : std::uint8_t {
    kTime,
    kId,
    kKind,
    kX,
    kY,
    kHeading,
    kSpeed,
    kLength,
    kWidth,
    kCount
  };
  const std::vector<std::string_view> cells = split(trace_row, ',');
  if (cells.size() < kCount || cells[kKind] == "static" || cells[kKind] == "removed") return;
  const auto number = [&](Column column) { return parse_number(cells[column]).value_or(-1.0); };
  if (number(kTime) < 0.0 || number(kTime) > to_seconds(std::ssize(run.hashes))) return;
  run.motion[to_ticks(number(kTime))].push_back(
      {{{number(kX), number(kY)}, direction_of(number(kHeading))},
       number(kLength) / 2.0,
       number(kWidth) / 2.0});
}

}  // namespace

Recording open_recording(const std::string& path) {
  Recording recording;
  recording.path = path;
  Attachments attachments(path);
  std::vector<Reply> answers;
  const mcap::Visitor survey{
      [&](std::string_view name, std::string_view data) { attachments.add(name, data); },
      [&](std::string_view topic, std::string_view payload) {
        if (topic == log_format::kInputTopic) add_intervention(payload, recording);
        if (topic == log_format::kAnswerTopic)
          answers.push_back({log_format::decode_answer(payload)});
        if (topic == log_format::kSketchTopic && !answers.empty())
          answers.back().sketch = std::make_shared<const Sketch>(
              read_sketch(JsonDocument({path, std::string(payload)}).root()));
        if (topic == log_format::kTickTopic) ++recording.ticks;
        if (topic == log_format::kFrameTopic) recording.has_frames = true;
        return true;
      }};
  recording.was_cut_short = mcap::read_file(path, survey) == mcap::Ending::kCutShort;
  if (recording.was_cut_short && !attachments.text(log_format::kRunFile))
    throw InputError(located(
        path, 0, "was cut short before the end of its inputs, so there is nothing to replay"));
  read_inputs(attachments, recording);
  if (!answers.empty())
    recording.inputs.answers = std::make_shared<Answers>(Answers::Source(), std::move(answers));
  recording.report_json = attachments.text(log_format::kReportFile);
  recording.was_stopped = attachments.text(log_format::kStoppedFile).has_value();
  recording.scorecard = attachments.text(log_format::kScorecardFile);
  return recording;
}

void read_trace(const Recording& recording, const std::function<void(std::string_view)>& take) {
  mcap::read_file(recording.path, {{}, [&](std::string_view topic, std::string_view payload) {
                                     if (topic == log_format::kTraceTopic) take(payload);
                                     return true;
                                   }});
}

RecordedRun read_recorded_run(const Recording& recording) {
  RecordedRun run{read_state_hashes(recording), {}, recording.scorecard, {}};
  if (recording.report_json)
    run.violations = read_violations({recording.path, *recording.report_json});
  read_trace(recording, [&](std::string_view rows) {
    for (const std::string_view row : split(rows, '\n')) add_motion(row, run);
  });
  return run;
}

/// The text comes from a file that anyone may have written.
std::string as_recorded(std::string_view scorecard) {
  std::string text = "As recorded:\n";
  for (const std::string_view line : split(trim(scorecard), '\n')) text += printable(line) + "\n";
  return text;
}

bool is_log_of_drive(const std::string& path) {
  try {
    return looks_like_log(path) && open_recording(path).is_of_drive;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace fourway::tools
