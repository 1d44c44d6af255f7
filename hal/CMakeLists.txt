fourway_library(fourway_hal)
target_link_libraries(fourway_hal PUBLIC fourway_common Threads::Threads
                      PRIVATE yaml-cpp ${PCAP_LIBRARY})
target_include_directories(fourway_hal SYSTEM PRIVATE ${ASIO_INCLUDE_DIR})
