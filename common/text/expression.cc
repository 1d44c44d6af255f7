#include "common/text/expression.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "common/math/portable.h"
#include "common/text/errors.h"
#include "common/text/words.h"

namespace fourway {
namespace {

constexpr std::size_t kLongestExpressionBytes = 1000;

double power(double base, double exponent) {
  constexpr double kMostFactors = 64.0;
  const bool is_whole = exponent == std::floor(exponent);
  if (is_whole && std::abs(exponent) <= kMostFactors) {
    double product = 1.0;
    for (int i = 0; i < std::abs(exponent); ++i) product *= base;
    return exponent < 0.0 ? 1.0 / product : product;
  }
  if (base >= 0.0 || !is_whole) return portable::exp(exponent * portable::log(base));
  return (std::fmod(exponent, 2.0) == 0.0 ? 1.0 : -1.0) * power(-base, exponent);
}

constexpr auto kFunctionsOfOne = std::to_array<std::pair<std::string_view, double (*)(double)>>({
    {"abs", [](double x) { return std::abs(x); }},
    {"sign", [](double x) { return x == 0.0 ? 0.0 : std::copysign(1.0, x); }},
    {"round", [](double x) { return std::round(x); }},
    {"floor", [](double x) { return std::floor(x); }},
    {"ceil", [](double x) { return std::ceil(x); }},
    {"sqrt", [](double x) { return std::sqrt(x); }},
    {"sin", portable::sin},
    {"cos", portable::cos},
    {"tan", portable::tan},
    {"asin", portable::asin},
    {"acos", portable::acos},
    {"atan", portable::atan},
});

constexpr auto kFunctionsOfTwo =
    std::to_array<std::pair<std::string_view, double (*)(double, double)>>({
        {"min", [](double a, double b) { return std::min(a, b); }},
        {"max", [](double a, double b) { return std::max(a, b); }},
        {"pow", power},
    });

/// By recursive descent, whose depth the length bounds.
class Parser {
 public:
  Parser(std::string_view text, const std::function<double(std::string_view)>& value_of)
      : rest_(text), value_of_(&value_of) {}

  double whole() {
    const double value = either();
    if (!trim(rest_).empty()) fail("an operator");
    return value;
  }

 private:
  [[noreturn]] void fail(const std::string& expected) const {
    throw InputError("expected " + expected +
                     (trim(rest_).empty() ? " at the end" : " at " + quote(rest_)));
  }

  bool take(char symbol) {
    rest_ = trim(rest_);
    if (!rest_.starts_with(symbol)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  /// A name or a number, which is not taken.
  std::string_view next_word() {
    rest_ = trim(rest_);
    const bool is_number = !rest_.empty() && rest_[0] >= '.' && rest_[0] <= '9';
    std::size_t size = 0;
    for (char before = ' '; size < rest_.size(); before = rest_[size++]) {
      const auto letter = static_cast<unsigned char>(rest_[size]);
      const bool signs_exponent =
          is_number && (before == 'e' || before == 'E') && (letter == '-' || letter == '+');
      if (std::isalnum(letter) == 0 && letter != '_' && letter != '.' && !signs_exponent) break;
    }
    return rest_.substr(0, size);
  }

  bool take(std::string_view word) {
    if (next_word() != word) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  double until(char symbol) {
    const double value = either();
    if (!take(symbol)) fail(std::string{'\'', symbol, '\''});
    return value;
  }

  double either() {
    double value = both();
    while (take("or")) value = both() != 0.0 || value != 0.0 ? 1.0 : 0.0;
    return value;
  }

  double both() {
    double value = sum();
    while (take("and")) value = sum() != 0.0 && value != 0.0 ? 1.0 : 0.0;
    return value;
  }

  double sum() {
    for (double value = product();;) {
      if (take('+')) {
        value += product();
      } else if (take('-')) {
        value -= product();
      } else {
        return value;
      }
    }
  }

  double product() {
    for (double value = factor();;) {
      if (take('*')) {
        value *= factor();
      } else if (take('/')) {
        value /= factor();
      } else if (take('%')) {
        value = std::fmod(value, factor());
      } else {
        return value;
      }
    }
  }

  double factor() {
    if (take('-')) return -factor();
    if (take('(')) return until(')');
    if (take("not")) return factor() == 0.0 ? 1.0 : 0.0;
    take('$');
    const std::string_view word = next_word();
    if (word.empty()) fail("a number or a name");
    rest_.remove_prefix(word.size());
    if (take('(')) return call(word);
    const std::optional<double> number = parse_number(word);
    return number ? *number : (*value_of_)(word);
  }

  double call(std::string_view name) {
    for (const auto& [known, function] : kFunctionsOfOne) {
      if (name == known) return function(until(')'));
    }
    for (const auto& [known, function] : kFunctionsOfTwo) {
      if (name != known) continue;
      const double first = until(',');
      return function(first, until(')'));
    }
    throw InputError("there is no function " + quote(name));
  }

  std::string_view rest_;
  const std::function<double(std::string_view)>* value_of_;
};

}  // namespace

double evaluate(std::string_view expression,
                const std::function<double(std::string_view name)>& value_of) {
  if (expression.size() > kLongestExpressionBytes) throw InputError("the expression is too long");
  const double value = Parser(expression, value_of).whole();
  if (!std::isfinite(value)) throw InputError(quote(expression) + " has no finite value");
  return value;
}

}  // namespace fourway
