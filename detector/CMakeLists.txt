include(digests.cmake)
copymove_library(detector ${CMAKE_CURRENT_BINARY_DIR}/digests.cc)
target_link_libraries(copymove_detector
  PUBLIC copymove::ann opencv_core
  PRIVATE copymove::patchmatch opencv_imgproc TBB::tbb hwy::hwy $<BUILD_INTERFACE:Eigen3::Eigen>)
# Lets the compiler vectorise loops that compare floats or take their roots. No result changes.
target_compile_options(copymove_detector PRIVATE -fno-trapping-math -fno-math-errno)

# What detector/fit measures pictures with.
add_executable(copymove_measure EXCLUDE_FROM_ALL fit/measure.cc fit/stored_pairs.cc)
copymove_source_settings(copymove_measure)
target_link_libraries(copymove_measure PRIVATE copymove::detector opencv_imgproc TBB::tbb hwy::hwy)
