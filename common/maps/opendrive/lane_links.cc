#include "common/maps/opendrive/lane_links.h"

#include <map>

#include "common/maps/opendrive/lane_centres.h"

namespace fourway::opendrive {
namespace {

Vec2 place_of(const Road& road, End end) {
  return reference_at(road, end == End::kStart ? 0.0 : road.length_m).position;
}

End nearer_end(const Road& road, Vec2 place) {
  return distance(place_of(road, End::kStart), place) <= distance(place_of(road, End::kEnd), place)
             ? End::kStart
             : End::kEnd;
}

bool leads_into(const Road& road, End end, const Junction& junction) {
  const std::optional<RoadLink>& link = road.link(end);
  return link && link->is_junction && link->id == junction.id;
}

class ContactFinder {
 public:
  ContactFinder(const Document& document, Defects& defects)
      : roads_(&document.roads), defects_(&defects) {
    for (const Road& road : document.roads) indices_.emplace(road.id, indices_.size());
  }

  void add_road(std::size_t index) {
    const Road& road = (*roads_)[index];
    for (std::size_t i = 1; i < road.sections.size(); ++i) {
      add_own_links({index, i - 1, End::kEnd}, {index, i, End::kStart});
      add_own_links({index, i, End::kStart}, {index, i - 1, End::kEnd});
    }
    for (const End end : {End::kStart, End::kEnd}) {
      const std::optional<RoadLink>& link = road.link(end);
      if (!link || link->is_junction) continue;
      if (const std::optional<std::size_t> other = find(link->id, link->line)) {
        const End contact =
            link->contact.value_or(nearer_end((*roads_)[*other], place_of(road, end)));
        add_own_links(end_of(index, end), end_of(*other, contact));
      }
    }
  }

  void add_connection(const Junction& junction, const Connection& connection) {
    const std::optional<std::size_t> from = find(connection.incoming, connection.line);
    const std::optional<std::size_t> to = find(connection.onward, connection.line);
    if (!from || !to) return;
    const Road& incoming = (*roads_)[*from];
    const Road& onward = (*roads_)[*to];
    End end = leads_into(incoming, End::kEnd, junction) ? End::kEnd : End::kStart;
    if (leads_into(incoming, End::kStart, junction) == leads_into(incoming, End::kEnd, junction))
      end = nearer_end(incoming, place_of(onward, connection.contact.value_or(End::kStart)));
    const End contact = connection.contact.value_or(nearer_end(onward, place_of(incoming, end)));
    contacts_.push_back({end_of(*from, end), end_of(*to, contact), connection.lanes});
  }

  std::vector<Contact> take() { return std::move(contacts_); }

 private:
  std::optional<std::size_t> find(const std::string& id, int line) {
    const auto found = indices_.find(id);
    if (found != indices_.end()) return found->second;
    defects_->note(line, "the link to road " + quote(id), "is left out: there is no such road");
    return std::nullopt;
  }

  [[nodiscard]] SectionEnd end_of(std::size_t road, End end) const {
    return {road, end == End::kStart ? 0 : (*roads_)[road].sections.size() - 1, end};
  }

  void add_own_links(SectionEnd ours, SectionEnd theirs) {
    Contact contact{ours, theirs, {}};
    const Section& section = (*roads_)[ours.road].sections[ours.section];
    for (const std::vector<Lane>* const side : {&section.left, &section.right}) {
      for (const Lane& lane : *side) {
        for (const int id : lane.links(ours.end)) contact.lanes.emplace_back(lane.id, id);
      }
    }
    contacts_.push_back(std::move(contact));
  }

  const std::vector<Road>* roads_;
  Defects* defects_;
  std::map<std::string_view, std::size_t> indices_;
  std::vector<Contact> contacts_;
};

}  // namespace

std::vector<Contact> find_contacts(const Document& document, Defects& defects) {
  ContactFinder finder(document, defects);
  for (std::size_t road = 0; road < document.roads.size(); ++road) finder.add_road(road);
  for (const Junction& junction : document.junctions) {
    for (const Connection& connection : junction.connections)
      finder.add_connection(junction, connection);
  }
  return finder.take();
}

}  // namespace fourway::opendrive
