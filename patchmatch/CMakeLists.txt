copymove_library(patchmatch patchmatch.cc row_kernel.cc)
target_link_libraries(copymove_patchmatch PRIVATE TBB::tbb hwy::hwy)
