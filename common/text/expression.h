#pragma once

#include <functional>
#include <string_view>

namespace fourway {

/// The value of arithmetic with + - * /, brackets, `min(a, b)`, `max(a, b)` and names, which may
/// start with `$`. Throws InputError, without a place, if it is malformed or not finite.
double evaluate(std::string_view expression,
                const std::function<double(std::string_view name)>& value_of);

}  // namespace fourway
