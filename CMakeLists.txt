cmake_minimum_required(VERSION 3.25)
project(Kelpie VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "The software of a search-and-rescue ground robot")

option(KELPIE_TESTS "Build the tests and benchmarks" OFF)
option(KELPIE_UNITY "Compile each folder as one unit" ON)

include(GNUInstallDirs)
include(etc/cmake/Toolchain.cmake)
include(etc/cmake/Library.cmake)
include(etc/cmake/Embed.cmake)

add_subdirectory(schemas)
add_subdirectory(buffers)
add_subdirectory(sensors)
add_subdirectory(mapping)
add_subdirectory(behaviors)
add_subdirectory(servers)

if(KELPIE_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
