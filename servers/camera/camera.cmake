# kelpie-camera is optional: it is built where OpenCV's video input is installed.

find_library(OPENCV_videoio_LIBRARY opencv_videoio)
if(NOT KELPIE_CAMERA OR NOT OPENCV_videoio_LIBRARY)
  message(STATUS "Building without kelpie-camera")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp)
kelpie_program(kelpie-camera camera ${sources})
kelpie_join_by_folder(kelpie-camera ${sources})
kelpie_use_opencv(kelpie-camera core imgproc imgcodecs videoio)
