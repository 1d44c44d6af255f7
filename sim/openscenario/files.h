#pragma once

#include "sim/openscenario/element.h"

namespace fourway::sim::openscenario {

/// All that is read for a scenario, but for its map.
struct Files {
  SourceFile scenario;
  std::vector<SourceFile> catalogs;
};

/// What a user has chosen about one.
struct Choices {
  Assignments parameters;
  bool keeps_constraints = true;
  /// Without it, the file's own ego.
  std::string ego;
};

/// The paths that a scenario names, as it spells them.
struct Needs {
  /// Empty if it takes place on open ground.
  std::string map;
  std::vector<std::string> catalog_folders;
};

bool is_openscenario(std::string_view text);
bool is_catalog(const SourceFile& file);

/// The name that a catalog has by its file: what stands between the last two dots or slashes.
std::string stem_of(std::string_view path);

/// The root, with its parameters in force. Throws InputError if that is no scenario of a version
/// that is known.
Element open_scenario(const XmlDocument& document, const Choices& choices, Reading& reading);

/// Throws InputError.
Needs read_needs(const SourceFile& scenario, const Choices& choices);

/// The entries of a set of catalogs.
class Catalogs {
 public:
  explicit Catalogs(const std::vector<SourceFile>& files);

  /// The element itself with its parameters in force, or else the entry that it refers to.
  [[nodiscard]] Element entry_for(const Element& element) const;

 private:
  std::deque<XmlDocument> documents_;
  /// By catalog and entry.
  std::map<std::string, std::map<std::string, XmlElement>> entries_;
};

}  // namespace fourway::sim::openscenario
