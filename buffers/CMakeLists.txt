kelpie_library(buffers)
target_link_libraries(kelpie_buffers PUBLIC Kelpie::schemas Threads::Threads)
