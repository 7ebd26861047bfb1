# `./run fuzz` builds kelpie_fuzz, of the parsers' own sources, so that the rest of their libraries
# need not be compiled with sanitizers. In other builds it only tells the linter how.

file(GLOB harnesses CONFIGURE_DEPENDS *.cpp)
add_library(kelpie_fuzz_harnesses OBJECT EXCLUDE_FROM_ALL ${harnesses})
kelpie_join_by_folder(kelpie_fuzz_harnesses ${harnesses})
target_link_libraries(kelpie_fuzz_harnesses PUBLIC Kelpie::schemas)
target_compile_options(kelpie_fuzz_harnesses PRIVATE ${KELPIE_WARNINGS} -O0)
foreach(folder buffers sensors mapping servers test)
  target_include_directories(kelpie_fuzz_harnesses PUBLIC ${PROJECT_BINARY_DIR}/include/${folder})
endforeach()

if(NOT CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  return()
endif()

set(patterns
  buffers/dump/dump buffers/dump/io/* buffers/dump/mcap/* buffers/json/* buffers/pictures/*
  buffers/link/channel buffers/link/credit_window buffers/link/grid_patch buffers/link/outbox
  buffers/link/packet buffers/link/thermal_jpeg buffers/link/value_codec buffers/store/clock
  sensors/drivers/co2/* sensors/drivers/common/* sensors/drivers/lasers/* sensors/drivers/line/*
  sensors/drivers/pioneer/* sensors/drivers/thermopile/* sensors/drivers/xsens/*
  sensors/logs/* sensors/logs/ros/*
  sensors/pictures/grey_picture sensors/pictures/photograph sensors/pictures/thermal_table
  sensors/sim/arena* sensors/sim/chassis sensors/sim/figures sensors/sim/floor_plan sensors/sim/prop
  sensors/sim/terrain servers/offline/moving_ai mapping/paths/cost_field
  servers/station/page_message
  test/sensors/bags/bag_writers test/sensors/bags/turning_drive
  test/support/locations test/support/scratch_dir)
list(TRANSFORM patterns REPLACE ".+" "${PROJECT_SOURCE_DIR}/\\0.cpp")
file(GLOB parsers CONFIGURE_DEPENDS ${patterns})

add_executable(kelpie_fuzz ${parsers})
kelpie_join_by_folder(kelpie_fuzz ${parsers})
target_compile_definitions(kelpie_fuzz PRIVATE
  KELPIE_PROGRAM="" KELPIE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# Clang takes libstdc++'s own use of get_temporary_buffer for ours.
target_compile_options(kelpie_fuzz PRIVATE -O1 -Wno-deprecated-declarations)
target_link_options(kelpie_fuzz PRIVATE -fsanitize=fuzzer)
target_link_libraries(kelpie_fuzz PRIVATE kelpie_fuzz_harnesses
  BZip2::BZip2 Eigen3::Eigen nlohmann_json::nlohmann_json PkgConfig::DUMP_CODECS PkgConfig::sodium
  PkgConfig::turbojpeg PNG::PNG SQLite::SQLite3 ZLIB::ZLIB)
target_compile_options(kelpie_schemas PRIVATE -O1)
