# What is installed besides the programs and libraries. Nothing holds the prefix, so any will do.

install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/kelpie COMPONENT runtime OPTIONAL)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/kelpie COMPONENT runtime
  PATTERN build EXCLUDE PATTERN __pycache__ EXCLUDE)
install(DIRECTORY etc/robots etc/arenas DESTINATION ${CMAKE_INSTALL_DATADIR}/kelpie COMPONENT runtime)

# systemd looks in lib/, whatever the folder for libraries is.
install(FILES etc/packaging/kelpie-robot.service DESTINATION lib/systemd/system COMPONENT runtime)
install(FILES etc/packaging/sysusers.conf RENAME kelpie.conf DESTINATION lib/sysusers.d
  COMPONENT runtime)

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Kelpie)
set(version_file ${PROJECT_BINARY_DIR}/generated/KelpieConfigVersion.cmake)
write_basic_package_version_file(${version_file} COMPATIBILITY SameMajorVersion)
install(EXPORT KelpieTargets NAMESPACE Kelpie:: DESTINATION ${package_dir} COMPONENT dev)
install(FILES etc/cmake/KelpieConfig.cmake etc/cmake/Dependencies.cmake etc/cmake/Messages.cmake
  ${version_file} DESTINATION ${package_dir} COMPONENT dev)
