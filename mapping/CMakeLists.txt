kelpie_library(mapping)
target_link_libraries(kelpie_mapping PUBLIC Kelpie::buffers)
kelpie_use_opencv(kelpie_mapping core imgproc)

find_library(TIFFXX_LIBRARY tiffxx REQUIRED)
target_link_libraries(kelpie_mapping PRIVATE TIFF::TIFF ${TIFFXX_LIBRARY})

target_link_libraries(kelpie_mapping PUBLIC Eigen3::Eigen PRIVATE PkgConfig::HIGHWAY)
# Highway includes this file again for each instruction set.
set_source_files_properties(grid/vector_kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

target_link_libraries(kelpie_mapping PRIVATE octomap octomath)
