# The compiler, its cache and the linker.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# Options and messages have defaults so that an initialiser may name only some fields.
set(KELPIE_WARNINGS -Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor -Woverloaded-virtual
  -Wno-missing-field-initializers -Werror)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  list(APPEND KELPIE_WARNINGS -Wno-restrict)  # GCC bug 105329: false alarms inside std::string.
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND KELPIE_UNITY)
  list(APPEND KELPIE_WARNINGS -Wno-subobject-linkage)  # It takes the joined sources for headers.
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
  # Instrumented code draws false alarms, and Asio has fences that ThreadSanitizer cannot model.
  list(REMOVE_ITEM KELPIE_WARNINGS -Werror)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG")  # It builds sooner, and reports have truer stacks.
endif()

find_program(KELPIE_CCACHE ccache)
if(KELPIE_CCACHE)
  # Relative paths let several checkouts share one cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
    CCACHE_NOHASHDIR=1 ${KELPIE_CCACHE})
endif()

find_program(KELPIE_MOLD mold)
if(KELPIE_MOLD)
  add_link_options(-fuse-ld=mold)
endif()
add_link_options(-Wl,--as-needed)
