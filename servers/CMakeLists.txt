kelpie_library(servers EXCLUDE "/main\\.cpp$|/servers/camera/")
target_link_libraries(kelpie_servers PUBLIC Kelpie::sensors Kelpie::behaviors)
target_link_libraries(kelpie_servers PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
kelpie_use_opencv(kelpie_servers core)
set_source_files_properties(cli/command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS KELPIE_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS -O0)  # Optimising CLI11 takes long and gains nothing.

file(GLOB built_in CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/etc/robots/*.yaml ${PROJECT_SOURCE_DIR}/etc/arenas/*.*)
kelpie_embed(kelpie_servers BuiltInFiles ${PROJECT_SOURCE_DIR}/etc ${built_in})

include(station/page.cmake)
target_link_libraries(kelpie_servers PRIVATE Boost::headers LibArchive::LibArchive SDL2::SDL2)
set_source_files_properties(station/web_server.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)  # As for CLI11.

kelpie_program(kelpie runtime main.cpp)
include(camera/camera.cmake)
