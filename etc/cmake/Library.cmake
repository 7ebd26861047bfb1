# kelpie_library(NAME [EXCLUDE regex]) makes the library kelpie_NAME of every source in this folder.
#
# Its include path holds nothing but a link to its own folder. A header of another folder is
# therefore found only where that folder's library is linked, and the build enforces their order.
function(kelpie_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "EXCLUDE" "")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  if(arg_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX ${arg_EXCLUDE})
  endif()
  kelpie_static_library(${name} ${sources})
  kelpie_offer_headers(kelpie_${name} PUBLIC)
endfunction()

# kelpie_static_library(NAME SOURCE...) makes and installs kelpie_NAME, with no include path yet.
function(kelpie_static_library name)
  add_library(kelpie_${name} STATIC ${ARGN})
  target_compile_options(kelpie_${name} PRIVATE ${KELPIE_WARNINGS})
  target_compile_features(kelpie_${name} INTERFACE cxx_std_20)
  kelpie_join_by_folder(kelpie_${name} ${ARGN})
  add_library(Kelpie::${name} ALIAS kelpie_${name})
  kelpie_install_library(${name})
endfunction()

# kelpie_offer_headers(TARGET SCOPE) lets those who link TARGET include this folder's headers, and
# installs them.
function(kelpie_offer_headers target scope)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  set(include_root ${PROJECT_BINARY_DIR}/include/${folder})
  file(MAKE_DIRECTORY ${include_root})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/${folder} SYMBOLIC)
  target_include_directories(${target} ${scope} $<BUILD_INTERFACE:${include_root}>)
  install(DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} DESTINATION ${KELPIE_HEADER_DIR} COMPONENT dev
    FILES_MATCHING PATTERN *.hpp PATTERN *.fbs PATTERN page EXCLUDE PATTERN no_dds EXCLUDE)
endfunction()

# kelpie_include_all_but(TARGET ENTRY) lets TARGET's sources include this folder's headers, except
# those in the subfolder ENTRY.
function(kelpie_include_all_but target hidden)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  set(include_root ${PROJECT_BINARY_DIR}/include/${target})
  file(MAKE_DIRECTORY ${include_root}/${folder})
  file(GLOB entries RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *)
  list(REMOVE_ITEM entries ${hidden})
  foreach(entry ${entries})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${entry} ${include_root}/${folder}/${entry} SYMBOLIC)
  endforeach()
  target_include_directories(${target} PRIVATE ${include_root})
endfunction()

set(KELPIE_HEADER_DIR ${CMAKE_INSTALL_INCLUDEDIR}/kelpie)

# kelpie_install_library(NAME) makes kelpie_NAME part of the CMake package, as Kelpie::NAME.
function(kelpie_install_library name)
  set_target_properties(kelpie_${name} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS kelpie_${name} EXPORT KelpieTargets COMPONENT dev
    INCLUDES DESTINATION ${KELPIE_HEADER_DIR})
endfunction()

# kelpie_join_by_folder(TARGET SOURCE...) compiles the sources of each folder as one unit, which is
# four times as fast as one by one. File-local names must therefore differ within a folder.
function(kelpie_join_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${KELPIE_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    cmake_path(GET source PARENT_PATH folder)
    file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# kelpie_use_opencv(TARGET MODULE...) links single OpenCV modules. OpenCV's own CMake package would
# need all 642 MB of them installed.
function(kelpie_use_opencv target)
  find_path(OPENCV_INCLUDE_DIR opencv2/core.hpp PATH_SUFFIXES opencv4 REQUIRED)
  target_include_directories(${target} SYSTEM PRIVATE ${OPENCV_INCLUDE_DIR})
  foreach(module ${ARGN})
    find_library(OPENCV_${module}_LIBRARY opencv_${module} REQUIRED)
    target_link_libraries(${target} PRIVATE ${OPENCV_${module}_LIBRARY})
  endforeach()
endfunction()
