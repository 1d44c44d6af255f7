#include "tests/support/map_files.h"

#include "common/math/check.h"
#include "common/road/file_places.h"
#include "tests/support/paths.h"

namespace fourway::test {

LanePosition ReadMap::at(std::string_view place) const { return map.file_places->find(place); }

const Lane* ReadMap::exit(std::string_view from, std::string_view to) const {
  for (const LaneId id : lane(from).branches) {
    const Lane& branch = map.lanes[id];
    if (branch.kind == LaneKind::kExit && branch.target && branch.target->lane == at(to).lane)
      return &branch;
  }
  return nullptr;
}

SourceFile sample_map(const std::string& name, const Edits& edits) {
  std::string text = read_file(source_path("tests/maps/" + name));
  for (const auto& [before, after] : edits) {
    const std::size_t at = text.find(before);
    FOURWAY_CHECK(at != std::string::npos);
    text.replace(at, before.size(), after);
  }
  return {name, text};
}

ReadMap read_whole_map(const SourceFile& source, std::optional<Side> drive_on) {
  ReadMap read;
  read.map = read_map(source, drive_on, read.warnings, read.summary);
  return read;
}

}  // namespace fourway::test
