#include "common/text/xml_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <pugixml.hpp>

#include "common/text/errors.h"
#include "common/text/words.h"

namespace fourway {
namespace {

/// No length or coordinate on Earth comes near it, and products of a few such stay finite.
constexpr double kLargestNumber = 1e30;
constexpr double kLargestInteger = 1e9;

/// It also takes "4.0+0", an exponent without its letter, as Fortran writes it.
std::optional<double> parse_real(std::string_view text) {
  if (const std::optional<double> value = parse_number(text)) return value;
  const std::size_t sign = text.find_last_of("+-");
  if (sign == std::string_view::npos || sign == 0 || text.find('.') > sign) return std::nullopt;
  return parse_number(fmt::format("{}e{}", text.substr(0, sign), text.substr(sign)));
}

}  // namespace

std::string_view XmlElement::name() const { return pugi::xml_node(node_).name(); }

int XmlElement::line() const { return document_->line_at(pugi::xml_node(node_).offset_debug()); }

std::vector<XmlElement> XmlElement::all(std::string_view path) const {
  const std::size_t slash = path.find('/');
  std::vector<XmlElement> found;
  for (const pugi::xml_node child : pugi::xml_node(node_)) {
    if (child.name() != path.substr(0, slash)) continue;
    const XmlElement element(*document_, child.internal_object());
    if (slash == std::string_view::npos) {
      found.push_back(element);
    } else {
      const std::vector<XmlElement> below = element.all(path.substr(slash + 1));
      found.insert(found.end(), below.begin(), below.end());
    }
  }
  return found;
}

std::optional<XmlElement> XmlElement::first(std::string_view path) const {
  const std::vector<XmlElement> found = all(path);
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::vector<XmlElement> XmlElement::children() const {
  std::vector<XmlElement> found;
  for (const pugi::xml_node child : pugi::xml_node(node_)) {
    if (child.type() == pugi::node_element) found.push_back({*document_, child.internal_object()});
  }
  return found;
}

std::string_view XmlElement::content() const { return pugi::xml_node(node_).child_value(); }

std::string_view XmlElement::text(const char* attribute) const {
  return trim(pugi::xml_node(node_).attribute(attribute).value());
}

std::string_view XmlElement::required_text(const char* attribute) const {
  const std::string_view value = text(attribute);
  if (value.empty()) fail(fmt::format("has no {}", attribute));
  return value;
}

double XmlElement::number(const char* attribute) const {
  const std::optional<double> value = parse_real(required_text(attribute));
  if (!value) fail(fmt::format("{} is {}, not a number", attribute, quote(text(attribute))));
  if (std::abs(*value) > kLargestNumber) fail(fmt::format("{} is far too large", attribute));
  return *value;
}

int XmlElement::integer(const char* attribute) const {
  const double value = number(attribute);
  if (value != std::floor(value) || std::abs(value) > kLargestInteger)
    fail(fmt::format("{} is {}, not a small whole number", attribute, quote(text(attribute))));
  return static_cast<int>(value);
}

std::string XmlElement::about(std::string_view remark) const {
  return located(document_->file_, line(), fmt::format("<{}> {}", name(), remark));
}

void XmlElement::fail(std::string_view cause) const { throw InputError(about(cause)); }

XmlDocument::XmlDocument(const SourceFile& source)
    : file_(source.name), line_starts_{0}, tree_(std::make_unique<pugi::xml_document>()) {
  const std::string& text = source.text;
  for (std::size_t end = text.find('\n'); end != std::string::npos; end = text.find('\n', end + 1))
    line_starts_.push_back(static_cast<std::ptrdiff_t>(end + 1));
  const pugi::xml_parse_result result =
      tree_->load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (result.status != pugi::status_ok) {
    throw InputError(located(file_, line_at(result.offset),
                             "is not well-formed XML: " + to_lower(result.description())));
  }
}

XmlDocument::~XmlDocument() = default;

XmlElement XmlDocument::root() const {
  return {*this, tree_->document_element().internal_object()};
}

int XmlDocument::line_at(std::ptrdiff_t offset) const {
  return static_cast<int>(std::upper_bound(line_starts_.begin(), line_starts_.end(), offset) -
                          line_starts_.begin());
}

std::string_view xml_root_name(std::string_view text) {
  if (!trim(text).starts_with('<')) return {};
  for (std::size_t at = text.find('<'); at != std::string_view::npos; at = text.find('<', at)) {
    const std::string_view tag = text.substr(++at);
    if (tag.starts_with("!--")) {
      at = text.find("-->", at);
    } else if (!tag.starts_with('?') && !tag.starts_with('!')) {
      return tag.substr(0, tag.find_first_of(" \t\n/>"));
    }
  }
  return {};
}

}  // namespace fourway
