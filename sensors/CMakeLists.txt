# Kelpie::sensors is two libraries. The drivers, log readers and cue detectors of Kelpie::sensing
# can neither include nor link Kelpie::simulator, so they cannot learn its truth.

file(GLOB_RECURSE sensing CONFIGURE_DEPENDS *.cpp)
file(GLOB_RECURSE simulator CONFIGURE_DEPENDS sim/*.cpp)
list(REMOVE_ITEM sensing ${simulator})
list(FILTER sensing EXCLUDE REGEX "/drivers/ros2/(no_)?dds/")

kelpie_static_library(sensing ${sensing})
kelpie_include_all_but(kelpie_sensing sim)
target_link_libraries(kelpie_sensing PUBLIC Kelpie::buffers)
target_link_libraries(kelpie_sensing PRIVATE
  BZip2::BZip2 Eigen3::Eigen PkgConfig::zbar PNG::PNG SQLite::SQLite3 ZLIB::ZLIB)
include(drivers/ros2/dds.cmake)

kelpie_static_library(simulator ${simulator})
kelpie_offer_headers(kelpie_simulator PUBLIC)
target_link_libraries(kelpie_simulator PUBLIC Kelpie::sensing)
find_library(MUJOCO_LIBRARY mujoco REQUIRED)  # Its CMake package would need OpenGL.
target_link_libraries(kelpie_simulator PRIVATE ${MUJOCO_LIBRARY})

# One reads the codes that the other prints.
find_library(APRILTAG_UTILS_LIBRARY apriltag-utils REQUIRED)  # Debian splits these off.
foreach(target kelpie_sensing kelpie_simulator)
  kelpie_use_opencv(${target} core imgproc)
  target_link_libraries(${target} PRIVATE ZXing::ZXing PkgConfig::apriltag ${APRILTAG_UTILS_LIBRARY})
  target_compile_definitions(${target} PRIVATE ZX_USE_UTF8)
endforeach()

add_library(kelpie_sensors INTERFACE)
add_library(Kelpie::sensors ALIAS kelpie_sensors)
target_link_libraries(kelpie_sensors INTERFACE Kelpie::simulator Kelpie::sensing)
kelpie_install_library(sensors)
