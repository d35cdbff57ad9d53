copymove_library(ann)
target_link_libraries(copymove_ann PRIVATE
  $<BUILD_INTERFACE:Eigen3::Eigen> TBB::tbb hwy::hwy hwy::hwy_contrib ZLIB::ZLIB)
