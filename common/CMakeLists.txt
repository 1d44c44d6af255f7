fourway_library(fourway_common)
target_link_libraries(fourway_common PUBLIC fmt::fmt nlohmann_json::nlohmann_json
                      PRIVATE PkgConfig::sleef pugixml::pugixml EXPAT::EXPAT ZLIB::ZLIB Threads::Threads)
target_include_directories(fourway_common SYSTEM PRIVATE ${OSMIUM_INCLUDE_DIR})
