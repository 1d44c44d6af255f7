fourway_library(fourway_sim)
target_link_libraries(fourway_sim PUBLIC fourway_hal PRIVATE box2d::box2d PkgConfig::hwy)
