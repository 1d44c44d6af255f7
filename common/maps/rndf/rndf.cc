#include "common/maps/rndf/rndf.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "common/maps/rndf/record_reader.h"
#include "common/maps/rndf/stray_waypoints.h"
#include "common/math/polygon.h"
#include "common/text/words.h"

namespace fourway {
namespace {

constexpr double kWidestFt = 200.0;
/// No car fits, so the number is most likely in metres.
constexpr double kTooNarrowM = 6.0 * kMetresPerFoot;
constexpr auto kLengthUnits = std::to_array<Unit>({{"feet", kMetresPerFoot},
                                                   {"ft", kMetresPerFoot},
                                                   {"foot", kMetresPerFoot},
                                                   {"'", kMetresPerFoot},
                                                   {"m", 1.0},
                                                   {"metre", 1.0},
                                                   {"metres", 1.0},
                                                   {"meter", 1.0},
                                                   {"meters", 1.0},
                                                   {"cm", 0.01}});
constexpr std::size_t kMostPerimeterPoints = 5000;

const std::vector<std::string>& keywords() {
  static const std::vector<std::string> all = [] {
    const std::vector<std::string_view> words = split_words(
        "rndf_name num_segments num_zones format_version creation_date end_file segment num_lanes "
        "segment_name end_segment lane num_waypoints lane_width left_boundary right_boundary "
        "checkpoint stop exit end_lane zone num_spots zone_name end_zone perimeter "
        "num_perimeterpoints end_perimeter spot spot_width end_spot");
    return std::vector<std::string>(words.begin(), words.end());
  }();
  return all;
}

/// Keywords that Stanford's and MIT's tools add.
constexpr std::array<std::string_view, 7> kExtensions{
    "num_intersections", "num_crosswalks", "speed_limit", "lane_type", "cross",
    "crosswalk",         "num_obstacles"};

class RndfReader {
 public:
  RndfReader(const SourceFile& source, Warnings& warnings) : records_(source, warnings) {
    rndf_.file = source.name;
  }

  Rndf read() && {
    bool has_end = false;
    while (!has_end && !records_.at_end()) {
      const Record& record = records_.take();
      has_end = record.keyword == "end_file";
      if (!has_end) read_top_level(record);
    }
    if (rndf_.segments.empty()) records_.fail(0, "has no segment, so it is not an RNDF");
    if (!has_end) records_.warn(0, "has no end_file; is it cut short?");
    if (!records_.at_end()) records_.warn(records_.peek().line, "skipping all after end_file");
    records_.compare_count(segment_count_, rndf_.segments.size());
    records_.compare_count(zone_count_, rndf_.zones.size());
    return std::move(rndf_);
  }

 private:
  void read_top_level(const Record& record) {
    const std::string& keyword = record.keyword;
    if (keyword == "rndf_name") {
      rndf_.name = record.rest();
    } else if (keyword == "num_segments") {
      segment_count_ = records_.declared_count(record);
    } else if (keyword == "num_zones") {
      zone_count_ = records_.declared_count(record);
    } else if (keyword == "segment") {
      read_segment(record);
    } else if (keyword == "zone") {
      read_zone(record);
    } else if (keyword == "mdf_name") {
      records_.fail(record.line, "this is a mission (MDF), where a map (RNDF) is needed");
    } else if (keyword != "format_version" && keyword != "creation_date") {
      skip(record, "outside a segment or zone");
    }
  }

  void read_segment(const Record& start) {
    Rndf::Segment segment{new_area(start), {}};
    std::optional<DeclaredCount> lane_count;
    while (const Record* record = next_in(start)) {
      if (record->keyword == "num_lanes") {
        lane_count = records_.declared_count(*record);
      } else if (record->keyword == "lane") {
        segment.lanes.push_back(read_run(*record, segment.id));
        inspect_lane(*record, segment.lanes.back());
      } else if (record->keyword != "segment_name") {
        skip(*record, inside(start));
      }
    }
    if (segment.lanes.empty()) records_.fail(start.line, "this segment has no lane");
    if (!lane_count) records_.warn(start.line, "this segment has no num_lanes");
    records_.compare_count(lane_count, segment.lanes.size());
    rndf_.segments.push_back(std::move(segment));
  }

  void read_zone(const Record& start) {
    Rndf::Zone zone{new_area(start), {}, {}};
    std::optional<DeclaredCount> spot_count;
    while (const Record* record = next_in(start)) {
      if (record->keyword == "num_spots") {
        spot_count = records_.declared_count(*record);
      } else if (record->keyword == "perimeter") {
        zone.perimeter = read_run(*record, zone.id);
        inspect_perimeter(*record, zone.perimeter);
      } else if (record->keyword == "spot") {
        zone.spots.push_back(read_run(*record, zone.id));
        if (zone.spots.back().waypoints.size() != 2) {
          records_.fail(record->line, "a spot needs exactly two points");
        }
      } else if (record->keyword != "zone_name") {
        skip(*record, inside(start));
      }
    }
    if (zone.perimeter.waypoints.empty()) records_.fail(start.line, "this zone has no perimeter");
    records_.compare_count(spot_count, zone.spots.size());
    rndf_.zones.push_back(std::move(zone));
  }

  void inspect_lane(const Record& start, const Rndf::Run& lane) {
    const std::vector<Rndf::Waypoint>& points = lane.waypoints;
    if (points.size() == 1)
      records_.warn(start.line, "this lane has one point, so only its exits give it a direction");
    for (std::size_t i = 1; i < points.size(); ++i) {
      if (points[i].place.lat_deg == points[i - 1].place.lat_deg &&
          points[i].place.lon_deg == points[i - 1].place.lon_deg)
        records_.warn(points[i].line,
                      fmt::format("waypoint {} is in the same place as the one before",
                                  to_string(points[i].id)));
    }
  }

  void inspect_perimeter(const Record& start, const Rndf::Run& perimeter) {
    const std::size_t count = perimeter.waypoints.size();
    if (count < 3 || count > kMostPerimeterPoints) {
      records_.fail(start.line, fmt::format("a perimeter needs 3 to {} points; this one has {}",
                                            kMostPerimeterPoints, count));
    }
    const Projection projection(perimeter.waypoints.front().place);
    Polygon outline;
    for (const Rndf::Waypoint& point : perimeter.waypoints) {
      outline.push_back(projection.to_plane(point.place));
    }
    if (crosses_itself(outline)) records_.warn(start.line, "this perimeter crosses itself");
  }

  Rndf::Run read_run(const Record& start, AreaId area) {
    Rndf::Run run;
    run.number = new_run_number(start, area);
    const WaypointId owner{area, run.number, 0};
    std::optional<DeclaredCount> point_count;
    while (const Record* record = next_in(start)) {
      const std::string& keyword = record->keyword;
      if (record->starts_with_number()) {
        read_waypoint(*record, owner, run);
      } else if (keyword == "num_waypoints" || keyword == "num_perimeterpoints") {
        point_count = records_.declared_count(*record);
      } else if (keyword == "lane_width" || keyword == "spot_width") {
        run.width_m = width_m(*record);
      } else if (keyword == "left_boundary") {
        run.left_marking = marking(*record);
      } else if (keyword == "right_boundary") {
        run.right_marking = marking(*record);
      } else if (keyword == "exit" || keyword == "stop" || keyword == "checkpoint") {
        read_annotation(*record, owner);
      } else {
        skip(*record, inside(start));
      }
    }
    if (run.waypoints.empty()) records_.fail(start.line, "this " + start.keyword + " has no point");
    records_.compare_count(point_count, run.waypoints.size());
    for (const auto& [line, message] : find_stray_waypoints(run, start.keyword == "perimeter"))
      records_.warn(line, message);
    return run;
  }

  std::optional<double> width_m(const Record& record) {
    const double width_m = records_.quantities(record, {"width"}, kLengthUnits, kWidestFt).front();
    if (width_m == 0.0) return std::nullopt;
    if (width_m < kTooNarrowM) {
      records_.warn(record.line,
                    fmt::format("{:.2f} m is too narrow for a car; widths are in feet, "
                                "unless 'm' follows the number",
                                width_m));
    }
    return width_m;
  }

  void read_waypoint(const Record& record, const WaypointId& owner, Rndf::Run& run) {
    const WaypointId id = waypoint_id(record, record.keyword);
    if (id.area != owner.area || id.lane != owner.lane) {
      records_.fail(record.line, fmt::format("waypoint {} is listed under {}.{}", to_string(id),
                                             static_cast<int>(owner.area), owner.lane));
    }
    if (!seen_waypoints_.insert(id).second) {
      records_.fail(record.line, fmt::format("waypoint {} is defined twice", to_string(id)));
    }
    const int expected = run.waypoints.empty() ? 1 : run.waypoints.back().id.point + 1;
    if (id.point != expected) {
      records_.warn(record.line, fmt::format("waypoint {} stands where number {} was expected",
                                             to_string(id), expected));
    }
    if (record.fields.size() > 2 && parse_integer(record.fields[0]))
      records_.fail(record.line, "expected a latitude and a longitude; use a decimal point");
    const double lat_deg = records_.number(record, 0, "latitude", -90.0, 90.0);
    const double lon_deg = records_.number(record, 1, "longitude", -180.0, 180.0);
    run.waypoints.push_back({id, {lat_deg, lon_deg}, record.line});
  }

  void read_annotation(const Record& record, const WaypointId& owner) {
    const WaypointId at = waypoint_id(record, records_.field(record, 0, "waypoint"));
    if (at.area != owner.area || at.lane != owner.lane) {
      records_.warn(record.line,
                    fmt::format("{} {} is listed under {}.{}; going by its id", record.keyword,
                                to_string(at), static_cast<int>(owner.area), owner.lane));
    }
    if (record.keyword == "stop") {
      rndf_.stops.push_back({at, record.line});
    } else if (record.keyword == "exit") {
      const WaypointId to = waypoint_id(record, records_.field(record, 1, "target"));
      rndf_.exits.push_back({at, to, record.line});
    } else {
      const int number =
          records_.whole_number(record, records_.field(record, 1, "number"), "checkpoint number");
      rndf_.checkpoints.push_back({at, CheckpointId{number}, record.line});
    }
  }

  Marking marking(const Record& record) {
    const std::vector<std::string> names{"double_yellow", "solid_yellow", "solid_white",
                                         "broken_white"};
    const std::string name = to_lower(records_.field(record, 0, "marking"));
    const auto found = std::find(names.begin(), names.end(), name);
    if (found != names.end()) return static_cast<Marking>(1 + (found - names.begin()));
    records_.warn(record.line, fmt::format("skipping unknown marking {}; {}", quote(name),
                                           suggest(name, names)));
    return Marking::kUnstated;
  }

  [[nodiscard]] WaypointId waypoint_id(const Record& record, std::string_view text) const {
    if (const std::optional<WaypointId> id = parse_waypoint_id(text)) return *id;
    records_.fail(record.line, fmt::format("{} is not a waypoint id such as 1.2.3", quote(text)));
  }

  AreaId new_area(const Record& start) {
    const int number = records_.whole_number(start, records_.field(start, 0, "number"), "number");
    if (!seen_areas_.insert(AreaId{number}).second) {
      records_.fail(start.line, fmt::format("segment or zone {} is defined twice", number));
    }
    return AreaId{number};
  }

  int new_run_number(const Record& start, AreaId area) {
    const std::string& text = records_.field(start, 0, "id");
    const std::optional<WaypointId> id = parse_waypoint_id(text + ".0");
    if (!id || id->area != area || (start.keyword == "perimeter") != (id->lane == 0)) {
      records_.fail(start.line,
                    fmt::format("{} id {} should look like {}.{}", start.keyword, quote(text),
                                static_cast<int>(area), start.keyword == "perimeter" ? 0 : 1));
    }
    if (!seen_runs_.insert(*id).second) {
      records_.fail(start.line, fmt::format("{} {} is defined twice", start.keyword, text));
    }
    return id->lane;
  }

  /// The next record of the block, or null once its end has been taken.
  const Record* next_in(const Record& start) {
    const Record& record = records_.take_within(start);
    return record.keyword == "end_" + start.keyword ? nullptr : &record;
  }

  static std::string inside(const Record& start) {
    return fmt::format("in the {0} that starts on line {1}; is end_{0} missing?", start.keyword,
                       start.line);
  }

  void skip(const Record& record, std::string_view place) {
    if (std::find(kExtensions.begin(), kExtensions.end(), record.keyword) == kExtensions.end()) {
      records_.skip_unknown(record, keywords(), place);
      return;
    }
    records_.warn(record.line, fmt::format("skipping the extension '{}'", record.keyword));
    if (record.keyword == "crosswalk") {
      while (next_in(record) != nullptr) continue;
    } else if (record.keyword == "num_obstacles") {
      while (!records_.at_end() && records_.peek().keyword != "end_file") records_.take();
    }
  }

  RecordReader records_;
  Rndf rndf_;
  std::optional<DeclaredCount> segment_count_;
  std::optional<DeclaredCount> zone_count_;
  std::set<AreaId> seen_areas_;
  std::set<WaypointId> seen_runs_;
  std::set<WaypointId> seen_waypoints_;
};

}  // namespace

std::vector<Rndf::Waypoint> Rndf::waypoints() const {
  std::vector<Waypoint> all;
  const auto add = [&](const Run& run) {
    all.insert(all.end(), run.waypoints.begin(), run.waypoints.end());
  };
  for (const Segment& segment : segments) {
    for (const Run& lane : segment.lanes) add(lane);
  }
  for (const Zone& zone : zones) {
    add(zone.perimeter);
    for (const Run& spot : zone.spots) add(spot);
  }
  return all;
}

Rndf read_rndf(const SourceFile& source, Warnings& warnings) {
  return RndfReader(source, warnings).read();
}

}  // namespace fourway
