#include "common/maps/opendrive/network_builder.h"

#include <functional>
#include <map>
#include <set>

#include "common/maps/opendrive/lane_centres.h"
#include "common/maps/opendrive/lane_links.h"

namespace fourway::opendrive {
namespace {

/// A limit that holds for less than this is rounding.
constexpr double kShortestLimitM = 1.0;
/// Lanes whose ends are this near are linked, if their sections meet and the file links neither.
constexpr double kSameEndM = 0.3;
/// In a file that has no sidewalks at all, people walk beside the roads that are no faster.
constexpr double kFastestStreetMps = 60.0 * kMpsPerKph;

/// Cars are driven in plan, where the lanes of a steeper bank would lie on top of each other.
constexpr double kSteepestBankRad = radians(15.0);

/// The strips that one lane of one section has become, which have consecutive ids in order of s.
struct Course {
  int lane = 0;
  bool is_forward = true;
  StripId first{};
  StripId last{};

  [[nodiscard]] StripId at(End end) const { return end == End::kStart ? first : last; }
  [[nodiscard]] bool leaves_by(End end) const { return is_forward == (end == End::kEnd); }
};

bool goes_forward(const Lane& lane, Side drive_on) {
  if (lane.travel == Travel::kForward || lane.travel == Travel::kBackward)
    return lane.travel == Travel::kForward;
  return ((lane.id < 0) == (drive_on == Side::kRight)) != (lane.travel == Travel::kReversed);
}

/// That of the last sign which traffic has passed on this road.
std::optional<double> signed_limit_mps(const Road& road, bool is_forward, double s_m) {
  std::optional<double> limit_mps;
  double nearest_m = kInfinity;
  for (const Signal& signal : road.signals) {
    const double since_m = is_forward ? s_m - signal.s_m : signal.s_m - s_m;
    if (!signal.speed_limit_mps || signal.is_forward.value_or(is_forward) != is_forward ||
        since_m < 0.0 || since_m >= nearest_m)
      continue;
    nearest_m = since_m;
    limit_mps = signal.speed_limit_mps;
  }
  return limit_mps;
}

/// The standard puts a sign before a lane's limit, and that before its road's.
std::optional<double> limit_at_mps(const Road& road, const Lane& lane, bool is_forward,
                                   double s_m) {
  if (const std::optional<double> limit_mps = signed_limit_mps(road, is_forward, s_m))
    return limit_mps;
  for (const auto* const limits : {&lane.limits_mps, &road.limits_mps}) {
    if (const auto* const record = record_at(*limits, s_m); record != nullptr && record->value)
      return record->value;
  }
  return std::nullopt;
}

bool has_sidewalk(const std::vector<Lane>& side) {
  return std::any_of(side.begin(), side.end(), [](const Lane& lane) { return lane.is_sidewalk; });
}

bool has_sidewalks(const Road& road) {
  return std::any_of(road.sections.begin(), road.sections.end(), [](const Section& section) {
    return has_sidewalk(section.left) || has_sidewalk(section.right);
  });
}

/// The ends of a section, and each place between at which a lane's limit may change.
std::vector<double> cuts_m(const Road& road, const Section& section, const Lane& lane) {
  std::set<double> changes_m;
  for (const auto* const limits : {&lane.limits_mps, &road.limits_mps}) {
    for (const auto& record : *limits) changes_m.insert(record.s_m);
  }
  for (const Signal& signal : road.signals) {
    if (signal.speed_limit_mps) changes_m.insert(signal.s_m);
  }
  std::vector<double> cuts{section.from_m};
  for (const double s_m : changes_m) {
    if (s_m > cuts.back() + kShortestLimitM && s_m < section.to_m - kShortestLimitM)
      cuts.push_back(s_m);
  }
  cuts.push_back(section.to_m);
  return cuts;
}

Marking marking_at(const Records<Marking>& markings, double s_m) {
  const Record<Marking>* const record = record_at(markings, s_m);
  return record == nullptr ? Marking::kUnstated : record->value;
}

bool names(const Signal& signal, int lane) {
  return std::any_of(signal.lanes.begin(), signal.lanes.end(), [&](const auto& range) {
    return lane >= range.first && lane <= range.second;
  });
}

class Builder {
 public:
  Builder(const Document& document, std::optional<Side> drive_on, Defects& defects)
      : document_(&document),
        drive_on_(drive_on),
        defects_(&defects),
        tracer_(defects, kSteepestBankRad),
        has_sidewalks_(std::any_of(document.roads.begin(), document.roads.end(), has_sidewalks)) {}

  Network build() {
    for (const Junction& junction : document_->junctions)
      minor_roads_.insert(junction.minor_roads.begin(), junction.minor_roads.end());
    for (const Road& road : document_->roads) {
      courses_.emplace_back();
      for (const Section& section : road.sections)
        courses_.back().push_back(add_section(road, section));
      for (const Signal& signal : road.signals) {
        if (signal.control != Control::kNone) add_signal(road, signal);
      }
    }
    link(find_contacts(*document_, *defects_));
    network_.drive_on = drive_on_.value_or(kept_left_m_ > 0.0 ? Side::kLeft : Side::kRight);
    network_.features = document_->features;
    network_.projection = document_->projection;
    return std::move(network_);
  }

 private:
  std::vector<Course> add_section(const Road& road, const Section& section) {
    std::vector<const Lane*> lanes;
    for (const std::vector<Lane>* const side : {&section.left, &section.right}) {
      for (const Lane& lane : *side) {
        if (lane.is_for_cars) lanes.push_back(&lane);
      }
    }
    const auto is_two_way = [](const Lane* lane) { return lane->travel == Travel::kBoth; };
    const bool has_one_way = !std::all_of(lanes.begin(), lanes.end(), is_two_way);
    std::vector<Course> courses;
    for (const Lane* const lane : lanes) {
      if (is_two_way(lane)) {
        defects_->note(lane->line, describe_lane(road.id, lane->id),
                       has_one_way ? "is for both ways beside other lanes, and is not driven"
                                   : "is for both ways, but is driven only one way");
      }
      if (!is_two_way(lane) || !has_one_way) courses.push_back(add_lane(road, section, *lane));
    }
    return courses;
  }

  Course add_lane(const Road& road, const Section& section, const Lane& lane) {
    const Side drive_on = road.drive_on.value_or(drive_on_.value_or(Side::kRight));
    Course course{lane.id, goes_forward(lane, drive_on), network_.strips.next_id(), {}};
    kept_left_m_ += (section.to_m - section.from_m) * (course.is_forward == (lane.id > 0) ? 1 : -1);
    const std::vector<double> cuts = cuts_m(road, section, lane);
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      Strip strip =
          strip_of(road, section, lane, course.is_forward, mix(cuts[i - 1], cuts[i], 0.5));
      strip.points = tracer_.trace(road, section, lane, cuts[i - 1], cuts[i]);
      if (!course.is_forward) std::reverse(strip.points.begin(), strip.points.end());
      const StripId before = std::exchange(course.last, network_.strips.add(std::move(strip)));
      if (i > 1 && course.is_forward) network_.strips[before].next.push_back(course.last);
      if (i > 1 && !course.is_forward) network_.strips[course.last].next.push_back(before);
    }
    return course;
  }

  /// All but its points. `s_m` is in the middle of it.
  Strip strip_of(const Road& road, const Section& section, const Lane& lane, bool is_forward,
                 double s_m) {
    Strip strip;
    strip.road = road.id;
    strip.lane = lane.id;
    strip.line = lane.line;
    strip.carriageway = static_cast<CarriagewayId>(2 * courses_.size() + (is_forward ? 1 : 0));
    if (!road.junction.empty()) {
      const auto next = static_cast<JunctionId>(junctions_.size());
      strip.junction = junctions_.try_emplace(road.junction, next).first->second;
      if (minor_roads_.contains(road.id))
        strip.signs.push_back({Control::kGiveWay, s_m, road.line});
    }
    strip.speed_limit_mps = limit_at_mps(road, lane, is_forward, s_m);
    const bool is_street = strip.speed_limit_mps.value_or(0.0) <= kFastestStreetMps;
    strip.has_left_sidewalk = has_sidewalks_ ? has_sidewalk(section.left) : is_street;
    strip.has_right_sidewalk = has_sidewalks_ ? has_sidewalk(section.right) : is_street;
    if (!is_forward) std::swap(strip.has_left_sidewalk, strip.has_right_sidewalk);
    const bool is_innermost = &lane == section.side_of(lane.id).data();
    strip.left_marking =
        marking_at(is_innermost ? section.centre_markings : (&lane - 1)->markings, s_m);
    strip.right_marking = marking_at(lane.markings, s_m);
    if (is_forward == (lane.id > 0)) std::swap(strip.left_marking, strip.right_marking);
    return strip;
  }

  /// For the road that was added last.
  void add_signal(const Road& road, const Signal& signal) {
    std::size_t section = 0;
    while (section + 1 < road.sections.size() && road.sections[section].to_m < signal.s_m)
      ++section;
    std::vector<Course> ruled = courses_.back()[section];
    // Either filter may be wrong, or name other lanes. The lanes named are the surer of the two.
    const auto is_named = [&](const Course& course) { return names(signal, course.lane); };
    const auto is_faced = [&](const Course& course) {
      return signal.is_forward.value_or(course.is_forward) == course.is_forward;
    };
    const bool names_any = std::any_of(ruled.begin(), ruled.end(), is_named);
    if (names_any) std::erase_if(ruled, std::not_fn(is_named));
    if (!names_any || std::any_of(ruled.begin(), ruled.end(), is_faced))
      std::erase_if(ruled, std::not_fn(is_faced));
    for (const Course& course : ruled) {
      StripId id = course.first;
      while (id != course.last && std::max(network_.strips[id].points.front().s_m,
                                           network_.strips[id].points.back().s_m) < signal.s_m)
        id = static_cast<StripId>(index_of(id) + 1);
      network_.strips[id].signs.push_back({signal.control, signal.s_m, signal.line, signal.group});
    }
  }

  [[nodiscard]] Vec2 place_of(const Course& course, End end) const {
    const std::vector<LanePoint>& points = network_.strips[course.at(end)].points;
    return (course.leaves_by(end) ? points.back() : points.front()).place;
  }

  /// Calls `visit` with the two lanes of each pair whose traffic could go from one to the other.
  template <typename Visit>
  void for_each_pair(const Contact& contact, Visit visit) const {
    for (const Course& one : courses_[contact.one.road][contact.one.section]) {
      for (const Course& other : courses_[contact.other.road][contact.other.section]) {
        const bool leaves = one.leaves_by(contact.one.end);
        if (leaves == other.leaves_by(contact.other.end)) continue;
        const StripId ours = one.at(contact.one.end);
        const StripId theirs = other.at(contact.other.end);
        visit(one, other, leaves ? std::pair{ours, theirs} : std::pair{theirs, ours});
      }
    }
  }

  void link(const std::vector<Contact>& contacts) {
    std::set<std::pair<StripId, StripId>> links;
    std::set<StripId> leading;
    std::set<StripId> led_to;
    for (const Contact& contact : contacts) {
      for_each_pair(contact, [&](const Course& one, const Course& other, auto strips) {
        const std::pair lanes{one.lane, other.lane};
        if (std::count(contact.lanes.begin(), contact.lanes.end(), lanes) == 0) return;
        links.insert(strips);
        leading.insert(strips.first);
        led_to.insert(strips.second);
      });
    }
    for (const Contact& contact : contacts) {
      for_each_pair(contact, [&](const Course& one, const Course& other, auto strips) {
        if (!leading.contains(strips.first) && !led_to.contains(strips.second) &&
            distance(place_of(one, contact.one.end), place_of(other, contact.other.end)) <
                kSameEndM)
          links.insert(strips);
      });
    }
    for (const auto& [from, to] : links) network_.strips[from].next.push_back(to);
  }

  const Document* document_;
  std::optional<Side> drive_on_;
  Defects* defects_;
  LaneTracer tracer_;
  bool has_sidewalks_;
  Network network_;
  /// By road and by section.
  std::vector<std::vector<std::vector<Course>>> courses_;
  std::map<std::string_view, JunctionId> junctions_;
  std::set<std::string_view> minor_roads_;
  /// How much more lane runs on the left of its road than on the right.
  double kept_left_m_ = 0.0;
};

}  // namespace

Network build_network(const Document& document, std::optional<Side> drive_on, Defects& defects) {
  return Builder(document, drive_on, defects).build();
}

}  // namespace fourway::opendrive
