# kelpie-camera is optional: it is built where OpenCV's video input is installed.

find_library(OPENCV_videoio_LIBRARY opencv_videoio)
if(NOT KELPIE_CAMERA OR NOT OPENCV_videoio_LIBRARY)
  message(STATUS "Building without kelpie-camera")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp)
add_executable(kelpie-camera ${sources})
kelpie_join_by_folder(kelpie-camera ${sources})
target_link_libraries(kelpie-camera PRIVATE Kelpie::servers)
kelpie_use_opencv(kelpie-camera core imgproc imgcodecs videoio)
target_compile_options(kelpie-camera PRIVATE ${KELPIE_WARNINGS})
set_target_properties(kelpie-camera PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS kelpie-camera)
