#pragma once

#include <deque>
#include <map>
#include <set>

#include "common/text/errors.h"
#include "common/text/xml_reader.h"
#include "sim/openscenario/rule.h"

namespace fourway::sim::openscenario {

/// Values by the names of parameters, as text.
using Assignments = std::map<std::string, std::string, std::less<>>;

/// A parameter has a value that its own constraints forbid.
class BrokenConstraint : public InputError {
 public:
  using InputError::InputError;
};

/// What the elements of one reading share.
struct Reading {
  bool keeps_constraints = true;
  Warnings notes;
  /// By identity: those that have been read, and those left out with all that is in them.
  std::set<const void*> read;
  std::set<const void*> ignored;
  std::set<std::string, std::less<>> noted;
  /// Catalogs can refer to each other many times over.
  std::size_t work = 0;
};

/// An XML element whose attributes have their parameters and expressions filled in.
class Element {
 public:
  Element(const XmlElement& xml, Reading& reading) : Element(xml, reading, nullptr, 0) {}

  [[nodiscard]] std::string_view name() const { return xml_.name(); }
  [[nodiscard]] const XmlElement& xml() const { return xml_; }

  /// Paths are as in `XmlElement::all`.
  [[nodiscard]] std::vector<Element> all(std::string_view path) const;
  [[nodiscard]] std::optional<Element> first(std::string_view path) const;
  [[nodiscard]] Element child(std::string_view path) const;
  [[nodiscard]] std::vector<Element> children() const;
  /// The one child of an element that offers a choice.
  [[nodiscard]] Element choice() const;

  /// With the parameters that it declares in force, of which `given` replace the values.
  [[nodiscard]] Element declaring(const Assignments& given = {}) const;
  /// A catalog's entry, which also sees the parameters that are in force here.
  [[nodiscard]] Element calling(const XmlElement& entry) const;
  /// Those that it has declared itself.
  [[nodiscard]] Assignments parameters() const;

  [[nodiscard]] bool has(const char* attribute) const { return !xml_.text(attribute).empty(); }
  [[nodiscard]] std::string text(const char* attribute) const;
  [[nodiscard]] std::string text_or(const char* attribute, std::string_view fallback) const;
  /// The name of a parameter or a variable, which older files start with `$`.
  [[nodiscard]] std::string reference(const char* attribute) const;
  [[nodiscard]] double number(const char* attribute) const;
  [[nodiscard]] double number_or(const char* attribute, double fallback) const;
  /// A number that may not be under 0.
  [[nodiscard]] double size(const char* attribute) const;
  [[nodiscard]] int integer(const char* attribute) const;
  [[nodiscard]] bool boolean_or(const char* attribute, bool fallback) const;
  /// The place of its value among `words`, which is that of the enumerator.
  template <typename Enum>
  [[nodiscard]] Enum word(const char* attribute,
                          std::initializer_list<std::string_view> words) const {
    return static_cast<Enum>(place_among(attribute, words));
  }
  [[nodiscard]] Rule rule() const;

  [[noreturn]] void fail(std::string_view cause) const { xml_.fail(cause); }
  [[noreturn]] void refuse() const { fail("is not supported"); }
  /// Only the first remark of each wording is kept.
  void note(std::string_view remark) const;
  /// These leave out an element, or the children of these names, with all that is in them.
  void ignore() const { reading_->ignored.insert(xml_.identity()); }
  void ignore(std::initializer_list<std::string_view> names) const;
  /// Refuses the first element within that has been neither read nor ignored.
  void refuse_the_rest() const;
  /// Fails once a reading has done more than any real file asks for.
  void spend(std::size_t work) const;

 private:
  struct Scope {
    std::shared_ptr<const Scope> outer;
    Assignments values;
  };

  Element(const XmlElement& xml, Reading& reading, std::shared_ptr<const Scope> scope, int depth);
  [[nodiscard]] Element inner(const XmlElement& xml) const;
  [[nodiscard]] const std::string* find(std::string_view parameter) const;
  [[nodiscard]] const std::string& value_of(std::string_view parameter) const;
  [[nodiscard]] double number_of(std::string_view name) const;
  [[nodiscard]] std::string filled_in(std::string_view text, const char* attribute) const;
  [[nodiscard]] std::size_t place_among(const char* attribute,
                                        std::initializer_list<std::string_view> words) const;

  XmlElement xml_;
  Reading* reading_;
  std::shared_ptr<const Scope> scope_;
  int depth_;
};

/// `value` in the one spelling of the type that `declaration` has in that attribute.
std::string typed(const Element& declaration, const char* type_attribute, const std::string& value);

}  // namespace fourway::sim::openscenario
