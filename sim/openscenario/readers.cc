#include "sim/openscenario/readers.h"

#include <fmt/core.h>

#include "common/text/words.h"

namespace fourway::sim::openscenario {

EntityId Context::entity(const Element& element, const char* attribute) const {
  const std::string name = element.text(attribute);
  std::vector<std::string> names;
  for (const Entity& one : story->entities) {
    if (one.name == name) return static_cast<EntityId>(names.size());
    names.push_back(one.name);
  }
  element.fail(fmt::format("there is no entity {}; {}", quote(name), suggest(name, names)));
}

Element Context::entry(const Element& element, std::initializer_list<std::string_view> names) {
  Element found = catalogs->entry_for(element);
  if (std::count(names.begin(), names.end(), found.name()) == 0)
    element.fail(element.name() == found.name()
                     ? "is not supported here"
                     : fmt::format("refers to a <{}>, which does not belong here", found.name()));
  if (element.name() != found.name()) entries.push_back(found);
  return found;
}

std::string Context::value_key(const Element& element) const {
  const bool is_variable = element.name().starts_with("Variable");
  const std::string name = element.reference(is_variable ? "variableRef" : "parameterRef");
  std::string key = is_variable ? kVariableMark + name : name;
  if (!story->values.contains(key))
    element.fail(fmt::format("there is no {} {}", is_variable ? "variable" : "global parameter",
                             quote(name)));
  return key;
}

Measure read_measure(const Element& element, Measure::Way usual_way) {
  Measure measure{usual_way, element.boolean_or("alongRoute", false),
                  element.boolean_or("freespace", false)};
  if (measure.is_by_road) measure.way = Measure::Way::kLongitudinal;
  if (element.has("coordinateSystem"))
    measure.is_by_road = element.word<int>("coordinateSystem", {"entity", "road", "lane"}) > 0;
  if (element.has("relativeDistanceType")) {
    const auto way = element.word<Measure::Way>(
        "relativeDistanceType",
        {"longitudinal", "lateral", "euclidianDistance", "cartesianDistance"});
    measure.way = std::min(way, Measure::Way::kStraight);
  }
  return measure;
}

}  // namespace fourway::sim::openscenario
