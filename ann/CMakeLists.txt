copymove_library(ann
  cone_kernels.cc cone_table.cc distance_kernels.cc hash_space.cc index.cc index_file.cc k_means.cc
  linear_algebra.cc linear_search.cc probe_order.cc search.cc tuner.cc vectors.cc)
target_link_libraries(copymove_ann PRIVATE
  $<BUILD_INTERFACE:Eigen3::Eigen> TBB::tbb hwy::hwy hwy::hwy_contrib ZLIB::ZLIB)
