if(FOURWAY_WITH_WINDOW)
  set(unused_gui absent)
else()
  set(unused_gui "(toolkit|scene|panels|player)")
endif()
fourway_library(fourway_tools LEAVING_OUT "/tools/(gui/${unused_gui}|kit|python)/[^/]*$"
                OUTSIDE_THE_LOOP "/tools/(batch|cli|gui/[a-z]+|inputs|report|search)/[^/]*$"
                PRECOMPILING tools/inputs/inputs.h tools/report/report.h tools/session/session.h)
if(FOURWAY_WITH_WINDOW)
  target_link_libraries(fourway_tools PRIVATE sfml-graphics PkgConfig::imgui OpenGL::GL X11::X11)
endif()
target_link_libraries(fourway_tools PUBLIC fourway_autonomy fourway_sim
                      PRIVATE CLI11::CLI11 PkgConfig::lz4 PkgConfig::zstd PNG::PNG ZLIB::ZLIB)
# Only these files see them, so that the rest stays in the compiler's cache.
set_property(SOURCE inputs/library.cc PROPERTY COMPILE_DEFINITIONS
             FOURWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_property(SOURCE report/version.cc PROPERTY COMPILE_DEFINITIONS FOURWAY_VERSION="${PROJECT_VERSION}")

add_executable(fourway cli/main.cc)
target_link_libraries(fourway PRIVATE fourway_tools)
set_target_properties(fourway PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(FOURWAY_BUILD_TESTS OR SKBUILD)
  add_library(fourway_python MODULE python/module.cc python/reward.cc python/simulation.cc)
  target_link_libraries(fourway_python PRIVATE fourway_tools)
  # So it needs neither the window's libraries nor those of the real devices.
  target_link_options(fourway_python PRIVATE LINKER:--as-needed LINKER:--no-undefined)
  # With links to the sources beside it, build/python can be imported from as it is.
  set(package ${PROJECT_BINARY_DIR}/python/fourway)
  set_target_properties(fourway_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(GLOB modules CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/fourway/*.py)
  file(MAKE_DIRECTORY ${package})
  foreach(module IN LISTS modules)
    cmake_path(GET module FILENAME name)
    file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
  endforeach()
endif()

# The installed interface for users' drivers. It needs nothing else of ours.
add_library(fourway_driver STATIC kit/serve.cc)
target_sources(fourway_driver PUBLIC FILE_SET HEADERS BASE_DIRS kit FILES kit/fourway/driver.h)
target_include_directories(fourway_driver INTERFACE $<INSTALL_INTERFACE:include>)
target_compile_features(fourway_driver INTERFACE cxx_std_17)
set_target_properties(fourway_driver PROPERTIES EXPORT_NAME driver POSITION_INDEPENDENT_CODE ON)
add_dependencies(fourway fourway_driver)
