#include "common/maps/map_file.h"

#include <fmt/core.h>

#include "common/maps/network/map_builder.h"
#include "common/maps/opendrive/lane_centres.h"
#include "common/maps/opendrive/network_builder.h"
#include "common/maps/osm/network_builder.h"
#include "common/maps/rndf/map_builder.h"
#include "common/text/decode.h"
#include "common/text/words.h"
#include "common/text/xml_reader.h"

namespace fourway {
namespace {

constexpr std::size_t kLargestMapMegabytes = 128;

RoadMap read_rndf_map(const SourceFile& source, std::optional<Side> drive_on, Warnings& warnings,
                      MapSummary& summary) {
  const Rndf rndf = read_rndf(source, warnings);
  std::size_t lanes = 0;
  std::size_t spots = 0;
  for (const Rndf::Segment& segment : rndf.segments) lanes += segment.lanes.size();
  for (const Rndf::Zone& zone : rndf.zones) spots += zone.spots.size();
  summary.name = rndf.name.empty() ? rndf.file : rndf.name;
  summary.counts = {{"segments", rndf.segments.size()},
                    {"lanes", lanes},
                    {"zones", rndf.zones.size()},
                    {"spots", spots},
                    {"checkpoints", rndf.checkpoints.size()},
                    {"stops", rndf.stops.size()},
                    {"exits", rndf.exits.size()},
                    {"points", rndf.waypoints().size()}};
  return build_road_map(rndf, drive_on);
}

RoadMap build_and_count(Network network, Defects& defects, Warnings& warnings,
                        MapSummary& summary) {
  RoadMap map = build_road_map(std::move(network), defects, summary.assumptions);
  summary.counts.insert(summary.counts.end(), {{"crosswalks", map.features->crosswalks.size()},
                                               {"spaces", map.features->parking_spaces.size()},
                                               {"buildings", map.features->buildings.size()}});
  defects.add_to(warnings);
  return map;
}

RoadMap read_osm_map(const SourceFile& source, std::optional<Side> drive_on, Warnings& warnings,
                     MapSummary& summary) {
  Defects defects(source.name);
  const osm::Extract extract = osm::read(source, defects);
  summary.name = source.name;
  summary.counts = {{"nodes", extract.nodes.size()}, {"ways", extract.ways.size()}};
  RoadMap map = build_and_count(osm::build_network(extract, drive_on, defects, summary.assumptions),
                                defects, warnings, summary);
  map.credit = osm::kCredit;
  return map;
}

RoadMap read_opendrive_map(const SourceFile& source, std::optional<Side> drive_on,
                           Warnings& warnings, MapSummary& summary) {
  Defects defects(source.name);
  const opendrive::Document document = opendrive::read(source, defects);
  summary.name = document.name.empty() ? source.name : document.name;
  summary.counts = {{"road_records", document.roads.size()},
                    {"junctions", document.junctions.size()},
                    {"signals", document.signal_count}};
  RoadMap map = build_and_count(opendrive::build_network(document, drive_on, defects), defects,
                                warnings, summary);
  map.name = document.name;
  return map;
}

}  // namespace

std::optional<MapFormat> map_format_of(std::string_view text) {
  if (osm::is_pbf(text) || xml_root_name(text) == "osm") return MapFormat::kOpenStreetMap;
  if (xml_root_name(text) == "OpenDRIVE") return MapFormat::kOpenDrive;
  if (!trim(text).starts_with('{') && to_lower(text).find("num_segments") != std::string::npos)
    return MapFormat::kRndf;
  return std::nullopt;
}

std::string_view usual_ending(std::string_view text) {
  const std::optional<MapFormat> format = map_format_of(text);
  if (format == MapFormat::kOpenStreetMap) return osm::is_pbf(text) ? "osm.pbf" : "osm";
  return format == MapFormat::kOpenDrive ? "xodr" : "rndf";
}

SourceFile read_map_file(const std::string& path) {
  std::string bytes = read_bytes(path, kLargestMapMegabytes);
  return {path, osm::is_pbf(bytes) ? std::move(bytes) : decode_text(bytes, path)};
}

RoadMap read_map(const SourceFile& source, std::optional<Side> drive_on, Warnings& warnings,
                 MapSummary& summary) {
  const std::optional<MapFormat> format = map_format_of(source.text);
  if (format == MapFormat::kOpenDrive)
    return read_opendrive_map(source, drive_on, warnings, summary);
  if (format == MapFormat::kOpenStreetMap) return read_osm_map(source, drive_on, warnings, summary);
  if (const std::string_view root = xml_root_name(source.text); !format && !root.empty())
    throw InputError(located(
        source.name, 0,
        fmt::format("is XML that starts with {}; a map is OpenStreetMap, OpenDRIVE or an RNDF",
                    quote(root))));
  return read_rndf_map(source, drive_on, warnings, summary);
}

std::string lane_table(const SourceFile& source) {
  if (map_format_of(source.text) != MapFormat::kOpenDrive)
    throw InputError(located(source.name, 0, "is not OpenDRIVE, which --lanes needs"));
  Defects defects(source.name);
  return opendrive::lanes_as_csv(opendrive::read(source, defects), defects);
}

}  // namespace fourway
