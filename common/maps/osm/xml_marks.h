#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace fourway::osm {

/// What libosmium does not tell of the elements of an XML file.
class XmlMarks {
 public:
  struct Mark {
    /// The first letter of its name.
    char kind = ' ';
    std::int64_t id = 0;
    int line = 0;
    /// JOSM keeps what its user has deleted, and says so.
    bool is_deleted = false;
  };

  explicit XmlMarks(std::string_view text);

  /// An empty one if there is none.
  [[nodiscard]] Mark find(char kind, std::int64_t id) const;

 private:
  std::vector<Mark> marks_;
};

}  // namespace fourway::osm
