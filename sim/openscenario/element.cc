#include "sim/openscenario/element.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/math/units.h"
#include "common/text/expression.h"
#include "common/text/words.h"

namespace fourway::sim::openscenario {
namespace {

constexpr int kDeepest = 100;
constexpr std::size_t kMostWork = 2'000'000;
/// No time, length or speed comes near it, and it fits an int.
constexpr double kLargestNumber = 1e9;

std::optional<bool> as_boolean(std::string_view text) {
  const std::string word = to_lower(text);
  if (word == "true" || word == "1") return true;
  return word == "false" || word == "0" ? std::optional(false) : std::nullopt;
}

/// Any one group will do, and all of a group must hold.
bool is_allowed(const Element& declaration, const std::string& value) {
  const std::vector<Element> groups = declaration.all("ConstraintGroup");
  bool any_holds = groups.empty();
  for (const Element& group : groups) {
    bool all_hold = true;
    for (const Element& constraint : group.all("ValueConstraint"))
      all_hold = holds(value, constraint.rule(), constraint.text("value")) && all_hold;
    any_holds = any_holds || all_hold;
  }
  return any_holds;
}

std::vector<std::string> names_in(const Assignments& values) {
  std::vector<std::string> names;
  names.reserve(values.size());
  for (const auto& entry : values) names.push_back(entry.first);
  return names;
}

}  // namespace

std::string typed(const Element& declaration, const char* type_attribute,
                  const std::string& value) {
  const std::string type = declaration.text_or(type_attribute, "string");
  if (type == "string" || type == "dateTime") return value;
  const std::optional<double> number = parse_number(value);
  const bool is_whole = number && *number == std::floor(*number);
  if (const std::optional<bool> truth = as_boolean(value); truth && type == "boolean")
    return *truth ? "true" : "false";
  if ((type == "double" && number) || ((type == "int" || type == "integer") && is_whole) ||
      (type.starts_with("unsigned") && is_whole && *number >= 0.0))
    return fmt::format("{}", *number);
  declaration.fail(fmt::format("{} is {}, which is not of the type {}",
                               declaration.reference("name"), quote(value), quote(type)));
}

Element::Element(const XmlElement& xml, Reading& reading, std::shared_ptr<const Scope> scope,
                 int depth)
    : xml_(xml), reading_(&reading), scope_(std::move(scope)), depth_(depth) {
  if (depth > kDeepest) fail("is nested too deeply; does a catalog's entry refer to itself?");
  spend(1);
  reading.read.insert(xml.identity());
}

Element Element::inner(const XmlElement& xml) const { return {xml, *reading_, scope_, depth_ + 1}; }

void Element::spend(std::size_t work) const {
  reading_->work += work;
  if (reading_->work > kMostWork)
    fail("takes the scenario over the limit of two million elements and points");
}

std::vector<Element> Element::all(std::string_view path) const {
  const std::size_t slash = path.find('/');
  std::vector<Element> found;
  for (const XmlElement& xml : xml_.all(path.substr(0, slash))) {
    if (slash == std::string_view::npos) {
      found.push_back(inner(xml));
    } else {
      const std::vector<Element> below = inner(xml).all(path.substr(slash + 1));
      found.insert(found.end(), below.begin(), below.end());
    }
  }
  return found;
}

std::optional<Element> Element::first(std::string_view path) const {
  const std::vector<Element> found = all(path);
  if (found.size() > 1) found[1].fail("may be there only once");
  return found.empty() ? std::nullopt : std::optional(found.front());
}

Element Element::child(std::string_view path) const {
  std::optional<Element> found = first(path);
  if (!found) fail(fmt::format("has no <{}>", path));
  return *std::move(found);
}

std::vector<Element> Element::children() const {
  std::vector<Element> found;
  for (const XmlElement& xml : xml_.children()) found.push_back(inner(xml));
  return found;
}

Element Element::choice() const {
  const std::vector<Element> found = children();
  if (found.size() != 1) fail(fmt::format("must hold one element, and has {}", found.size()));
  return found.front();
}

Element Element::declaring(const Assignments& given) const {
  const auto scope = std::make_shared<Scope>(Scope{scope_, {}});
  Element declared(xml_, *reading_, scope, depth_);
  const std::vector<Element> declarations =
      declared.all("ParameterDeclarations/ParameterDeclaration");
  for (const Element& one : declarations) {
    const std::string name = one.reference("name");
    const auto replaced = given.find(name);
    std::string value = typed(one, "parameterType",
                              replaced == given.end() ? one.text_or("value", "")
                                                      : one.filled_in(replaced->second, "value"));
    scope->values[name] = std::move(value);
  }
  for (const auto& [name, value] : given) {
    if (!scope->values.contains(name))
      fail(fmt::format("declares no parameter {}{}", quote(name),
                       declarations.empty() ? "" : "; " + suggest(name, names_in(scope->values))));
  }
  for (const Element& one : declarations) {
    const std::string& value = scope->values.at(one.reference("name"));
    if (!is_allowed(one, value) && reading_->keeps_constraints)
      throw BrokenConstraint(one.xml().about(fmt::format("{} is {}, which its constraints forbid",
                                                         one.reference("name"), quote(value))));
  }
  return declared;
}

Element Element::calling(const XmlElement& entry) const {
  Assignments given;
  for (const Element& one : all("ParameterAssignments/ParameterAssignment"))
    given[one.reference("parameterRef")] = one.text_or("value", "");
  return inner(entry).declaring(given);
}

Assignments Element::parameters() const { return scope_ ? scope_->values : Assignments(); }

const std::string* Element::find(std::string_view parameter) const {
  for (const Scope* scope = scope_.get(); scope != nullptr; scope = scope->outer.get()) {
    if (const auto found = scope->values.find(parameter); found != scope->values.end())
      return &found->second;
  }
  return nullptr;
}

const std::string& Element::value_of(std::string_view parameter) const {
  if (const std::string* const value = find(parameter)) return *value;
  throw InputError("there is no parameter " + quote(parameter));
}

double Element::number_of(std::string_view name) const {
  if (name == "pi" && find(name) == nullptr) return kPi;
  const std::string_view value = name == "true" || name == "false" ? name : value_of(name);
  if (const std::optional<double> number = parse_number(value)) return *number;
  if (const std::optional<bool> truth = as_boolean(value)) return *truth ? 1.0 : 0.0;
  throw InputError(fmt::format("{} is {}, not a number", name, quote(value)));
}

std::string Element::filled_in(std::string_view text, const char* attribute) const {
  if (!text.starts_with('$')) return std::string(text);
  try {
    if (!text.starts_with("${")) return value_of(text.substr(1));
    if (!text.ends_with('}')) throw InputError("the expression has no closing '}'");
    const auto look_up = [&](std::string_view name) { return number_of(name); };
    // Adding nothing turns -0 into 0.
    return fmt::format("{}", evaluate(text.substr(2, text.size() - 3), look_up) + 0.0);
  } catch (const InputError& error) {
    fail(fmt::format("{}: {}", attribute, error.what()));
  }
}

std::string Element::text(const char* attribute) const {
  return filled_in(xml_.required_text(attribute), attribute);
}

std::string Element::text_or(const char* attribute, std::string_view fallback) const {
  return has(attribute) ? text(attribute) : std::string(fallback);
}

std::string Element::reference(const char* attribute) const {
  const std::string_view name = xml_.required_text(attribute);
  return std::string(name.substr(name.starts_with('$') ? 1 : 0));
}

double Element::number(const char* attribute) const {
  const std::string value = text(attribute);
  const std::optional<double> parsed = parse_number(value);
  if (!parsed) fail(fmt::format("{} is {}, not a number", attribute, quote(value)));
  if (std::abs(*parsed) > kLargestNumber) fail(fmt::format("{} is far too large", attribute));
  return *parsed;
}

double Element::number_or(const char* attribute, double fallback) const {
  return has(attribute) ? number(attribute) : fallback;
}

double Element::size(const char* attribute) const {
  const double value = number(attribute);
  if (value < 0.0) fail(fmt::format("{} is {}, and must not be under 0", attribute, value));
  return value;
}

int Element::integer(const char* attribute) const {
  const double value = number(attribute);
  if (value != std::floor(value))
    fail(fmt::format("{} is {}, not a whole number", attribute, value));
  return static_cast<int>(value);
}

bool Element::boolean_or(const char* attribute, bool fallback) const {
  if (!has(attribute)) return fallback;
  const std::optional<bool> truth = as_boolean(text(attribute));
  if (!truth) fail(fmt::format("{} is {}, not true or false", attribute, quote(text(attribute))));
  return *truth;
}

std::size_t Element::place_among(const char* attribute,
                                 std::initializer_list<std::string_view> words) const {
  const std::string value = text(attribute);
  const auto* const found = std::find(words.begin(), words.end(), value);
  if (found == words.end())
    fail(fmt::format("{} {} is not supported; {}", attribute, quote(value),
                     suggest(value, std::vector<std::string>(words.begin(), words.end()))));
  return static_cast<std::size_t>(found - words.begin());
}

Rule Element::rule() const {
  return word<Rule>("rule", {"equalTo", "notEqualTo", "lessThan", "lessOrEqual", "greaterThan",
                             "greaterOrEqual"});
}

void Element::note(std::string_view remark) const {
  if (reading_->noted.insert(fmt::format("{} {}", name(), remark)).second)
    reading_->notes.push_back(xml_.about(remark));
}

void Element::ignore(std::initializer_list<std::string_view> names) const {
  for (const std::string_view name : names) {
    for (const Element& one : all(name)) one.ignore();
  }
}

void Element::refuse_the_rest() const {
  for (const XmlElement& xml : xml_.children()) {
    if (reading_->ignored.contains(xml.identity())) continue;
    if (!reading_->read.contains(xml.identity()))
      xml.fail(fmt::format("is not supported in <{}>", name()));
    inner(xml).refuse_the_rest();
  }
}

}  // namespace fourway::sim::openscenario
