# The Debian packages that `./run package` leaves in the build folder. The camera has its own,
# because its video libraries are several times the size of all the rest.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME kelpie)
set(CPACK_PACKAGE_CONTACT "The Kelpie project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_DEBIAN_RUNTIME_PACKAGE_NAME kelpie)
set(CPACK_DEBIAN_RUNTIME_DESCRIPTION "The robot server, the operator station and the simulator.")
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SUGGESTS "bash-completion, kelpie-camera")
set(CPACK_DEBIAN_RUNTIME_PACKAGE_CONTROL_EXTRA postinst prerm)
list(TRANSFORM CPACK_DEBIAN_RUNTIME_PACKAGE_CONTROL_EXTRA PREPEND ${PROJECT_SOURCE_DIR}/etc/packaging/)

set(CPACK_DEBIAN_CAMERA_DESCRIPTION "Colour and thermal cameras, through OpenCV.")
set(CPACK_DEBIAN_CAMERA_PACKAGE_DEPENDS "kelpie (= ${PROJECT_VERSION})")

# Whoever links our libraries needs the same ones that we were built with.
set(steps build)
if(TARGET kelpie_ros_types)
  string(APPEND steps "|hardware")
endif()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS etc/packages.txt)
file(STRINGS etc/packages.txt libraries REGEX "^(${steps}) .*-dev$")
list(TRANSFORM libraries REPLACE "^[a-z]+ " "")
list(REMOVE_ITEM libraries libopencv-videoio-dev)
list(JOIN libraries ", " libraries)
set(CPACK_DEBIAN_DEV_DESCRIPTION "Libraries and headers for a robot server with parts of your own.")
set(CPACK_DEBIAN_DEV_PACKAGE_DEPENDS
  "kelpie (= ${PROJECT_VERSION}), cmake, flatbuffers-compiler, g++, make, pkgconf, ${libraries}")

include(CPack)
