kelpie_library(sensors EXCLUDE "/drivers/ros2/(no_)?dds/")
target_link_libraries(kelpie_sensors PUBLIC Kelpie::buffers)
target_link_libraries(kelpie_sensors PRIVATE PNG::PNG)
kelpie_use_opencv(kelpie_sensors core imgproc)

target_link_libraries(kelpie_sensors PRIVATE BZip2::BZip2 ZLIB::ZLIB)

target_link_libraries(kelpie_sensors PRIVATE Eigen3::Eigen SQLite::SQLite3)

target_link_libraries(kelpie_sensors PRIVATE ZXing::ZXing PkgConfig::apriltag PkgConfig::zbar)
target_compile_definitions(kelpie_sensors PRIVATE ZX_USE_UTF8)
find_library(APRILTAG_UTILS_LIBRARY apriltag-utils REQUIRED)  # Debian splits these off.
target_link_libraries(kelpie_sensors PRIVATE ${APRILTAG_UTILS_LIBRARY})

include(drivers/ros2/dds.cmake)
