fourway_library(fourway_common)
target_link_libraries(fourway_common PUBLIC fmt::fmt nlohmann_json::nlohmann_json
                      PRIVATE PkgConfig::sleef)
