fourway_library(fourway_sim OUTSIDE_THE_LOOP "/sim/(emulator|scenario)/[^/]*$"
                PRECOMPILING sim/world/stage.h)
# At -O2 alone, GCC clears a new picture byte by byte.
set_source_files_properties(sensors/camera/shading_kernel.cc PROPERTIES COMPILE_OPTIONS -ftree-vectorize
                                                                      SKIP_PRECOMPILE_HEADERS ON)
target_link_libraries(fourway_sim PUBLIC fourway_hal PRIVATE box2d::box2d PkgConfig::hwy)
