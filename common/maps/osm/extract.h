#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "common/maps/network/defects.h"
#include "common/road/projection.h"
#include "common/text/source_file.h"

/// OpenStreetMap, whose lanes and junctions have to be worked out from lines and their tags.
namespace fourway::osm {

inline constexpr std::string_view kCredit =
    "© OpenStreetMap contributors, ODbL: openstreetmap.org/copyright";

struct Element {
  std::int64_t id = 0;
  /// 0 in a PBF file.
  int line = 0;
  std::map<std::string, std::string, std::less<>> tags;

  /// Empty if it has none.
  [[nodiscard]] std::string_view tag(std::string_view key) const {
    const auto found = tags.find(key);
    return found == tags.end() ? std::string_view() : found->second;
  }
};

struct Node : Element {
  GeoPoint place;
};

struct Way : Element {
  std::vector<std::int64_t> nodes;
};

struct Relation : Element {
  struct Member {
    bool is_way = false;
    std::int64_t id = 0;
    std::string role;
  };
  std::vector<Member> members;
};

/// A file as it stands, less what is deleted in it. Each kind is in order of id.
struct Extract {
  std::vector<Node> nodes;
  std::vector<Way> ways;
  /// Only turn restrictions and buildings.
  std::vector<Relation> relations;

  /// Null if the file has none.
  [[nodiscard]] const Node* node(std::int64_t id) const;
  [[nodiscard]] const Way* way(std::int64_t id) const;
};

bool is_pbf(std::string_view bytes);

/// XML or PBF. Throws InputError.
Extract read(const SourceFile& source, const Defects& defects);

}  // namespace fourway::osm
