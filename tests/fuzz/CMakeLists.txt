# Without the sanitizers it is only compiled, so that it is kept in step and tidied.
add_library(fourway_fuzz_targets OBJECT fuzz.cc)
target_link_libraries(fourway_fuzz_targets PUBLIC fourway_tools)
target_compile_definitions(fourway_fuzz_targets PRIVATE FOURWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
if(FOURWAY_SANITIZE)
  add_executable(fourway_fuzz)
  target_link_libraries(fourway_fuzz PRIVATE fourway_fuzz_targets)
  target_link_options(fourway_fuzz PRIVATE -fsanitize=fuzzer)
endif()
