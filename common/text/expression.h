#pragma once

#include <functional>
#include <string_view>

namespace fourway {

/// The value of an expression as OpenSCENARIO has them: + - * / %, `not`, `and`, `or`, brackets,
/// the usual functions, and names, which may start with `$`. True is 1, and false 0.
/// Throws InputError, without a place, if it is malformed or not finite.
double evaluate(std::string_view expression,
                const std::function<double(std::string_view name)>& value_of);

}  // namespace fourway
