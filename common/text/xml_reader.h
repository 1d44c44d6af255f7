#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/text/source_file.h"

namespace pugi {
class xml_document;
struct xml_node_struct;
}  // namespace pugi

namespace fourway {

class XmlDocument;

/// An element of a document, which must outlive it. Its errors name it and its line.
class XmlElement {
 public:
  [[nodiscard]] std::string_view name() const;
  [[nodiscard]] int line() const;

  /// "lanes/laneSection" gives the `laneSection` elements of every `lanes` element, in order.
  [[nodiscard]] std::vector<XmlElement> all(std::string_view path) const;
  [[nodiscard]] std::optional<XmlElement> first(std::string_view path) const;
  [[nodiscard]] std::vector<XmlElement> children() const;
  /// Tells elements apart. It differs from run to run, so it must never decide an order.
  [[nodiscard]] const void* identity() const { return node_; }

  /// What stands between its tags, as text or CDATA.
  [[nodiscard]] std::string_view content() const;
  /// Without the spaces round it. It is empty if the attribute is absent.
  [[nodiscard]] std::string_view text(const char* attribute) const;
  [[nodiscard]] std::string_view required_text(const char* attribute) const;
  [[nodiscard]] double number(const char* attribute) const;
  [[nodiscard]] double number_or(const char* attribute, double fallback) const {
    return text(attribute).empty() ? fallback : number(attribute);
  }
  [[nodiscard]] int integer(const char* attribute) const;

  /// "file:line: <name> remark"
  [[nodiscard]] std::string about(std::string_view remark) const;
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  friend class XmlDocument;
  XmlElement(const XmlDocument& document, pugi::xml_node_struct* node)
      : document_(&document), node_(node) {}

  const XmlDocument* document_;
  pugi::xml_node_struct* node_;
};

/// It expands no entities but XML's own five, and reads no other file.
class XmlDocument {
 public:
  /// Throws InputError, with the line, if the text is not well formed.
  explicit XmlDocument(const SourceFile& source);
  XmlDocument(const XmlDocument&) = delete;
  XmlDocument(XmlDocument&&) = delete;
  XmlDocument& operator=(const XmlDocument&) = delete;
  XmlDocument& operator=(XmlDocument&&) = delete;
  ~XmlDocument();

  [[nodiscard]] XmlElement root() const;

 private:
  friend class XmlElement;
  [[nodiscard]] int line_at(std::ptrdiff_t offset) const;

  std::string file_;
  std::vector<std::ptrdiff_t> line_starts_;
  std::unique_ptr<pugi::xml_document> tree_;
};

/// The name of the first element, without reading the rest. It is empty for text that is not XML.
std::string_view xml_root_name(std::string_view text);

}  // namespace fourway
