kelpie_library(buffers)
target_link_libraries(kelpie_buffers PUBLIC Kelpie::schemas Threads::Threads)

find_package(nlohmann_json REQUIRED)
pkg_check_modules(sodium REQUIRED IMPORTED_TARGET libsodium)
target_link_libraries(kelpie_buffers PRIVATE nlohmann_json::nlohmann_json PkgConfig::sodium)
find_package(BZip2 REQUIRED)
pkg_check_modules(DUMP_CODECS REQUIRED IMPORTED_TARGET GLOBAL libdeflate liblz4 libzstd)
target_link_libraries(kelpie_buffers PRIVATE BZip2::BZip2 PkgConfig::DUMP_CODECS)
