find_package(benchmark REQUIRED)
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
pkg_check_modules(geographiclib REQUIRED IMPORTED_TARGET geographiclib)
find_library(EMBREE_LIBRARY NAMES embree4 embree3 REQUIRED)
# Its pkg-config file asks for much that only its planners need.
find_library(OMPL_LIBRARY ompl REQUIRED)
find_path(OMPL_INCLUDE_DIR ompl/config.h PATH_SUFFIXES ompl-1.5 ompl-1.6 ompl-1.7 REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cc)
add_library(fourway_test_support STATIC ${support_sources})
target_link_libraries(fourway_test_support PUBLIC fourway_tools GTest::gtest ${EMBREE_LIBRARY})
target_precompile_headers(fourway_test_support PRIVATE ${FOURWAY_COMMON_HEADERS} <tests/support/fixtures.h>)
set_property(SOURCE support/paths.cc PROPERTY COMPILE_DEFINITIONS
             FOURWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}" FOURWAY_PROGRAM="${PROJECT_BINARY_DIR}/fourway")

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cc)
if(NOT FOURWAY_WITH_WINDOW)
  list(FILTER test_sources EXCLUDE REGEX "/gui/[^/]*$")
endif()
add_executable(fourway_tests ${test_sources})
target_include_directories(fourway_tests SYSTEM PRIVATE ${OMPL_INCLUDE_DIR})
target_link_libraries(fourway_tests PRIVATE fourway_test_support GTest::gmock_main rapidcheck
                      Eigen3::Eigen PkgConfig::geographiclib PkgConfig::hwy PkgConfig::lz4 PkgConfig::zstd
                      PNG::PNG ${OMPL_LIBRARY})
target_precompile_headers(fourway_tests PRIVATE ${FOURWAY_COMMON_HEADERS} <gmock/gmock.h>
                          <tests/support/fixtures.h>)
if(FOURWAY_WITH_WINDOW)
  target_compile_definitions(fourway_tests PRIVATE FOURWAY_WITH_WINDOW)
endif()
# Tests are quicker to compile than to optimise; the work is in the libraries.
target_compile_options(fourway_tests PRIVATE -O0)
add_dependencies(fourway_tests fourway)
include(GoogleTest)
gtest_discover_tests(fourway_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                     TEST_FILTER -RealTime.* PROPERTIES TIMEOUT 600)
# These run against the clock, and get the machine to themselves. A virtual machine that stalls for
# a third of a second rightly trips the safety gate, so each has a second try.
foreach(test EachDevice AShortDrive Endings)
  add_test(NAME RealTime.${test} COMMAND sh -c [["$0" "$1" || "$0" "$1"]]
           $<TARGET_FILE:fourway_tests> --gtest_filter=RealTime.${test}*)
  set_tests_properties(RealTime.${test} PROPERTIES TIMEOUT 600 RUN_SERIAL ON)
endforeach()

# tools/test.sh makes that environment.
add_test(NAME Python COMMAND ${PROJECT_SOURCE_DIR}/build/venv/bin/python -B -m pytest -q -p no:cacheprovider
                             ${PROJECT_SOURCE_DIR}/tests/python)
set_tests_properties(Python PROPERTIES TIMEOUT 600 ENVIRONMENT
                     "PYTHONPATH=${PROJECT_BINARY_DIR}/python;FOURWAY_PROGRAM=${PROJECT_BINARY_DIR}/fourway")

file(GLOB bench_sources CONFIGURE_DEPENDS bench/*.cc)
add_executable(fourway_bench ${bench_sources})
target_link_libraries(fourway_bench PRIVATE fourway_test_support benchmark::benchmark)
add_dependencies(fourway_bench fourway)

# The tests build these against an installed copy; here they are only for the warnings and clang-tidy.
add_library(fourway_example OBJECT ${PROJECT_SOURCE_DIR}/examples/cpp/my_driver.cc
            released/0.1.0/drivers/cpp/my_driver.cc)
target_link_libraries(fourway_example PRIVATE fourway_driver)

add_executable(fourway_figures figures/figures.cc figures/planner_figure.cc)
target_link_libraries(fourway_figures PRIVATE fourway_test_support)
