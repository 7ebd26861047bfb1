kelpie_library(buffers)
target_link_libraries(kelpie_buffers PUBLIC Kelpie::schemas Threads::Threads)

target_link_libraries(kelpie_buffers PRIVATE nlohmann_json::nlohmann_json PkgConfig::sodium)
target_link_libraries(kelpie_buffers PRIVATE BZip2::BZip2 PkgConfig::DUMP_CODECS)
target_link_libraries(kelpie_buffers PRIVATE cppzmq PkgConfig::turbojpeg)
