#include "common/maps/opendrive/opendrive.h"

#include <fmt/core.h>

#include <array>
#include <set>

#include "common/maps/opendrive/geo_reference.h"
#include "common/maps/opendrive/objects.h"
#include "common/maps/opendrive/signals.h"
#include "common/text/words.h"
#include "common/text/xml_reader.h"

namespace fourway::opendrive {
namespace {

constexpr double kLongestRoadM = 100e3;
constexpr double kShortestGeometryM = 1e-6;
constexpr double kRoundingM = 1e-3;
constexpr double kLengthToleranceM = 0.1;
constexpr std::size_t kMostLanesOnASide = 32;
/// The speed that Germany advises where it sets no limit.
constexpr double kNoLimitMps = 130.0 * kMpsPerKph;

constexpr std::array<std::string_view, 10> kLaneTypesForCars{
    "driving",        "entry",    "exit",     "onramp",  "offramp",
    "connectingramp", "sliplane", "mwyentry", "mwyexit", "bidirectional"};

std::optional<End> read_contact(const XmlElement& element) {
  const std::string_view word = element.text("contactPoint");
  if (word == "start") return End::kStart;
  if (word == "end") return End::kEnd;
  return std::nullopt;
}

std::optional<RoadLink> read_link(const XmlElement& road, std::string_view path) {
  const std::optional<XmlElement> link = road.first(path);
  if (!link || link->text("elementId").empty()) return std::nullopt;
  return RoadLink{std::string(link->text("elementId")), link->text("elementType") == "junction",
                  read_contact(*link), link->line()};
}

std::optional<double> read_limit_mps(const XmlElement& speed) {
  const std::string_view most = speed.text("max");
  if (most == "no limit") return kNoLimitMps;
  if (most.empty() || most == "undefined" || speed.number("max") <= 0.0) return std::nullopt;
  const std::string unit = to_lower(speed.text("unit"));
  if (unit.empty() || unit == "m/s") return speed.number("max");
  if (unit == "km/h") return speed.number("max") * kMpsPerKph;
  if (unit == "mph") return speed.number("max") * kMpsPerMph;
  speed.fail(fmt::format("unit is {}, not m/s, km/h or mph", quote(unit)));
}

std::optional<double> limit_of_type_mps(const XmlElement& type) {
  constexpr std::array<std::pair<std::string_view, double>, 4> kUsualKph{
      {{"motorway", 100.0}, {"rural", 80.0}, {"townExpressway", 70.0}, {"lowSpeed", 30.0}}};
  if (const std::optional<XmlElement> speed = type.first("speed")) {
    if (const std::optional<double> limit_mps = read_limit_mps(*speed)) return limit_mps;
  }
  for (const auto& [name, kph] : kUsualKph) {
    if (type.text("type") == name) return kph * kMpsPerKph;
  }
  return std::nullopt;
}

Marking read_marking(const XmlElement& mark) {
  const std::string_view type = mark.text("type");
  const bool is_yellow = mark.text("color") == "yellow";
  if (type == "solid solid" && is_yellow) return Marking::kDoubleYellow;
  if (type.find("solid") != std::string_view::npos)
    return is_yellow ? Marking::kSolidYellow : Marking::kSolidWhite;
  return type.starts_with("broken") ? Marking::kBrokenWhite : Marking::kUnstated;
}

Travel read_travel(const XmlElement& lane) {
  const std::string_view direction = lane.text("direction");
  if (direction == "both" || lane.text("type") == "bidirectional") return Travel::kBoth;
  if (direction == "reversed") return Travel::kReversed;
  // This is how RoadRunner says it in versions that have no word for it.
  if (const auto own = lane.first("userData/vectorLane"); own && direction.empty()) {
    if (own->text("travelDir") == "forward") return Travel::kForward;
    if (own->text("travelDir") == "backward") return Travel::kBackward;
  }
  return Travel::kStandard;
}

Cubic read_cubic(const XmlElement& element, const std::array<const char*, 4>& names) {
  return {element.number_or(names[0], 0.0), element.number_or(names[1], 0.0),
          element.number_or(names[2], 0.0), element.number_or(names[3], 0.0)};
}

Geometry read_geometry(const XmlElement& element) {
  const double length_m = element.number("length");
  if (length_m > kLongestRoadM) element.fail("is longer than the limit of 100 km");
  const Pose start{{element.number("x"), element.number("y")}, direction_of(element.number("hdg"))};
  if (element.first("line") || length_m < kShortestGeometryM)
    return Geometry::spiral(start, std::max(length_m, kShortestGeometryM), 0.0, 0.0);
  if (const auto arc = element.first("arc"))
    return Geometry::spiral(start, length_m, arc->number("curvature"), arc->number("curvature"));
  if (const auto spiral = element.first("spiral")) {
    const double first_per_m = spiral->number("curvStart");
    return Geometry::spiral(start, length_m, first_per_m, spiral->number("curvEnd"));
  }
  if (const auto poly = element.first("poly3"))
    return Geometry::cubic(start, length_m, {0.0, 1.0}, read_cubic(*poly, {"a", "b", "c", "d"}),
                           std::nullopt);
  const auto poly = element.first("paramPoly3");
  if (!poly) element.fail("has no line, arc, spiral, poly3 or paramPoly3");
  const Cubic u = read_cubic(*poly, {"aU", "bU", "cU", "dU"});
  return Geometry::cubic(start, length_m, u, read_cubic(*poly, {"aV", "bV", "cV", "dV"}),
                         to_lower(poly->text("pRange")) == "arclength" ? length_m : 1.0);
}

/// `key` gives each one's s from `base_m`.
template <typename Read>
auto read_records(const std::vector<XmlElement>& elements, const char* key, double base_m,
                  Read read_value) {
  Records<decltype(read_value(elements.front()))> records;
  records.reserve(elements.size());
  for (const XmlElement& element : elements) {
    double s_m = base_m + element.number_or(key, 0.0);
    // Of two at one place the later holds, even if rounding has put it first.
    if (!records.empty() && s_m > records.back().s_m - kRoundingM)
      s_m = std::max(s_m, records.back().s_m);
    records.push_back({s_m, read_value(element)});
  }
  std::stable_sort(records.begin(), records.end(),
                   [](const auto& a, const auto& b) { return a.s_m < b.s_m; });
  return records;
}

std::vector<int> read_ids(const std::vector<XmlElement>& links) {
  std::vector<int> ids;
  for (const XmlElement& link : links) {
    if (!link.text("id").empty()) ids.push_back(link.integer("id"));
  }
  return ids;
}

/// For a section that gives only its other side. The lanes go on, and take their links with them.
std::vector<Lane> carried_on(std::vector<Lane>& before) {
  std::vector<Lane> lanes = before;
  for (Lane& lane : lanes) lane.predecessors = {lane.id};
  for (Lane& lane : before) lane.successors.clear();
  return lanes;
}

class RoadReader {
 public:
  RoadReader(const XmlElement& element, Defects& defects)
      : element_(element),
        defects_(&defects),
        name_("road " + quote(element.required_text("id"))) {}

  /// Nothing if it has no shape or no lanes.
  std::optional<Road> read() {
    Road road;
    road.id = element_.text("id");
    road.line = element_.line();
    road.junction = element_.text("junction") == "-1" ? "" : element_.text("junction");
    if (const std::string_view rule = element_.text("rule"); rule == "LHT" || rule == "RHT")
      road.drive_on = rule == "LHT" ? Side::kLeft : Side::kRight;
    road.predecessor = read_link(element_, "link/predecessor");
    road.successor = read_link(element_, "link/successor");
    read_plan(road);
    read_sections(road);
    if (road.plan.empty() || road.sections.empty()) {
      defects_->note(road.line, name_, "has no length or no lanes, and is left out");
      return std::nullopt;
    }
    road.heights_m = read_profile(element_.all("elevationProfile/elevation"), "s", 0.0);
    road.rolls_rad = read_profile(element_.all("lateralProfile/superelevation"), "s", 0.0);
    road.offsets_m = read_profile(element_.all("lanes/laneOffset"), "s", 0.0);
    road.limits_mps = read_records(element_.all("type"), "s", 0.0, limit_of_type_mps);
    return road;
  }

 private:
  Records<Cubic> read_profile(std::vector<XmlElement> elements, const char* key, double base_m) {
    constexpr std::array kNames{"a", "b", "c", "d"};
    std::erase_if(elements, [&](const XmlElement& element) {
      const bool is_void = std::any_of(kNames.begin(), kNames.end(), [&](const char* name) {
        return to_lower(element.text(name)).ends_with("nan");
      });
      if (is_void)
        defects_->note(element.line(), name_, "has a record of 'nan', which is left out");
      return is_void;
    });
    return read_records(elements, key, base_m,
                        [&](const XmlElement& element) { return read_cubic(element, kNames); });
  }

  void read_plan(Road& road) {
    std::vector<XmlElement> elements = element_.all("planView/geometry");
    // A road of no length still links its neighbours.
    const bool has_several = elements.size() > 1;
    std::erase_if(elements, [&](const XmlElement& element) {
      if (element.number("length") < 0.0) element.fail("has a length under 0");
      return has_several && element.number("length") < kShortestGeometryM;
    });
    road.plan = read_records(elements, "s", 0.0, read_geometry);
    if (road.plan.empty()) return;
    const double planned_m = road.plan.back().s_m + road.plan.back().value.length_m();
    road.length_m = element_.number_or("length", planned_m);
    if (road.length_m < 0.0) element_.fail("has a length under 0");
    if (road.length_m > kLongestRoadM) element_.fail("is longer than the limit of 100 km");
    if (std::abs(road.length_m - planned_m) > kLengthToleranceM)
      defects_->note(road.line, name_, "has a length that is not that of its geometries");
  }

  Lane read_lane(const XmlElement& element, double from_m) {
    Lane lane;
    lane.id = element.integer("id");
    lane.line = element.line();
    lane.is_for_cars = std::count(kLaneTypesForCars.begin(), kLaneTypesForCars.end(),
                                  to_lower(element.text("type"))) > 0;
    lane.is_spare = element.text("type") == "none";
    lane.is_sidewalk = element.text("type") == "sidewalk" || element.text("type") == "walking";
    lane.travel = read_travel(element);
    lane.widths_m = read_profile(element.all("width"), "sOffset", from_m);
    lane.borders_m = read_profile(element.all("border"), "sOffset", from_m);
    lane.markings = read_records(element.all("roadMark"), "sOffset", from_m, read_marking);
    lane.limits_mps = read_records(element.all("speed"), "sOffset", from_m, read_limit_mps);
    lane.predecessors = read_ids(element.all("link/predecessor"));
    lane.successors = read_ids(element.all("link/successor"));
    return lane;
  }

  std::vector<Lane> read_side(const XmlElement& section, Side side, double from_m) {
    std::vector<Lane> lanes;
    for (const XmlElement& element :
         section.all(side == Side::kLeft ? "left/lane" : "right/lane")) {
      if (lanes.size() == kMostLanesOnASide)
        element.fail(fmt::format("is over the limit of {} on one side", kMostLanesOnASide));
      Lane lane = read_lane(element, from_m);
      if (leftward_sign(side) * lane.id <= 0.0)
        element.fail(
            fmt::format("{} is on the wrong side: ids over 0 belong in <left>, and those "
                        "under 0 in <right>",
                        lane.id));
      const auto place = std::find_if(lanes.begin(), lanes.end(), [&](const Lane& other) {
        return std::abs(other.id) >= std::abs(lane.id);
      });
      if (place != lanes.end() && place->id == lane.id)
        element.fail(fmt::format("{} is in its section twice", lane.id));
      lanes.insert(place, std::move(lane));
    }
    return lanes;
  }

  void read_sections(Road& road) {
    for (const XmlElement& element : element_.all("lanes/laneSection")) {
      const double s_m = element.number("s");
      Section section{
          std::clamp(s_m, 0.0, road.length_m), road.length_m, read_side(element, Side::kLeft, s_m),
          read_side(element, Side::kRight, s_m),
          read_records(element.all("center/lane/roadMark"), "sOffset", s_m, read_marking)};
      if (!road.sections.empty()) {
        Section& before = road.sections.back();
        if (section.from_m < before.from_m) element.fail("starts before the one before it");
        before.to_m = section.from_m;
        if (element.text("singleSide") == "true") {
          if (section.left.empty()) section.left = carried_on(before.left);
          if (section.right.empty()) section.right = carried_on(before.right);
        }
      }
      road.sections.push_back(std::move(section));
    }
  }

  XmlElement element_;
  Defects* defects_;
  std::string name_;
};

Junction read_junction(const XmlElement& element) {
  Junction junction{std::string(element.required_text("id")), {}, {}};
  for (const XmlElement& one : element.all("connection")) {
    const std::string_view linked = one.text("linkedRoad");
    Connection connection{one.line(),
                          std::string(one.text("incomingRoad")),
                          std::string(linked.empty() ? one.text("connectingRoad") : linked),
                          read_contact(one),
                          {}};
    for (const XmlElement& link : one.all("laneLink")) {
      const int from = link.integer("from");
      connection.lanes.emplace_back(from, link.integer("to"));
    }
    junction.connections.push_back(std::move(connection));
  }
  for (const XmlElement& priority : element.all("priority"))
    junction.minor_roads.emplace_back(priority.text("low"));
  return junction;
}

std::optional<Projection> read_projection(const XmlElement& root, const Document& document,
                                          Defects& defects) {
  const std::optional<XmlElement> reference = root.first("header/geoReference");
  if (!reference || trim(reference->content()).empty()) return std::nullopt;
  Pose offset;
  if (const std::optional<XmlElement> given = root.first("header/offset")) {
    offset.position = {given->number_or("x", 0.0), given->number_or("y", 0.0)};
    offset.direction = direction_of(given->number_or("hdg", 0.0));
  }
  Bounds bounds;
  for (const Road& road : document.roads) bounds.add(road.plan.front().value.pose_at(0.0).position);
  std::optional<Projection> projection =
      projection_of(reference->content(), offset, bounds.centre());
  if (!projection)
    defects.note(reference->line(), "<geoReference>",
                 "is no UTM or transverse Mercator grid that holds the roads, and is left out");
  return projection;
}

}  // namespace

Document read(const SourceFile& source, Defects& defects) {
  const XmlDocument xml(source);
  const XmlElement root = xml.root();
  Document document;
  if (const auto header = root.first("header")) document.name = header->text("name");
  const SignalReader signals(root);
  document.signal_count = root.all("road/signals/signal").size();
  ObjectReader objects;
  std::set<std::string_view> ids;
  for (const XmlElement& element : root.all("road")) {
    if (!ids.insert(element.required_text("id")).second)
      element.fail(fmt::format("{} has the id of another", quote(element.text("id"))));
    if (std::optional<Road> road = RoadReader(element, defects).read()) {
      road->signals = signals.signals_of(element, defects);
      objects.read(element, *road, defects);
      document.roads.push_back(*std::move(road));
    }
  }
  for (const XmlElement& element : root.all("junction"))
    document.junctions.push_back(read_junction(element));
  if (document.roads.empty()) root.fail("has no roads");
  document.features = objects.take();
  document.projection = read_projection(root, document, defects);
  return document;
}

}  // namespace fourway::opendrive
