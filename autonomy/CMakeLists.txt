fourway_library(fourway_autonomy PRECOMPILING autonomy/planner/situation.h)
target_link_libraries(fourway_autonomy PUBLIC fourway_hal PRIVATE Eigen3::Eigen PkgConfig::hwy)
# Eigen's own vector code sums in an order that depends on the instruction set.
target_compile_definitions(fourway_autonomy PRIVATE EIGEN_DONT_VECTORIZE)
