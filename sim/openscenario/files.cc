#include "sim/openscenario/files.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/text/words.h"

namespace fourway::sim::openscenario {
namespace {

constexpr int kNewestMinorVersion = 3;

/// With the names spelt as `root` declares them, since a scenario's keys have no case.
Assignments as_declared(const Element& root, const Assignments& given) {
  std::map<std::string, std::string> spellings;
  for (const XmlElement& one : root.xml().all("ParameterDeclarations/ParameterDeclaration")) {
    const std::string_view name =
        one.text("name").substr(one.text("name").starts_with('$') ? 1 : 0);
    const auto [known, is_new] = spellings.emplace(to_lower(name), name);
    if (!is_new && known->second != name && given.contains(known->first))
      one.fail(
          fmt::format("cannot be set, as it differs from {} only by case", quote(known->second)));
  }
  Assignments values;
  for (const auto& [name, value] : given) {
    const auto found = spellings.find(to_lower(name));
    values[found == spellings.end() ? name : found->second] = value;
  }
  return values;
}

template <typename Map>
const auto& find_named(const Map& all, const Element& reference, const char* attribute) {
  const std::string name = reference.text(attribute);
  if (const auto found = all.find(name); found != all.end()) return found->second;
  std::vector<std::string> names;
  names.reserve(all.size());
  for (const auto& entry : all) names.push_back(entry.first);
  reference.fail(
      fmt::format("{} {} cannot be found; {}", attribute, quote(name),
                  names.empty() ? "are the catalogs' folders there?" : suggest(name, names)));
}

}  // namespace

std::string stem_of(std::string_view path) {
  path = path.substr(0, path.rfind('.'));
  return std::string(path.substr(path.find_last_of("./") + 1));
}

bool is_openscenario(std::string_view text) { return xml_root_name(text) == "OpenSCENARIO"; }

bool is_catalog(const SourceFile& file) {
  return is_openscenario(file.text) && XmlDocument(file).root().first("Catalog").has_value();
}

Element open_scenario(const XmlDocument& document, const Choices& choices, Reading& reading) {
  reading.keeps_constraints = choices.keeps_constraints;
  const Element root(document.root(), reading);
  if (root.name() != "OpenSCENARIO") root.fail("is not <OpenSCENARIO>");
  if (root.first("Catalog")) root.fail("is a catalog, not a scenario");
  if (root.first("ParameterValueDistribution"))
    root.fail("is a parameter distribution; give it to 'fourway batch'");
  const Element header = root.child("FileHeader");
  if (header.integer("revMajor") != 1)
    header.fail(fmt::format("is of version {}, and 1.0 to 1.{} are supported",
                            header.integer("revMajor"), kNewestMinorVersion));
  if (header.integer("revMinor") > kNewestMinorVersion)
    header.note(fmt::format("is of a later version than 1.{}, and is read as that one",
                            kNewestMinorVersion));
  header.ignore();
  return root.declaring(as_declared(root, choices.parameters));
}

Needs read_needs(const SourceFile& scenario, const Choices& choices) {
  const XmlDocument document(scenario);
  Reading reading;
  const Element root = open_scenario(document, choices, reading);
  Needs needs;
  if (const std::optional<Element> map = root.first("RoadNetwork/LogicFile"))
    needs.map = map->text_or("filepath", "");
  for (const Element& locations : root.all("CatalogLocations")) {
    for (const Element& kind : locations.children()) {
      std::string path = kind.child("Directory").text_or("path", ".");
      if (std::count(needs.catalog_folders.begin(), needs.catalog_folders.end(), path) == 0)
        needs.catalog_folders.push_back(std::move(path));
    }
  }
  return needs;
}

Catalogs::Catalogs(const std::vector<SourceFile>& files) {
  for (const SourceFile& file : files) {
    for (const XmlElement& catalog : documents_.emplace_back(file).root().all("Catalog")) {
      // Other players find a catalog by the name of its file.
      for (const std::string& name : {std::string(catalog.text("name")), stem_of(file.name)}) {
        for (const XmlElement& entry : catalog.children())
          entries_[name].emplace(entry.text("name"), entry);
      }
    }
  }
}

Element Catalogs::entry_for(const Element& element) const {
  if (element.name() != "CatalogReference") return element.declaring();
  return element.calling(
      find_named(find_named(entries_, element, "catalogName"), element, "entryName"));
}

}  // namespace fourway::sim::openscenario
