// Other producers' maps, against other programs' answers.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <filesystem>

#include "common/maps/osm/clusters.h"
#include "common/text/words.h"
#include "tests/support/map_files.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

using Row = std::vector<std::string_view>;

/// Without its heading. The rows point into `table`.
std::vector<Row> rows_of(const std::string& table, char separator) {
  std::vector<Row> rows;
  for (const std::string_view line : split(table, '\n')) {
    if (!line.empty()) rows.push_back(split(line, separator));
  }
  rows.erase(rows.begin());
  return rows;
}

double number(std::string_view text) { return parse_number(trim(text)).value_or(kInfinity); }

/// Between two rows of `check --lanes` and an expected one, whose columns are the same up to z.
double miss_m(const Row& before, const Row& after, const Row& expected) {
  const double share =
      (number(expected[2]) - number(before[2])) / (number(after[2]) - number(before[2]));
  double sum_m2 = 0.0;
  for (std::size_t axis = 3; axis < 6; ++axis)
    sum_m2 +=
        square(mix(number(before[axis]), number(after[axis]), share) - number(expected[axis]));
  return std::sqrt(sum_m2);
}

double worst_miss_m(const std::string& ours, const std::string& theirs) {
  std::map<std::pair<std::string_view, std::string_view>, std::vector<Row>> lanes;
  for (const Row& row : rows_of(ours, ',')) lanes[{row[0], row[1]}].push_back(row);
  double worst_m = 0.0;
  for (const Row& expected : rows_of(theirs, ',')) {
    if (expected[8] != "driving" && expected[8] != "bidirectional" &&
        !lanes.contains({expected[0], expected[1]}))
      continue;
    const std::vector<Row>& lane = lanes[{expected[0], expected[1]}];
    const auto after = std::partition_point(lane.begin(), lane.end(), [&](const Row& row) {
      return number(row[2]) < number(expected[2]);
    });
    const bool is_traced = after != lane.begin() && after != lane.end() &&
                           number((*after)[2]) - number((*(after - 1))[2]) < 0.5;
    if (is_traced) {
      worst_m = std::max(worst_m, miss_m(*(after - 1), *after, expected));
    } else if (expected[8] == "driving") {
      return kInfinity;
    }
  }
  return worst_m;
}

TEST(PublicMaps, EveryOpenDriveFileLoadsWithItsLanesWithinTwoCentimetres) {
  SKIP_WITHOUT_SHARED();
  const std::string summary = read_file(shared_path("formats/expected/opendrive/summary.tsv"));
  double worst_m = 0.0;
  for (const Row& row : rows_of(summary, '\t')) {
    const SourceFile source = read_map_file(shared_path(fmt::format("formats/{}", row[0])));
    EXPECT_GT(read_whole_map(source).map.lanes.size(), 0U) << row[0];
    const double its_m = worst_miss_m(
        lane_table(source), read_file(shared_path(fmt::format("formats/expected/{}", row[1]))));
    EXPECT_LT(its_m, 0.02) << row[0];
    worst_m = std::max(worst_m, its_m);
  }
  fmt::print("The worst of {} maps is {:.1f} mm off\n", rows_of(summary, '\t').size(),
             1e3 * worst_m);
}

/// A way's id, which is negative against its direction, and a node that it comes to.
using Arrival = std::pair<std::int64_t, std::int64_t>;
struct Successors : std::map<Arrival, std::set<std::int64_t>> {
  /// The nodes that we join with others into one junction.
  std::set<std::int64_t> merged;
};

Successors our_successors(const SourceFile& source) {
  Defects defects(source.name);
  const osm::Extract extract = osm::read(source, defects);
  const osm::Streets streets = find_streets(extract, defects);
  const osm::Clusters clusters =
      find_clusters(streets, osm::Restrictions(extract, streets, defects), defects);
  const auto arrival = [&](const osm::Step& step) {
    return Arrival{(step.is_along_way ? 1 : -1) * step.road->way->id,
                   streets.vertices[step.to].node->id};
  };
  Successors next;
  for (const osm::Street& street : streets.all) {
    for (std::size_t i = 0; street.lanes() > 0 && i < street.steps.size(); ++i) {
      std::set<std::int64_t>& ways = next[arrival(street.steps[i])];
      if (i + 1 < street.steps.size()) ways.insert(arrival(street.steps[i + 1]).first);
    }
  }
  for (std::size_t i = 0; i < streets.all.size(); ++i) {
    if (const auto id = static_cast<osm::StreetId>(i); clusters.is_inside(id))
      next.merged.insert(streets.vertices[streets.all[id].end()].node->id);
  }
  for (const std::vector<osm::Movement>& movements : clusters.movements) {
    for (const osm::Movement& movement : movements) {
      for (std::size_t i = 1; i < movement.size(); ++i)
        next[arrival(streets.all[movement[i - 1]].steps.back())].insert(
            arrival(streets.all[movement[i]].steps.front()).first);
    }
  }
  return next;
}

std::int64_t way_of(std::string_view edge) {
  return parse_integer(edge.substr(0, edge.find_first_of("#:"))).value_or(0);
}

/// Empty if the two agree on an edge: that it is there, whether it is one-way, and what may follow.
std::string difference_at(const Row& edge, const Successors& ours,
                          const std::set<std::int64_t>& their_ways) {
  const std::int64_t way = way_of(edge[0]);
  const auto has_way = [&](std::int64_t id) {
    const auto first = ours.lower_bound({id, std::numeric_limits<std::int64_t>::min()});
    return first != ours.end() && first->first.first == id;
  };
  const auto found = ours.find({way, way_of(edge[2])});
  if (found == ours.end()) return "is not a road of ours";
  if (has_way(-way) != their_ways.contains(-way)) return "is one-way for only one of us";
  std::set<std::int64_t> theirs;
  for (const std::string_view next : split_words(edge[8])) theirs.insert(way_of(next));
  std::string difference;
  for (const std::int64_t next : theirs) {
    if (!found->second.contains(next))
      difference += fmt::format(" lacks {} {}", has_way(next) ? "the turn to" : "the road", next);
  }
  for (const std::int64_t next : found->second) {
    if (!theirs.contains(next))
      difference +=
          fmt::format(" adds {} {}", their_ways.contains(next) ? "the turn to" : "the road", next);
  }
  if (!difference.empty() && ours.merged.contains(way_of(edge[2])))
    difference += ", inside a merged junction";
  return difference;
}

TEST(PublicMaps, OpenStreetMapsOneWaysAndTurnsAreNetconverts) {
  SKIP_WITHOUT_SHARED();
  double edges = 0.0;
  double agreed = 0.0;
  for (const std::string& path : files_under(shared_path("formats/osm"), "")) {
    const std::string file = std::filesystem::path(path).filename();
    const std::string name = file.substr(0, file.find(".osm"));
    if (name == file) continue;
    const SourceFile source = read_map_file(path);
    const bool keeps_left =
        name.starts_with("au") || name.starts_with("uk") || name.starts_with("vi");
    EXPECT_EQ(read_whole_map(source).map.drive_on, keeps_left ? Side::kLeft : Side::kRight) << name;
    const Successors ours = our_successors(source);
    const std::string table = read_file(shared_path("formats/expected/osm/" + name + ".edges.csv"));
    std::set<std::int64_t> their_ways;
    for (const Row& edge : rows_of(table, ',')) their_ways.insert(way_of(edge[0]));
    for (const Row& edge : rows_of(table, ',')) {
      const std::string difference = difference_at(edge, ours, their_ways);
      ++edges;
      agreed += difference.empty() ? 1.0 : 0.0;
      if (!difference.empty()) fmt::print("{} {}: {}\n", name, edge[0], trim(difference));
    }
  }
  fmt::print("{} of {} edges agree\n", agreed, edges);
  EXPECT_GT(agreed, 0.95 * edges);
}

}  // namespace
}  // namespace fourway::test
