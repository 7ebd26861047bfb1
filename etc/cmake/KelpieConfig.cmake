# What find_package(Kelpie) reads. docs/extending.md describes the targets.

if(TARGET Kelpie::servers)
  return()
endif()
if(CMAKE_VERSION VERSION_LESS 3.25)
  set(Kelpie_FOUND FALSE)
  set(Kelpie_NOT_FOUND_MESSAGE "Kelpie needs CMake 3.25 or later")
  return()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/KelpieTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/Messages.cmake)
