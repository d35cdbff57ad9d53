copymove_library(patchmatch)
target_link_libraries(copymove_patchmatch PRIVATE TBB::tbb hwy::hwy)
