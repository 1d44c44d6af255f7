#include <fmt/core.h>

#include <functional>

#include "tests/bench/gauges.h"
#include "tests/support/grid_town.h"
#include "tests/support/map_files.h"
#include "tests/support/paths.h"

namespace fourway::test {
namespace {

/// Changes the value of one attribute of every element with this tag.
void rewrite(std::string& xml, std::string_view tag, std::string_view attribute,
             const std::function<std::string(const std::string&)>& change) {
  const std::string opening = fmt::format("<{} ", tag);
  const std::string key = fmt::format(" {}=\"", attribute);
  std::string changed;
  std::size_t done = 0;
  for (std::size_t at = xml.find(opening); at != std::string::npos;
       at = xml.find(opening, at + 1)) {
    const std::size_t found = std::string_view(xml).substr(at, xml.find('>', at) - at).find(key);
    if (found == std::string_view::npos) continue;
    const std::size_t from = at + found + key.size();
    changed += xml.substr(done, from - done);
    done = xml.find('"', from);
    changed += change(xml.substr(from, done - from));
  }
  xml = changed + xml.substr(done);
}

/// How to make a copy of a map that stands beside it.
struct Tiling {
  std::string_view first_element;
  std::vector<std::pair<std::string_view, std::string_view>> ids;
  std::pair<std::string_view, std::string_view> coordinate;
  double step = 0.0;
};

SourceFile tiled(SourceFile map, const Tiling& tiling, int copies) {
  const std::size_t from = map.text.find(tiling.first_element);
  const std::string body = map.text.substr(from, map.text.rfind("</") - from);
  for (int i = 1; i < copies; ++i) {
    std::string copy = body;
    for (const auto& [tag, attribute] : tiling.ids) {
      rewrite(copy, tag, attribute, [&](const std::string& id) {
        return id == "-1" ? id : fmt::format("{}{:0>12}", i, id);
      });
    }
    rewrite(copy, tiling.coordinate.first, tiling.coordinate.second, [&](const std::string& value) {
      return fmt::format("{:.7f}", std::stod(value) + i * tiling.step);
    });
    map.text.insert(map.text.rfind("</"), copy);
  }
  return map;
}

/// By the clock, since libosmium reads on threads of its own.
std::string load(const SourceFile& source) {
  RoadMap map;
  const double seconds = wall_seconds([&] { map = read_whole_map(source).map; });
  double lanes_m = 0.0;
  for (const Lane& lane : map.lanes)
    lanes_m += lane.kind == LaneKind::kRoad ? lane.centre.length_m() : 0.0;
  return fmt::format("{:.3f} s for {:.1f} MB, {} waypoints and {:.0f} km of lanes", seconds,
                     static_cast<double>(source.text.size()) / 1e6, map.nodes.size(),
                     lanes_m / 1e3);
}

void add_tiled(const std::string& name, const std::string& path, const Tiling& tiling) {
  for (const int copies : {1, 10}) {
    add_benchmark(fmt::format("growth/map/{}_times_{}", name, copies),
                  [=] { return load(tiled(read_map_file(shared_path(path)), tiling, copies)); });
  }
}

}  // namespace

void add_map_benchmarks() {
  for (const int side : {7, 21})
    add_benchmark(fmt::format("growth/map/grid_of_{}", side),
                  [side] { return load(grid_town(side)); });
  if (!has_shared()) return;
  add_benchmark("growth/map/final",
                [] { return load(read_map_file(shared_path("maps/darpa/uce_final.rndf"))); });
  add_benchmark("growth/map/helsinki", [] {
    return load(read_map_file(shared_path("formats/osm/fi_helsinki_centre.osm.pbf")));
  });
  add_tiled("zalazone", "formats/opendrive/surveyed/ZalaZONE_full.xodr",
            {"<road ",
             {{"road", "id"},
              {"road", "junction"},
              {"junction", "id"},
              {"predecessor", "elementId"},
              {"successor", "elementId"},
              {"connection", "incomingRoad"},
              {"connection", "connectingRoad"}},
             {"geometry", "x"},
             5000.0});
  add_tiled("munich", "formats/osm/de_munich_north.osm",
            {"<node ",
             {{"node", "id"}, {"way", "id"}, {"relation", "id"}, {"nd", "ref"}, {"member", "ref"}},
             {"node", "lon"},
             0.05});
}

}  // namespace fourway::test
