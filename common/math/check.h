#pragma once

namespace fourway {

/// Throws std::logic_error. An exception rather than an abort, so that whoever owns the vehicle
/// can still brake.
[[noreturn]] void fail_check(const char* condition, const char* file, int line);

}  // namespace fourway

/// Asserts an invariant of our own code, in every build type. Bad input is an InputError instead.
#define FOURWAY_CHECK(condition) \
  ((condition) ? static_cast<void>(0) : ::fourway::fail_check(#condition, __FILE__, __LINE__))
