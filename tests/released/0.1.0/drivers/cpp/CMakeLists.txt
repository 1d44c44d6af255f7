cmake_minimum_required(VERSION 3.16)
project(my_driver LANGUAGES CXX)

find_package(fourway REQUIRED)

add_executable(my_driver my_driver.cc)
target_link_libraries(my_driver PRIVATE fourway::driver)
