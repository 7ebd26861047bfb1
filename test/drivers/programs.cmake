# What the drivers' tests run besides themselves. Those of an optional part need that part.

add_library(i2c_shim MODULE ${PROJECT_SOURCE_DIR}/test/i2c_shim/shim.cpp)
target_include_directories(i2c_shim PRIVATE ${PROJECT_BINARY_DIR}/include/test)
target_compile_options(i2c_shim PRIVATE ${KELPIE_WARNINGS})

add_dependencies(test_drivers kelpie i2c_shim)
if(TARGET kelpie-camera)
  add_dependencies(test_drivers kelpie-camera)
  target_compile_definitions(test_drivers PRIVATE KELPIE_HAS_CAMERA)
endif()

if(TARGET kelpie_ros_types)
  kelpie_idl(ros2_peer_types ${PROJECT_SOURCE_DIR}/test/ros2_peer/peer.idl)
  add_executable(ros2_peer ${PROJECT_SOURCE_DIR}/test/ros2_peer/main.cpp)
  target_link_libraries(ros2_peer PRIVATE Kelpie::sensors kelpie_test_support ros2_peer_types)
  add_dependencies(test_drivers ros2_peer)
  target_compile_definitions(test_drivers PRIVATE KELPIE_HAS_ROS2)
endif()
