#include <fmt/core.h>

#include "common/text/escape.h"
#include "tools/cli/run_options.h"
#include "tools/cli/work_options.h"
#include "tools/process/interrupt.h"
#include "tools/search/search_summary.h"

namespace fourway::tools {
namespace {

constexpr std::uint64_t kMostRuns = 10'000'000;

struct SearchArguments {
  SearchRequest search;
  std::string out;
  WorkOptions where;
};

std::vector<std::string> arguments_for_tasks(const SearchArguments& arguments) {
  const SearchRequest& search = arguments.search;
  const RunRequest& common = search.common;
  std::vector<std::string> words = shared_options(common);
  words.insert(words.begin(), search.scenarios.begin(), search.scenarios.end());
  words.insert(words.begin(), "search");
  for (const std::string& name : search.invented) words.insert(words.end(), {"--invent", name});
  if (common.driver) words.insert(words.end(), {"--driver", *common.driver});
  if (common.driver_command) words.insert(words.end(), {"--driver-cmd", *common.driver_command});
  if (search.field_fraction > 0.0)
    words.insert(words.end(), {"--field", fmt::format("{}", search.field_fraction)});
  words.insert(words.end(), {"--seed", std::to_string(common.seed.value_or(1)), "--runs",
                             std::to_string(search.runs), "--out", arguments.out});
  return words;
}

void check(const SearchRequest& search) {
  if (search.common.is_scripted) throw InputError("--scripted leaves no driver to search");
  for (const std::string& setting : search.common.settings) {
    if (key_of_setting(setting) == "seed")
      throw InputError(quote(setting) + ": a search takes its seed from --seed");
  }
}

/// Leaves the summaries of the runs that did finish, without shrinking. A second interrupt gives
/// that up.
void sum_up_so_far(const SearchPlan& plan, const SearchFolder& folder, const Console& console) {
  InterruptWatch::forget();
  const Survey survey(plan, folder);
  write_summaries(survey, ExhibitWork(survey.kinds, folder).exhibits(), folder);
  console.remark(
      fmt::format("\nStopped after {} of {} runs; {} covers those. The same command goes on.\n",
                  survey.total.runs, plan.runs(), printable(folder.path(kIndexHtml))));
}

ExitCode report_shard(const SearchPlan& plan, const SearchFolder& folder, Shard shard,
                      const Console& console) {
  std::uint64_t runs = 0;
  std::uint64_t finds = 0;
  for (std::uint64_t job = shard.first; job < plan.hunts().size(); job += shard.count) {
    for (const Trial& trial : folder.trials_of(plan.hunts()[job])) {
      ++runs;
      finds += trial.finding.is_find() ? 1U : 0U;
    }
  }
  console.result(
      fmt::format("This shard: {} runs, {} finds. The last shard to finish writes the summary.\n",
                  runs, finds));
  return finds == 0 ? ExitCode::kDone : ExitCode::kFailed;
}

ExitCode merge(const SearchPlan& plan, const SearchFolder& folder, const WorkOptions& where,
               const Console& console) {
  folder.wait_to_merge();
  folder.sweep();
  const Survey survey(plan, folder);
  if (survey.total.runs < plan.runs())
    throw OutputError(located(folder.path("hunts"), 0, "a result has gone; run the search again"));
  const ExhibitWork work(survey.kinds, folder);
  if (!has_every_result(work)) console.remark("Shrinking one find of each kind.\n");
  do_jobs(work, {}, where.limits(), [](std::uint64_t /*made*/) {});
  const std::vector<Exhibit> exhibits = work.exhibits();
  write_summaries(survey, exhibits, folder);
  for (std::size_t i = 0; i < exhibits.size(); ++i) {
    const Group& kind = survey.kinds[i];
    console.result(fmt::format(
        "{:>5}  {}, first in run {}\n       {}\n", kind.count, kind.example.finding.kind,
        kind.first_run,
        printable(exhibits[i].time_s ? folder.path("finds/" + exhibits[i].name + ".json")
                                     : command_to_see(kind, exhibits[i]))));
  }
  const auto plural = [](std::uint64_t count) { return count == 1 ? "" : "s"; };
  console.result(
      fmt::format("{} find{} of {} kind{} in {} run{}, and {} set aside. The report is {}\n",
                  survey.total.finds, plural(survey.total.finds), exhibits.size(),
                  plural(exhibits.size()), survey.total.runs, plural(survey.total.runs),
                  survey.total.set_aside, printable(folder.path(kIndexHtml))));
  return survey.kinds.empty() ? ExitCode::kDone : ExitCode::kFailed;
}

ExitCode search(const SearchArguments& arguments, const Console& console) {
  check(arguments.search);
  Warnings warnings;
  const SearchPlan plan(arguments.search, Library::find(), warnings);
  console.warn(warnings);
  const InterruptWatch interrupts;
  const SearchFolder folder(arguments.out, plan);
  const std::optional<Shard>& shard = arguments.where.shard;
  if (!shard) folder.claim();
  const HuntWork work(plan, folder);
  try {
    do_open_jobs(
        work, folder, arguments.where, arguments_for_tasks(arguments), [&] { folder.withdraw(); },
        console);
    if (shard && !has_every_result(work)) return report_shard(plan, folder, *shard, console);
    return merge(plan, folder, arguments.where, console);
  } catch (const Interrupted&) {
    if (!shard) sum_up_so_far(plan, folder, console);
    throw;
  }
}

}  // namespace

Action define_search(Options& options) {
  const auto arguments = std::make_shared<SearchArguments>();
  SearchRequest& request = arguments->search;
  options.list("scenarios", request.scenarios, "NAME|FILE",
               "Scenarios or OpenSCENARIO distributions to search the ranges of, or maps");
  options.list("--invent", request.invented, "NAME|FILE",
               "A scenario to invent situations in, as is done on a map; repeatable");
  options.number("--runs", request.runs, std::uint64_t{1}, kMostRuns, "N", "How many runs in all");
  options.require("--runs");
  options.text("--out", arguments->out, "DIR",
               "For the results. The same command goes on where it stopped");
  options.require("--out");
  options.number("--seed", request.common.seed, std::uint64_t{0}, UINT64_MAX, "N",
                 "Decides the whole search (default: 1)");
  options.number("--field", request.field_fraction, 0.0, 1.0, "FRACTION",
                 "Makes this fraction of the runs under field conditions");
  add_course(options, request.common);
  options.excludes("--field", "--conditions");
  add_how(options, request.common);
  add_where(options, arguments->where);
  return [arguments](const Console& console) { return search(*arguments, console); };
}

}  // namespace fourway::tools
