kelpie_library(behaviors)
target_link_libraries(kelpie_behaviors PUBLIC Kelpie::mapping)
kelpie_use_opencv(kelpie_behaviors core imgproc)
