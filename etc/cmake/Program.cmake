# kelpie_program(NAME COMPONENT SOURCE...) makes a program at the top of the build folder. It is
# installed with its shell completion and the manual page that it prints itself.
function(kelpie_program name component)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE Kelpie::servers)
  target_compile_options(${name} PRIVATE ${KELPIE_WARNINGS})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  install(TARGETS ${name} COMPONENT ${component})

  set(completion ${PROJECT_SOURCE_DIR}/etc/packaging/completion)
  install(FILES ${completion}.bash RENAME ${name} COMPONENT ${component}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

  if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
    message(STATUS "Building without the manual page of ${name}, which cannot be run here")
    return()
  endif()
  set(page ${PROJECT_BINARY_DIR}/generated/${name}.1)
  add_custom_command(TARGET ${name} POST_BUILD BYPRODUCTS ${page}.gz
    COMMAND ${name} --manual > ${page}
    COMMAND gzip -9 --no-name --force ${page} VERBATIM)
  install(FILES ${page}.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT ${component})
endfunction()
