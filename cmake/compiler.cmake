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

# Parsing these is half the time of a typical file. The sanitized build compiles each file alone and
# without them, and so finds the includes that a file has forgotten.
set(FOURWAY_COMMON_HEADERS <algorithm> <array> <cmath> <deque> <filesystem> <functional> <map> <memory>
                           <optional> <set> <span> <string> <variant> <vector> <fmt/core.h>)
if(FOURWAY_SANITIZE)
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
  set(FOURWAY_UNITY_BUILD OFF)
endif()
# GCC takes a joined file for a header, and would warn of its private types.
if(FOURWAY_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  add_compile_options(-Wno-subobject-linkage)
endif()

# Vector kernels include themselves, X11 defines everyday words as macros, and two files get definitions
# of their own.
set(FOURWAY_COMPILED_ALONE "HWY_TARGET_INCLUDE|<X11/|FOURWAY_SOURCE_DIR|FOURWAY_VERSION")

# Turns the list of sources in `variable` into one for each folder, which includes that folder's.
# CMake's own unity build cannot give one folder other flags, and its absolute paths defeat ccache.
function(fourway_join_by_folder variable)
  set(result "")
  set(folders "")
  foreach(source IN LISTS ${variable})
    file(STRINGS ${source} stays_alone REGEX "${FOURWAY_COMPILED_ALONE}" LIMIT_COUNT 1)
    if(stays_alone)
      list(APPEND result ${source})
    else()
      file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${source})
      cmake_path(GET path PARENT_PATH folder)
      list(APPEND folders ${folder})
      string(APPEND includes_of_${folder} "#include \"${path}\"\n")
    endif()
  endforeach()
  list(REMOVE_DUPLICATES folders)
  foreach(folder IN LISTS folders)
    set(joined ${PROJECT_BINARY_DIR}/${folder}/joined.cc)
    file(CONFIGURE OUTPUT ${joined} CONTENT "${includes_of_${folder}}" @ONLY)
    list(APPEND result ${joined})
  endforeach()
  set(${variable} ${result} PARENT_SCOPE)
endfunction()

# A library made of every source file in and below the calling folder, but for those
# whose paths match LEAVING_OUT. PRECOMPILING names those of our own headers that most of its files need.
# Files whose paths match OUTSIDE_THE_LOOP are optimised less, and so compile sooner.
function(fourway_library name)
  cmake_parse_arguments(PARSE_ARGV 1 "" "" "LEAVING_OUT;OUTSIDE_THE_LOOP" PRECOMPILING)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  if(_LEAVING_OUT)
    list(FILTER sources EXCLUDE REGEX "${_LEAVING_OUT}")
  endif()
  if(FOURWAY_UNITY_BUILD)
    fourway_join_by_folder(sources)
  endif()
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  list(TRANSFORM _PRECOMPILING REPLACE ".+" "<\\0>")
  target_precompile_headers(${name} PRIVATE ${FOURWAY_COMMON_HEADERS} ${_PRECOMPILING})
  if(_OUTSIDE_THE_LOOP)
    list(FILTER sources INCLUDE REGEX "${_OUTSIDE_THE_LOOP}")
    set_property(SOURCE ${sources} PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
  endif()
endfunction()
