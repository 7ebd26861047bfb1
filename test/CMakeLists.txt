find_package(Catch2 2.13 REQUIRED)
include(Catch)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(kelpie_test_support STATIC ${support})
kelpie_join_by_folder(kelpie_test_support ${support})
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/test)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/include/test/test SYMBOLIC)
target_include_directories(kelpie_test_support PUBLIC ${PROJECT_BINARY_DIR}/include/test)
target_compile_options(kelpie_test_support PUBLIC ${KELPIE_WARNINGS})
target_link_libraries(kelpie_test_support PUBLIC Kelpie::schemas nlohmann_json::nlohmann_json)
set_source_files_properties(support/locations.cpp PROPERTIES COMPILE_DEFINITIONS
  "KELPIE_PROGRAM=\"${PROJECT_BINARY_DIR}/kelpie\";KELPIE_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")

# kelpie_tests(FOLDER LIBRARY...) makes the program test_FOLDER of every source in that folder.
function(kelpie_tests folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=thread")  # The others have the stepped clock and one thread.
    list(FILTER sources INCLUDE REGEX
      "/test/(buffers/|system/(link/|dumps/|trial_test)|drivers/(programs|rig)/)")
  endif()
  if(NOT sources)
    return()
  endif()
  add_executable(test_${folder} ${sources})
  kelpie_join_by_folder(test_${folder} ${sources})
  # The code under test is optimised. Optimising the tests too would triple their compile time.
  target_compile_options(test_${folder} PRIVATE -O0)
  target_link_libraries(test_${folder} PRIVATE ${ARGN} kelpie_test_support Catch2::Catch2WithMain)
  # Without NoTests, a test whose name the discovery garbles would pass without running.
  catch_discover_tests(test_${folder} TEST_PREFIX "${folder}: " EXTRA_ARGS -w NoTests
    PROPERTIES SKIP_REGULAR_EXPRESSION "Skipped: ")
endfunction()

kelpie_tests(schemas Kelpie::schemas)
kelpie_tests(buffers Kelpie::buffers cppzmq)
kelpie_tests(sensors Kelpie::sensors SQLite::SQLite3)
kelpie_tests(mapping Kelpie::mapping TIFF::TIFF)
kelpie_tests(behaviors Kelpie::behaviors)
kelpie_tests(system SDL2::SDL2 Kelpie::servers)
add_dependencies(test_system kelpie)

kelpie_tests(drivers Kelpie::servers)
include(drivers/programs.cmake)

# Debian's own Python, since it has Debian's packages.
foreach(name page protocol)
  add_test(NAME "station: ${name}" COMMAND /usr/bin/python3 -B -m unittest -v ${name}_test
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/station)
  set_tests_properties("station: ${name}" PROPERTIES ENVIRONMENT KELPIE_PROGRAM=${PROJECT_BINARY_DIR}/kelpie)
endforeach()

# Sanitized libraries cannot be linked by an outside project that knows nothing of it.
if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  add_test(NAME install COMMAND /usr/bin/python3 -B -m unittest -v install_test
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/install)
  set_tests_properties(install PROPERTIES ENVIRONMENT KELPIE_BUILD=${PROJECT_BINARY_DIR})
endif()

# That test builds the example. This target only tells the linter and editors how.
add_library(example OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/docs/example/main.cpp)
kelpie_messages(example ${PROJECT_SOURCE_DIR}/docs/example/dose_rate.fbs)
target_link_libraries(example PRIVATE Kelpie::servers)
add_custom_target(example_messages ALL
  DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/example_messages/dose_rate_generated.h)
add_dependencies(example example_messages)

add_subdirectory(fuzz)

# Each source in bench/ is a program, bench_NAME. `./run bench NAME` builds and runs it.
file(GLOB benchmarks CONFIGURE_DEPENDS bench/*.cpp)
foreach(source ${benchmarks})
  cmake_path(GET source STEM name)
  add_executable(bench_${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(bench_${name} PRIVATE Kelpie::servers kelpie_test_support)
  add_dependencies(bench_${name} kelpie)
endforeach()

file(GLOB rig CONFIGURE_DEPENDS drivers/rig/*.cpp)
target_sources(bench_pioneer PRIVATE ${rig})
kelpie_join_by_folder(bench_pioneer ${rig})
add_dependencies(bench_pioneer i2c_shim)
