#include "common/maps/osm/extract.h"

#include <fmt/core.h>

#include <algorithm>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>
#include <osmium/osm.hpp>
#include <protozero/pbf_message.hpp>
#include <stdexcept>

#include "common/maps/osm/xml_marks.h"
#include "common/text/escape.h"
#include "common/text/words.h"

namespace fourway::osm {
namespace {

/// Nodes, ways, relations, tags and members, all told. A small PBF file can unpack to far more.
constexpr std::size_t kMostItems = 10'000'000;
/// Each block of a PBF file starts with the length of its header.
constexpr std::size_t kLengthBytes = 4;

template <typename Kind>
const Kind* find_by_id(const std::vector<Kind>& all, std::int64_t id) {
  const auto found =
      std::partition_point(all.begin(), all.end(), [&](const Kind& one) { return one.id < id; });
  return found != all.end() && found->id == id ? &*found : nullptr;
}

/// Extracts that have been joined repeat their elements. The last counts.
template <typename Kind>
void put_in_order(std::vector<Kind>& all) {
  std::stable_sort(all.begin(), all.end(),
                   [](const Kind& a, const Kind& b) { return a.id < b.id; });
  const auto is_same = [](const Kind& a, const Kind& b) { return a.id == b.id; };
  all.erase(all.begin(), std::unique(all.rbegin(), all.rend(), is_same).base());
}

/// The text has been made UTF-8, whatever its declaration says. Its lines are kept.
std::string_view without_declaration(std::string_view text) {
  const std::size_t end = text.find("?>");
  return text.starts_with("<?xml") && end < text.find('\n') ? text.substr(end + 2) : text;
}

/// 0 if it is not there.
int line_of(std::string_view wanted, std::string_view text) {
  const std::size_t at = text.find(wanted);
  if (at == std::string_view::npos) return 0;
  return 1 + static_cast<int>(std::count(text.begin(), text.begin() + at, '\n'));
}

class Collector {
 public:
  Collector(std::string_view xml, const Defects& defects) : marks_(xml), defects_(&defects) {}

  void add(const osmium::OSMObject& object) {
    const XmlMarks::Mark mark = marks_.find(osmium::item_type_to_char(object.type()), object.id());
    if (mark.is_deleted || !object.visible()) return;
    Element element{object.id(), mark.line, {}};
    for (const osmium::Tag& tag : object.tags()) element.tags.emplace(tag.key(), tag.value());
    count(1 + element.tags.size());
    if (object.type() == osmium::item_type::node) {
      add_node(std::move(element), static_cast<const osmium::Node&>(object).location());
    } else if (object.type() == osmium::item_type::way) {
      add_way(std::move(element), static_cast<const osmium::Way&>(object));
    } else if (element.tag("type").starts_with("restriction") || !element.tag("building").empty()) {
      add_relation(std::move(element), static_cast<const osmium::Relation&>(object));
    }
  }

  Extract take() {
    put_in_order(extract_.nodes);
    put_in_order(extract_.ways);
    put_in_order(extract_.relations);
    return std::move(extract_);
  }

 private:
  void count(std::size_t items) {
    items_ += items;
    if (items_ > kMostItems)
      defects_->fail(0, "is over the limit of 10 million elements, tags and members; cut out less");
  }

  void add_node(Element element, osmium::Location location) {
    if (!location.valid())
      defects_->fail(element.line, fmt::format("node {} has no place on Earth", element.id));
    extract_.nodes.push_back({std::move(element), {location.lat(), location.lon()}});
  }

  void add_way(Element element, const osmium::Way& source) {
    Way way{std::move(element), {}};
    for (const osmium::NodeRef& node : source.nodes()) way.nodes.push_back(node.ref());
    count(way.nodes.size());
    extract_.ways.push_back(std::move(way));
  }

  void add_relation(Element element, const osmium::Relation& source) {
    Relation relation{std::move(element), {}};
    for (const osmium::RelationMember& member : source.members())
      relation.members.push_back(
          {member.type() == osmium::item_type::way, member.ref(), member.role()});
    count(relation.members.size());
    extract_.relations.push_back(std::move(relation));
  }

  XmlMarks marks_;
  const Defects* defects_;
  Extract extract_;
  std::size_t items_ = 0;
};

/// The library would hand the null name of a block without a type to strncmp. Other damage it
/// finds.
void require_block_types(std::string_view bytes) {
  using Field = osmium::io::detail::FileFormat::BlobHeader;
  while (bytes.size() > kLengthBytes) {
    std::size_t header_bytes = 0;
    for (const char byte : bytes.substr(0, kLengthBytes))
      header_bytes = header_bytes << 8U | static_cast<unsigned char>(byte);
    bytes.remove_prefix(kLengthBytes);
    if (header_bytes > bytes.size()) return;
    protozero::pbf_message<Field> typed(bytes.data(), header_bytes);
    protozero::pbf_message<Field> sized = typed;
    if (!typed.next(Field::required_string_type, protozero::pbf_wire_type::length_delimited))
      throw std::runtime_error("a block has no type");
    std::size_t body_bytes = 0;
    while (sized.next(Field::required_int32_datasize, protozero::pbf_wire_type::varint))
      body_bytes = sized.get_uint32();
    bytes.remove_prefix(std::min(header_bytes + body_bytes, bytes.size()));
  }
}

void read_into(std::string_view bytes, bool is_binary, Collector& collector) {
  if (is_binary) require_block_types(bytes);
  // The library's own pool would outlive the reading, and a forked worker would lack its threads.
  osmium::thread::Pool pool(1);
  osmium::io::Reader reader(osmium::io::File(bytes.data(), bytes.size(), is_binary ? "pbf" : "osm"),
                            pool, osmium::osm_entity_bits::nwr);
  while (const osmium::memory::Buffer buffer = reader.read()) {
    for (const osmium::OSMObject& object : buffer.select<osmium::OSMObject>())
      collector.add(object);
  }
  reader.close();
}

}  // namespace

const Node* Extract::node(std::int64_t id) const { return find_by_id(nodes, id); }
const Way* Extract::way(std::int64_t id) const { return find_by_id(ways, id); }

bool is_pbf(std::string_view bytes) {
  return bytes.size() > kLengthBytes && bytes.substr(kLengthBytes).starts_with("\x0a\x09OSMHeader");
}

Extract read(const SourceFile& source, const Defects& defects) {
  const bool is_binary = is_pbf(source.text);
  Collector collector(is_binary ? std::string_view() : source.text, defects);
  try {
    read_into(is_binary ? source.text : without_declaration(source.text), is_binary, collector);
  } catch (const InputError&) {
    throw;
  } catch (const osmium::xml_error& error) {
    defects.fail(error.line > 0 ? static_cast<int>(error.line) : line_of("<!ENTITY", source.text),
                 "is not OpenStreetMap XML: " + error.error_string);
  } catch (const std::exception& error) {
    // The library gives no line for a bad value, but quotes it.
    const std::vector<std::string_view> parts = split(error.what(), '\'');
    defects.fail(
        is_binary || parts.size() != 3 ? 0 : line_of(fmt::format("{}\"", parts[1]), source.text),
        "is damaged or cut short: " + printable(error.what()));
  }
  return collector.take();
}

}  // namespace fourway::osm
