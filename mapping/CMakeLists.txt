kelpie_library(mapping)
target_link_libraries(kelpie_mapping PUBLIC Kelpie::buffers)
kelpie_use_opencv(kelpie_mapping core imgproc)
