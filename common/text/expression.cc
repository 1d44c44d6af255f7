#include "common/text/expression.h"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "common/text/errors.h"
#include "common/text/words.h"

namespace fourway {
namespace {

constexpr std::size_t kLongestBytes = 500;

/// By recursive descent, whose depth the length bounds.
class Parser {
 public:
  Parser(std::string_view text, const std::function<double(std::string_view)>& value_of)
      : rest_(text), value_of_(&value_of) {}

  double whole() {
    const double value = sum();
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

  double sum_until(char symbol) {
    const double value = sum();
    if (!take(symbol)) fail(std::string{'\'', symbol, '\''});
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
      } else {
        return value;
      }
    }
  }

  double factor() {
    if (take('-')) return -factor();
    if (take('(')) return sum_until(')');
    take('$');
    const std::string_view word(
        rest_.begin(), std::find_if_not(rest_.begin(), rest_.end(), [](unsigned char letter) {
          return std::isalnum(letter) != 0 || letter == '_' || letter == '.';
        }));
    if (word.empty()) fail("a number or a name");
    rest_.remove_prefix(word.size());
    if ((word == "min" || word == "max") && take('(')) {
      const double first = sum_until(',');
      const double second = sum_until(')');
      return word == "min" ? std::min(first, second) : std::max(first, second);
    }
    const std::optional<double> number = parse_number(word);
    return number ? *number : (*value_of_)(word);
  }

  std::string_view rest_;
  const std::function<double(std::string_view)>* value_of_;
};

}  // namespace

double evaluate(std::string_view expression,
                const std::function<double(std::string_view name)>& value_of) {
  if (expression.size() > kLongestBytes) throw InputError("the expression is too long");
  const double value = Parser(expression, value_of).whole();
  if (!std::isfinite(value)) throw InputError(quote(expression) + " has no finite value");
  return value;
}

}  // namespace fourway
