#include "sim/openscenario/story_reader.h"

#include <fmt/core.h>

#include "common/text/words.h"
#include "sim/openscenario/readers.h"

namespace fourway::sim::openscenario {
namespace {

constexpr std::size_t kMostParts = 20'000;

class PartReader {
 public:
  explicit PartReader(Context& context) : context_(&context), story_(context.story) {}

  void read_init(const Element& actions) {
    std::vector<std::pair<PartId, Element>> pending;
    const auto add_action = [&](const Element& element, std::vector<EntityId> actors) {
      const PartId id = add(Part::Kind::kAction, element, std::nullopt);
      story_->parts[id].actors = std::move(actors);
      read_action(element, *context_, story_->parts[id]);
      pending.emplace_back(id, element);
    };
    for (const Element& element : actions.children()) {
      if (element.name() == "PrivateAction")
        element.fail("must be inside a <Private> that names its entity");
      if (element.name() != "Private") add_action(element, {});
      for (const Element& action : element.all("PrivateAction"))
        add_action(action, {context_->entity(element)});
    }
    put_in_order(std::move(pending));
  }

  void read_story(const Element& element) {
    const PartId id = add(Part::Kind::kStory, element, std::nullopt);
    story_->stories.push_back(id);
    for (const Element& act : element.all("Act")) read_act(act, id);
  }

 private:
  PartId add(Part::Kind kind, const Element& element, std::optional<PartId> parent) {
    if (story_->parts.size() == kMostParts)
      element.fail(fmt::format("is over the limit of {} parts of a storyboard", kMostParts));
    Part part{kind, element.text_or("name", ""), parent};
    part.first_condition = story_->conditions.next_id();
    if (element.has("maximumExecutionCount"))
      part.most_runs = std::max(element.integer("maximumExecutionCount"), 1);
    const PartId id = story_->parts.add(std::move(part));
    if (parent) story_->parts[*parent].children.push_back(id);
    return id;
  }

  void read_act(const Element& element, PartId story) {
    const PartId act = add(Part::Kind::kAct, element, story);
    for (const Element& group : element.all("ManeuverGroup")) {
      const PartId id = add(Part::Kind::kGroup, group, act);
      const Element actors = group.child("Actors");
      actors_.clear();
      for (const Element& one : actors.all("EntityRef")) actors_.push_back(context_->entity(one));
      actors_from_ =
          actors.boolean_or("selectTriggeringEntities", false) ? std::optional(act) : std::nullopt;
      for (const Element& child : group.children()) {
        if (child.name() != "Actors") read_maneuver(context_->entry(child, {"Maneuver"}), id);
      }
    }
    story_->parts[act].start = read_trigger(element.first("StartTrigger"), *context_);
    story_->parts[act].stop = read_trigger(element.first("StopTrigger"), *context_);
  }

  void read_maneuver(const Element& element, PartId group) {
    const PartId maneuver = add(Part::Kind::kManeuver, element, group);
    for (const Element& event : element.all("Event")) {
      const PartId id = add(Part::Kind::kEvent, event, maneuver);
      if (event.text("priority") != "overwrite")
        story_->parts[id].priority =
            event.word<Part::Priority>("priority", {"override", "skip", "parallel"});
      else
        story_->parts[id].priority = Part::Priority::kOverride;
      for (const Element& action : event.all("Action")) {
        Part& part = story_->parts[add(Part::Kind::kAction, action, id)];
        if (action.children().empty()) continue;
        part.actors = actors_;
        part.actors_from = actors_from_;
        read_action(action.choice(), *context_, part);
        if (action.choice().name() == "PrivateAction" && actors_.empty() && !actors_from_)
          action.fail("is for its group's actors, and there are none");
      }
      story_->parts[id].start = read_trigger(event.first("StartTrigger"), *context_);
    }
  }

  /// The entities by which an action places its actor. Nothing if it places nobody.
  static std::optional<std::vector<EntityId>> anchors_of(const Action& action) {
    std::vector<EntityId> anchors;
    const auto add = [&](const Position& position) {
      if (position.kind != Position::Kind::kFixed) anchors.push_back(position.entity);
    };
    if (const auto* const teleport = std::get_if<action::Teleport>(&action)) {
      add(teleport->position);
    } else if (const auto* const follow = std::get_if<action::Follow>(&action)) {
      for (const Shape::Node& node : follow->shape.nodes) add(node.position.value_or(Position()));
    } else {
      return std::nullopt;
    }
    return anchors;
  }

  /// The standard has all of these happen at once. So plain speeds come first, since they say which
  /// way one faces on a trajectory. Then everyone is placed, each after those that it is placed by,
  /// and a trajectory has the last word on its own entity.
  void put_in_order(std::vector<std::pair<PartId, Element>> pending) {
    std::erase_if(pending, [&](const auto& entry) {
      const auto* const speed = std::get_if<action::Speed>(&story_->parts[entry.first].action);
      const bool is_plain = speed != nullptr && !speed->target.entity;
      if (is_plain) story_->init.push_back(entry.first);
      return is_plain;
    });
    const auto rank = [&](const auto& entry) {
      const Action& action = story_->parts[entry.first].action;
      if (std::holds_alternative<action::Teleport>(action)) return 0;
      return std::holds_alternative<action::Follow>(action) ? 1 : 2;
    };
    std::stable_sort(pending.begin(), pending.end(),
                     [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
    std::set<EntityId> placed;
    while (!pending.empty() && rank(pending.front()) < 2) {
      const auto next = std::find_if(pending.begin(), pending.end(), [&](const auto& entry) {
        const auto anchors = anchors_of(story_->parts[entry.first].action);
        return anchors && std::all_of(anchors->begin(), anchors->end(),
                                      [&](EntityId one) { return placed.contains(one); });
      });
      if (next == pending.end())
        pending.front().second.fail("is relative to an entity that is placed nowhere, or by it");
      placed.insert(story_->parts[next->first].actors.front());
      story_->init.push_back(next->first);
      pending.erase(next);
    }
    for (const auto& entry : pending) story_->init.push_back(entry.first);
  }

  Context* context_;
  Story* story_;
  /// Of the group that is being read.
  std::vector<EntityId> actors_;
  std::optional<PartId> actors_from_;
};

EntityId choose_ego(const Element& entities, const Story& story, const std::string& chosen) {
  std::vector<std::string> vehicles;
  std::optional<std::pair<int, EntityId>> best;
  for (std::size_t i = 0; i < story.entities.size(); ++i) {
    const Entity& entity = story.entities[static_cast<EntityId>(i)];
    if (!entity.body.is_driven() || entity.tractor) continue;
    vehicles.push_back(entity.name);
    const std::string name = to_lower(entity.name);
    const bool is_called_so = entity.is_marked_as_ego || name == "ego" || name == "hero";
    const int merit = (is_called_so ? 2 : 0) + (entity.has_controller ? 1 : 0);
    if (chosen.empty() ? !best || merit > best->first : entity.name == chosen)
      best = {merit, static_cast<EntityId>(i)};
  }
  if (vehicles.empty()) entities.fail("has no vehicle to be the ego");
  if (!best)
    entities.fail(fmt::format("has no vehicle {}; {}", quote(chosen), suggest(chosen, vehicles)));
  return best->second;
}

bool hands_over_later(const Story& story) {
  for (const Part& part : story.parts) {
    const auto* const control = std::get_if<action::Control>(&part.action);
    if (control != nullptr && std::count(part.actors.begin(), part.actors.end(), story.ego) > 0)
      return part.parent && control->is_active;
  }
  return false;
}

void read_values(const Element& root, Story& story) {
  story.values = root.parameters();
  for (const Element& one : root.all("VariableDeclarations/VariableDeclaration"))
    story.values[kVariableMark + one.reference("name")] =
        typed(one, "variableType", one.text_or("value", ""));
}

}  // namespace

Story read_story(const Files& files, const SourceFile* map, const Choices& choices,
                 Warnings& warnings) {
  const XmlDocument document(files.scenario);
  const Catalogs catalogs(files.catalogs);
  Reading reading;
  const Element root = open_scenario(document, choices, reading);
  const Element header = root.child("FileHeader");
  Story story;
  if (map != nullptr) story.roads = RoadFrames(*map);
  Context context{&story, &catalogs, header.xml().text("description").starts_with("CARLA:"),
                  header.integer("revMinor")};
  root.ignore({"CatalogLocations", "RoadNetwork/LogicFile", "RoadNetwork/SceneGraphFile",
               "RoadNetwork/UsedArea"});
  read_values(root, story);
  const Element entities = root.child("Entities");
  read_entities(entities, context);
  story.ego = choose_ego(entities, story, choices.ego);
  for (const Entity& entity : story.entities) {
    if (entity.has_controller && &entity != &story.entities[story.ego])
      entities.note("has controllers for others than the ego; those follow their actions alone");
  }
  const Element storyboard = root.child("Storyboard");
  PartReader parts(context);
  parts.read_init(storyboard.child("Init/Actions"));
  for (const Element& one : storyboard.all("Story")) parts.read_story(one.declaring());
  story.stop = read_trigger(storyboard.first("StopTrigger"), context);
  resolve_cues(context);
  story.hands_over_later = hands_over_later(story);
  root.refuse_the_rest();
  for (const Element& entry : context.entries) entry.refuse_the_rest();
  warnings.insert(warnings.end(), reading.notes.begin(), reading.notes.end());
  return story;
}

}  // namespace fourway::sim::openscenario
