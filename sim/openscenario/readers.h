#pragma once

#include "sim/openscenario/files.h"
#include "sim/openscenario/story.h"

namespace fourway::sim::openscenario {

/// What the readers of a scenario's pieces share.
struct Context {
  Story* story = nullptr;
  const Catalogs* catalogs = nullptr;
  /// CARLA's files have y and headings mirrored, and conditions that stay true.
  bool is_carla = false;
  int minor_version = 0;
  /// The catalogs' entries that have been used, to be checked for what was not read.
  std::vector<Element> entries{};
  /// The conditions on other elements, which may come later in the file.
  std::vector<std::pair<ConditionId, Element>> cues{};

  [[nodiscard]] double mirror() const { return is_carla ? -1.0 : 1.0; }
  [[nodiscard]] EntityId entity(const Element& element, const char* attribute = "entityRef") const;
  /// As `Catalogs::entry_for`. What it gives must have one of these names.
  Element entry(const Element& element, std::initializer_list<std::string_view> names);
  /// The key in `Story::values` of the parameter or variable that an element refers to.
  [[nodiscard]] std::string value_key(const Element& element) const;
};

void read_entities(const Element& entities, Context& context);

/// `holder` has the position as its one child.
Position read_position(const Element& holder, Context& context);
/// These two also take a reference to a catalog.
std::vector<Position> read_waypoints(const Element& route, Context& context);
Shape read_shape(const Element& trajectory, Context& context);

Measure read_measure(const Element& element, Measure::Way usual_way);

/// A <PrivateAction> or a <GlobalAction>. The second names its own actor, if it has one.
void read_action(const Element& element, Context& context, Part& part);

Trigger read_trigger(const std::optional<Element>& trigger, Context& context);
/// Once all parts are there.
void resolve_cues(Context& context);

}  // namespace fourway::sim::openscenario
