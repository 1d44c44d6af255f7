#include "tools/search/exhibits.h"

#include <fmt/core.h>

#include "common/io/output_file.h"
#include "common/text/json_writer.h"
#include "common/text/words.h"
#include "tools/batch/shrinker.h"
#include "tools/inputs/prepare.h"
#include "tools/inputs/scenario_file.h"
#include "tools/run/outputs.h"
#include "tools/search/close_up.h"

namespace fourway::tools {
namespace {

using Category = Finding::Category;

std::string label_path(const Exhibit& exhibit) { return exhibit.folder + ".json"; }

/// It is written last, so an exhibit that has one is whole.
void write_label(const Exhibit& exhibit) {
  JsonWriter json;
  json.begin_object().key("description").text(exhibit.description);
  if (exhibit.time_s) json.key("time_s").number(*exhibit.time_s, 2);
  write_whole_file(label_path(exhibit), json.end_object().str());
}

/// Returns false if there is none.
bool read_label(Exhibit& exhibit) {
  try {
    const JsonDocument document(read_source_file(label_path(exhibit)));
    JsonObject json = document.root().peek_object();
    exhibit.description = json.required("description").text();
    if (const auto time = json.optional("time_s")) exhibit.time_s = time->number({0.0, kInfinity});
    return true;
  } catch (const InputError&) {
    return false;
  }
}

/// The smallest run that is of the same kind, or else the run as it was.
RunInputs shrunk(const Group& kind, Pulse& pulse) {
  const Finding& finding = kind.example.finding;
  RunInputs inputs = kind.target->inputs_for(kind.example);
  if (finding.category == Category::kBreakdown) return inputs;
  const std::string rule(finding.category == Category::kContact
                             ? sim::info_of(sim::Rule::kCollision).code
                             : sim::name_of(sim::Outcome::kStuck));
  const auto is_alike = [&](const Session& session) {
    const Finding now = judge(session);
    return now.category == finding.category && now.kind == finding.kind;
  };
  try {
    return shrink(inputs,
                  {rule, [&] { return answers_for(kind.target->base.request); },
                   [](const std::string& /*step*/) {}, [&] { pulse.count_tick(); }, is_alike})
        .inputs;
  } catch (const InputError&) {
    // The failure was another robot's, or an outside driver does not repeat itself.
    return inputs;
  }
}

/// A saved scenario holds all of a request but its outside driver.
RunRequest request_for(const std::string& path, const RunRequest& searched) {
  RunRequest request;
  request.scenario = path;
  request.driver_command = searched.driver_command;
  request.driver_timeout_s = searched.driver_timeout_s;
  request.observed = searched.observed;
  return request;
}

}  // namespace

Exhibit ExhibitWork::place_for(std::uint64_t job) const {
  const Group& kind = kinds_[job];
  std::string name = kind.example.finding.kind;
  std::erase(name, ',');
  std::replace(name.begin(), name.end(), ' ', '_');
  const std::uint64_t run = hash_of(name, kind.example.candidate.seed, kind.example.settings);
  return {name, folder_->filed(kind.target->base.fingerprint, fmt::format("find-{:016x}", run))};
}

Work::State ExhibitWork::state_of(std::uint64_t job) const {
  Exhibit exhibit = place_for(job);
  return read_label(exhibit) ? State::kDone : State::kOpen;
}

void ExhibitWork::carry_out(std::uint64_t job, Pulse& pulse) const {
  const Group& kind = kinds_[job];
  Exhibit exhibit = place_for(job);
  std::error_code error;
  std::filesystem::create_directories(exhibit.folder, error);
  check_written(error, exhibit.folder);
  const Library library = Library::find();
  save_scenario(exhibit.path("json"),
                fmt::format("Found in {}: {}", kind.target->name, kind.example.finding.kind),
                shrunk(kind, pulse), library);

  // The log and the picture are of the file, so they show what a user will get from it.
  const RunInputs inputs =
      gather_inputs(request_for(exhibit.path("json"), kind.target->base.request), library);
  RunOutputs outputs;
  outputs.log = exhibit.path("mcap");
  CloseUp close_up;
  run_to_files(inputs, prepare_quietly(inputs), outputs, [&](const Session& session) {
    pulse.count_tick();
    close_up.note(session.world());
    if (!session.is_over()) return;
    const Finding now = judge(session);
    exhibit.description = (now.is_find() ? now : kind.example.finding).message;
    exhibit.time_s = to_seconds(session.world().tick());
    write_whole_file(
        exhibit.path("svg"),
        close_up.to_svg(session.world(), kind.example.finding.kind, exhibit.description));
  });
  write_label(exhibit);
}

void ExhibitWork::record_mishap(std::uint64_t job, std::string_view outcome,
                                const std::string& cause) const {
  Exhibit exhibit = place_for(job);
  exhibit.description = fmt::format("{} when it was run again: {}", outcome, cause);
  write_label(exhibit);
}

std::vector<Exhibit> ExhibitWork::exhibits() const {
  std::vector<Exhibit> all;
  for (std::uint64_t job = 0; job < size(); ++job) {
    if (!read_label(all.emplace_back(place_for(job))))
      all.back().description = kinds_[job].example.finding.message;
  }
  return all;
}

}  // namespace fourway::tools
