cmake_minimum_required(VERSION 3.25)
project(Kelpie VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "The software of a search-and-rescue ground robot")

option(KELPIE_TESTS "Build the tests and benchmarks" OFF)
option(KELPIE_UNITY "Compile each folder as one unit" ON)
option(KELPIE_ROS2 "Speak ROS 2, where CycloneDDS is installed" ON)
option(KELPIE_CAMERA "Build kelpie-camera, where OpenCV's videoio is installed" ON)

include(GNUInstallDirs)
include(etc/cmake/Toolchain.cmake)
include(etc/cmake/Dependencies.cmake)
include(etc/cmake/Library.cmake)
include(etc/cmake/Program.cmake)
include(etc/cmake/Embed.cmake)
include(etc/cmake/Messages.cmake)

add_subdirectory(schemas)
add_subdirectory(buffers)
add_subdirectory(sensors)
add_subdirectory(mapping)
add_subdirectory(behaviors)
add_subdirectory(servers)

include(etc/cmake/Install.cmake)
include(etc/cmake/Package.cmake)

if(KELPIE_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
