#include "tests/support/human_experiments.h"

#include <algorithm>

#include "common/text/words.h"
#include "tests/support/paths.h"
#include "tests/support/street.h"

namespace fourway::test {
namespace {

constexpr double kCarLengthM = 4.6;

/// The rows of a table, without any that has no number in `number_column`.
std::vector<std::vector<double>> read_table(const std::string& name, std::size_t number_column) {
  std::string text = read_file(shared_path("datasets/human/" + name));
  std::replace_if(
      text.begin(), text.end(), [](char letter) { return letter == ',' || letter == '\r'; }, ' ');
  std::vector<std::vector<double>> rows;
  for (const std::string_view line : split(text, '\n')) {
    const std::vector<std::string_view> words = split_words(line);
    if (words.size() <= number_column || !parse_number(words[number_column])) continue;
    std::vector<double>& row = rows.emplace_back();
    for (const std::string_view word : words)
      row.push_back(parse_number(word.substr(word.starts_with('P') ? 1 : 0)).value_or(0.0));
  }
  return rows;
}

sim::Body car_on(const RoadMap& map, LanePosition front, double speed_mps, std::uint32_t id) {
  return {sim::BodyId{id},
          sim::BodyKind::kRobot,
          {map.pose_at(front).advanced(-kCarLengthM / 2.0), kCarLengthM / 2.0, 0.9},
          0.0,
          1.5,
          speed_mps};
}

void follow(const sim::Roads& roads, std::span<const std::vector<double>> rows, Spreads& gaps) {
  enum Column : std::uint8_t { kEpisode, kGap, kFollower, kLeader };
  constexpr std::size_t kSettlingRows = 100;
  sim::CarPlan plan;
  plan.start = {LaneId{}, 20.0};
  plan.speed_mps = sim::Range{29.0, 29.0};
  plan.start_mps = rows.front()[kFollower];
  sim::Traffic traffic(roads, static_cast<std::uint64_t>(rows.front()[kEpisode]));
  traffic.try_add(sim::BodyId{1}, plan, {});
  const sim::Human& human = traffic.humans().at(0);
  const auto nose_m = [&] { return human.path.position_at(human.bumper_m()).along_m; };
  double tail_m = nose_m() + rows.front()[kGap];
  for (std::size_t tick = 0; tick + 2 < 2 * rows.size(); ++tick) {
    const std::vector<double>& row = rows[tick / 2];
    const double leader_mps = mix(row[kLeader], rows[(tick + 1) / 2][kLeader], 0.5);
    tail_m += leader_mps * kTickS;
    traffic.step(static_cast<Tick>(tick),
                 std::array{car_on(roads.map(), {LaneId{}, tail_m + kCarLengthM}, leader_mps, 0)});
    if (tick / 2 < kSettlingRows || tick % 2 == 1) continue;
    gaps.recorded.push_back(row[kGap] / row[kFollower]);
    gaps.simulated.push_back((tail_m - nose_m()) / human.speed_mps);
  }
}

using SpeedsByPerson = std::map<double, std::vector<double>>;

void add_medians(SpeedsByPerson& people, std::vector<double>& medians) {
  for (auto& [person, speeds_mps] : people) {
    std::erase_if(speeds_mps, [](double speed_mps) { return speed_mps <= 0.3; });
    std::sort(speeds_mps.begin(), speeds_mps.end());
    if (speeds_mps.size() >= 5) medians.push_back(percentile(speeds_mps, 50.0));
  }
}

Spreads sorted(Spreads spreads) {
  std::sort(spreads.recorded.begin(), spreads.recorded.end());
  std::sort(spreads.simulated.begin(), spreads.simulated.end());
  return spreads;
}

/// A platoon keeps the driver waiting, and then leaves one gap.
bool accepts(const sim::Roads& roads, const Movement& movement, double headway_s,
             std::uint64_t seed) {
  constexpr double kSpeedMps = 25.0 * kMpsPerMph;
  constexpr std::uint32_t kCars = 10;
  constexpr std::uint32_t kCarsBeforeGap = 8;
  constexpr double kPlatoonHeadwayS = 1.5;
  const RoadMap& map = roads.map();
  sim::CarPlan plan;
  plan.start = node_at(map, movement.from).on_lane;
  plan.start.along_m -= 4.0;
  plan.start_mps = 0.0;
  for (const Leg& leg :
       RouteSearch(map, {}, {}).from_lane(plan.start, id_at(map, movement.to)).value_or(Route{}))
    plan.route.push_back(leg.span);
  sim::Traffic traffic(roads, seed);
  traffic.try_add(sim::BodyId{kCars}, plan, {});
  const LanePosition junction = node_at(map, movement.main_road).on_lane;
  for (Tick tick = 0; to_seconds(tick) < kCarsBeforeGap * kPlatoonHeadwayS + headway_s - 1.0;
       ++tick) {
    std::vector<sim::Body> cars;
    for (std::uint32_t i = 0; i < kCars; ++i) {
      const double due_s =
          (i + 1) * kPlatoonHeadwayS + (i >= kCarsBeforeGap ? headway_s - kPlatoonHeadwayS : 0.0);
      cars.push_back(
          car_on(map, {junction.lane, junction.along_m + (to_seconds(tick) - due_s) * kSpeedMps},
                 kSpeedMps, i));
    }
    traffic.step(tick, cars);
    const std::optional<sim::HoldProgress>& gate = traffic.humans().at(0).gate;
    if (gate && gate->is_committed) return true;
  }
  return false;
}

}  // namespace

double percentile(const std::vector<double>& sorted, double percent) {
  return sorted.at(
      static_cast<std::size_t>(percent / 100.0 * static_cast<double>(sorted.size() - 1)));
}

Spreads time_gaps_s() {
  const RoadMap map = map_of_lanes({{{0.0, 0.0}, {1000.0, 0.0}, {2000.0, 0.0}}});
  const sim::Roads roads(map, {});
  const std::vector<std::vector<double>> rows = read_table("ngsim_i80_following.converted.csv", 1);
  Spreads gaps;
  for (auto first = rows.begin(); first != rows.end();) {
    const auto end =
        std::find_if(first, rows.end(), [&](const auto& row) { return row[0] != (*first)[0]; });
    follow(roads, {first, end}, gaps);
    first = end;
  }
  return sorted(std::move(gaps));
}

Spreads walking_speeds_mps() {
  SpeedsByPerson eth;
  SpeedsByPerson sind;
  SpeedsByPerson ours;
  for (const auto& row : read_table("eth_walking_obsmat.txt", 0))
    eth[row[1]].push_back(norm({row[5], row[7]}));
  for (const auto& row : read_table("sind_changchun_pedestrians.csv", 1))
    sind[row[0]].push_back(norm({row[6], row[7]}));
  Street street(shipped_map("town"), 1);
  street.add_people(450, "2.1.2");
  for (int second = 0; second < 30 && street.run(1.0); ++second) {
    for (const sim::Body& body : street.bodies()) {
      if (body.type == sim::ActorType::kAdult)
        ours[static_cast<double>(index_of(body.id))].push_back(body.speed_mps);
    }
  }
  Spreads speeds;
  add_medians(eth, speeds.recorded);
  add_medians(sind, speeds.recorded);
  add_medians(ours, speeds.simulated);
  return sorted(std::move(speeds));
}

const std::vector<Movement>& movements() {
  static const std::vector<Movement> all{
      {"Left from the main road", 4.1, "3.1.7", "4.1.9", "3.2.7"},
      {"Right from the side road", 6.2, "4.1.5", "3.1.12", "3.1.7"},
      {"Straight across", 6.5, "4.1.5", "4.1.9", "3.1.7"},
      {"Left from the side road", 7.1, "4.1.5", "3.2.12", "3.1.7"}};
  return all;
}

double fraction_accepting(const Movement& movement, double headway_s) {
  constexpr int kDrivers = 40;
  static const RoadMap map = shipped_map("test_track");
  static const sim::Roads roads(map, {});
  int count = 0;
  for (std::uint64_t seed = 1; seed <= kDrivers; ++seed)
    count += accepts(roads, movement, headway_s, seed) ? 1 : 0;
  return static_cast<double>(count) / kDrivers;
}

}  // namespace fourway::test
