#include "common/maps/osm/xml_marks.h"

#include <algorithm>

#include "common/text/words.h"

namespace fourway::osm {
namespace {

constexpr std::string_view kSpaces = " \t\n";

std::string_view attribute_of(std::string_view tag, std::string_view wanted) {
  for (std::size_t at = tag.find_first_of(kSpaces); at < tag.size();) {
    const std::size_t equals = tag.find('=', at);
    const std::size_t open = tag.find_first_of("'\"", equals);
    if (open == std::string_view::npos) break;
    const std::size_t close = std::min(tag.find(tag[open], open + 1), tag.size());
    const std::size_t name = tag.find_first_not_of(kSpaces, at);
    if (trim(tag.substr(name, equals - name)) == wanted)
      return tag.substr(open + 1, close - open - 1);
    at = close + 1;
  }
  return {};
}

bool comes_before(const XmlMarks::Mark& a, const XmlMarks::Mark& b) {
  return std::pair{a.kind, a.id} < std::pair{b.kind, b.id};
}

}  // namespace

XmlMarks::XmlMarks(std::string_view text) {
  int line = 1;
  for (std::size_t at = 0; at < text.size();) {
    const std::string_view tag = text.substr(at, text.find('<', at + 1) - at);
    const std::string_view name = tag.substr(0, tag.find_first_of(kSpaces));
    if (name == "<node" || name == "<way" || name == "<relation") {
      marks_.push_back({name[1], parse_integer(attribute_of(tag, "id")).value_or(0), line,
                        attribute_of(tag, "action") == "delete"});
    }
    line += static_cast<int>(std::count(tag.begin(), tag.end(), '\n'));
    at += tag.size();
  }
  std::stable_sort(marks_.begin(), marks_.end(), comes_before);
}

XmlMarks::Mark XmlMarks::find(char kind, std::int64_t id) const {
  const auto [first, end] =
      std::equal_range(marks_.begin(), marks_.end(), Mark{kind, id}, comes_before);
  return first == end ? Mark{} : *(end - 1);
}

}  // namespace fourway::osm
