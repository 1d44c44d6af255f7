cmake_minimum_required(VERSION 3.25)
project(fourway VERSION 0.2.0 LANGUAGES CXX)

option(FOURWAY_BUILD_TESTS "Build the tests and benchmarks" OFF)
option(FOURWAY_WITH_WINDOW "Build the window, which needs SFML and Dear ImGui" ON)
option(FOURWAY_SANITIZE "Build with ASan and UBSan, and build the fuzzer; needs Clang" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release or RelWithDebInfo" FORCE)
endif()

include(cmake/compiler.cmake)
include(cmake/dependencies.cmake)

add_subdirectory(common)
add_subdirectory(hal)
add_subdirectory(autonomy)
add_subdirectory(sim)
add_subdirectory(tools)
if(FOURWAY_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(FOURWAY_BUILD_TESTS OR FOURWAY_SANITIZE)
  add_subdirectory(tests/fuzz)
endif()

# pip sets SKBUILD.
if(SKBUILD)
  install(TARGETS fourway_python DESTINATION fourway)
  install(DIRECTORY assets scenarios DESTINATION fourway/share/fourway)
else()
  include(cmake/install.cmake)
endif()
