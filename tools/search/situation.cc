#include "tools/search/situation.h"

#include <fmt/core.h>

#include "sim/scenario/scenario_writer.h"
#include "tools/search/themes.h"

namespace fourway::tools {
namespace {

constexpr std::size_t kParts = 3;
/// A point begins with the moment and the distance. Each part then has its theme, how far it is
/// from the others, and its genes.
constexpr std::size_t kHeadSize = 2;
constexpr std::size_t kPartSize = 2 + Genes::kCount;
constexpr double kSpreadM = 15.0;
/// A situation is at least so far and so long ahead of our car, and up to this much more.
constexpr double kLeastAheadM = 50.0;
constexpr double kLeastAheadS = 7.0;
constexpr double kMoreAheadM = 40.0;
/// Nothing appears nearer to our car than this, or where any moving car would be in this time.
constexpr double kOutOfReachM = 30.0;
constexpr double kOutOfReachS = 4.0;

/// The first part is never a fault. The others are as likely to be left out as not.
Dimension theme_dimension(std::size_t part) {
  constexpr auto kNames = std::to_array({"first part", "second part", "third part"});
  const std::span<const Theme> themes = all_themes();
  Dimension dimension{kNames[part], part == 0 ? themes.size() - 1 : 2 * themes.size(), false};
  for (std::size_t i = 0; i < dimension.levels; ++i)
    dimension.labels.emplace_back(i < themes.size() ? themes[i].name : "none");
  return dimension;
}

bool is_out_of_reach(const sim::Body& newcomer, const sim::World& world) {
  bool is_free = newcomer.footprint.distance_m(world.bodies().front().centre()) > kOutOfReachM;
  const auto check = [&](const sim::Body& other) {
    is_free = is_free && (other.id == newcomer.id || other.is_apart_from(newcomer) ||
                          axis_gap_m(other.swept_for(kOutOfReachS), newcomer.footprint) > 0.0);
  };
  for (const sim::Body& other : world.bodies()) check(other);
  world.stage().clutter.for_each_near(newcomer.centre(), newcomer.footprint.radius_m(), check);
  return is_free;
}

/// Whether its line keeps clear of all that is fixed.
bool has_free_way(const sim::CarPlan& plan, const sim::World& world) {
  constexpr double kHalfWidthM = 0.4;
  bool is_free = true;
  for (std::size_t i = 1; i < plan.through.size(); ++i) {
    const Vec2 step = plan.through[i] - plan.through[i - 1];
    const Box way{{plan.through[i] - step / 2.0, unit(step)}, norm(step) / 2.0, kHalfWidthM};
    const auto check = [&](const sim::Body& other) {
      is_free = is_free && axis_gap_m(way, other.footprint) > 0.0;
    };
    for (const sim::Body& obstacle : world.obstacles()) check(obstacle);
    world.stage().clutter.for_each_near(way.centre.position, way.radius_m(), check);
  }
  return is_free;
}

/// Plays its first tick, without a driver.
bool can_happen(const Situation& situation, const sim::Scenario& additions) {
  const sim::World& before = situation.before->world();
  sim::World world = before;
  world.extend(situation.scenario);
  world.step();
  std::size_t appeared = 0;
  for (const sim::Body& body : world.bodies()) {
    if (before.find_body(body.id) != nullptr) continue;
    if (!is_out_of_reach(body, world)) return false;
    ++appeared;
  }
  return appeared == additions.obstacles.size() + additions.cars.size() &&
         std::all_of(additions.cars.begin(), additions.cars.end(),
                     [&](const sim::CarPlan& plan) { return has_free_way(plan, world); });
}

}  // namespace

const std::vector<Dimension>& situation_dimensions() {
  static const std::vector<Dimension> kDimensions = [] {
    std::vector<Dimension> all(kHeadSize + kParts * kPartSize);
    for (std::size_t part = 0; part < kParts; ++part)
      all[kHeadSize + part * kPartSize] = theme_dimension(part);
    return all;
  }();
  return kDimensions;
}

std::optional<Situation> invent(const Backdrop& backdrop, const Point& point) {
  Situation situation;
  situation.before = &backdrop.snapshot(level_of(point[0], backdrop.usable_snapshots()));
  const sim::World& world = situation.before->world();
  const RoadMap& map = *world.stage().map;
  const sim::Car& car = world.robot().car;
  const double middle_m = car.odometer_m + std::max(kLeastAheadM, kLeastAheadS * car.forward_mps) +
                          point[1] * kMoreAheadM;
  situation.place = backdrop.at(middle_m).centre.position;
  sim::Scenario additions;
  additions.names = world.scenario().names;
  for (std::size_t first = kHeadSize; first < point.size(); first += kPartSize) {
    const std::size_t level = level_of(point[first], situation_dimensions()[first].levels);
    if (level >= all_themes().size()) continue;
    const Theme& theme = all_themes()[level];
    const Site site{&map, &backdrop, middle_m + mix(-kSpreadM, kSpreadM, point[first + 1]),
                    world.tick() + 1, &additions};
    if (site.step().odometer_m < site.odometer_m ||
        !theme.add(site, Genes(std::span(point).subspan(first + 2, Genes::kCount))))
      return std::nullopt;
    situation.over_at_m = std::max(situation.over_at_m, site.odometer_m + theme.reach_m);
  }
  // It is played as it reads back, so that its file does exactly the same.
  situation.additions = sim::write_additions(map, additions);
  try {
    situation.scenario = std::make_shared<const sim::Scenario>(sim::with_additions(
        world.scenario(), JsonDocument({"situation", situation.additions}).root(), map));
  } catch (const InputError&) {
    return std::nullopt;
  }
  return can_happen(situation, additions) ? std::optional(situation) : std::nullopt;
}

std::vector<std::string> settings_to_add(const std::string& additions, const JsonValue& scenario) {
  const JsonDocument document({"situation", additions});
  JsonObject lists = document.root().peek_object();
  std::vector<std::string> settings;
  for (const std::string& key : lists.unasked_keys()) {
    std::size_t position = scenario.peek_object().items_or_none(key).size();
    if (position == 0) settings.push_back(key + "=[]");
    for (const JsonValue& item : lists.items_or_none(key))
      settings.push_back(fmt::format("{}.{}={}", key, position++, item.to_json()));
  }
  return settings;
}

}  // namespace fourway::tools
