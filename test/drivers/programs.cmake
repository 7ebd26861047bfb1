# What the drivers' tests run besides themselves. Those of an optional part need that part.

add_dependencies(test_drivers kelpie)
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
