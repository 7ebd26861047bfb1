# ROS 2 is optional: it is built where CycloneDDS and its IDL compiler are installed.

find_program(KELPIE_IDLC idlc)
if(NOT KELPIE_ROS2 OR NOT cyclonedds_FOUND OR NOT KELPIE_IDLC)
  message(STATUS "Building without ROS 2")
  target_sources(kelpie_sensing PRIVATE ${CMAKE_CURRENT_LIST_DIR}/no_dds/no_node.cpp)
  return()
endif()

# kelpie_idl(TARGET FILE) makes a library of the C types in an IDL file. They carry no type
# information, so DDS matches them by name, as it does those of ROS 2.
function(kelpie_idl target file)
  cmake_path(GET file STEM stem)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${target})
  file(MAKE_DIRECTORY ${folder})
  add_custom_command(OUTPUT ${folder}/${stem}.c ${folder}/${stem}.h
    COMMAND ${KELPIE_IDLC} -t -f case-sensitive -o ${folder} ${file} DEPENDS ${file} VERBATIM)
  add_library(${target} STATIC ${folder}/${stem}.c)
  target_include_directories(${target} SYSTEM PUBLIC $<BUILD_INTERFACE:${folder}>)
  target_link_libraries(${target} PUBLIC PkgConfig::cyclonedds)
endfunction()

kelpie_idl(kelpie_ros_types ${CMAKE_CURRENT_LIST_DIR}/dds/ros_types.idl)
file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/dds/*.cpp)
target_sources(kelpie_sensing PRIVATE ${sources})
kelpie_join_by_folder(kelpie_sensing ${sources})
target_link_libraries(kelpie_sensing PRIVATE kelpie_ros_types)
kelpie_install_library(ros_types)
