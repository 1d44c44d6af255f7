set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
# The Python package links the same objects into a shared library. Hidden symbols keep them as fast.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

find_program(CCACHE ccache)
if(CCACHE)
  # With a base directory, every checkout shares one cache. The next two settings keep a miss cheap: the
  # preprocessor does not run twice, and a precompiled header is not read again for each file.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1
                                  CCACHE_DEPEND=1 CCACHE_INODECACHE=1
                                  CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()

# Fusing a multiply and an add changes the rounding, and compilers do it only for some CPUs.
# Without errno, sqrt is one instruction, and without traps a choice of two numbers needs no branch.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math)
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Werror)
if(FOURWAY_SANITIZE)
  add_compile_options(-O1 -gline-tables-only -fsanitize=address,undefined,fuzzer-no-link
                      -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

# Parsing these is half the time of a typical file. The sanitized build goes without, and so finds
# the includes that a file has forgotten.
set(FOURWAY_COMMON_HEADERS <algorithm> <array> <cmath> <deque> <filesystem> <functional> <map> <memory>
                           <optional> <set> <span> <string> <variant> <vector> <fmt/core.h>)
if(FOURWAY_SANITIZE)
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
endif()

# A library made of every source file in and below the calling folder, but for those
# whose paths match LEAVING_OUT. PRECOMPILING names those of our own headers that most of its files need.
function(fourway_library name)
  cmake_parse_arguments(PARSE_ARGV 1 "" "" LEAVING_OUT PRECOMPILING)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  if(_LEAVING_OUT)
    list(FILTER sources EXCLUDE REGEX "${_LEAVING_OUT}")
  endif()
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  list(TRANSFORM _PRECOMPILING REPLACE ".+" "<\\0>")
  target_precompile_headers(${name} PRIVATE ${FOURWAY_COMMON_HEADERS} ${_PRECOMPILING})
endfunction()
