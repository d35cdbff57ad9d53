copymove_library(detector
  candidates.cc detect.cc match.cc settings.cc survey.cc
  image/compression.cc image/drawing.cc image/filter_kernel.cc image/filters.cc image/grey.cc
  image/resample_kernel.cc image/scene.cc
  geometry/affine.cc geometry/grouping.cc geometry/regions.cc geometry/warp.cc
  search/consensus.cc search/dense_search.cc search/features.cc search/keypoints.cc
  search/matching.cc search/patches.cc search/sparse_search.cc search/zernike_kernel.cc
  published/disc_kernels.cc published/postprocessing.cc
  growth/agreement.cc growth/alignment.cc growth/alignment_kernel.cc growth/growth.cc
  growth/hypotheses.cc growth/outline.cc
  growth/overlay.cc growth/queue.cc
  retrieval/catalogue.cc retrieval/leads.cc
  verdict/content.cc verdict/deliberate.cc verdict/likeness.cc verdict/measurements.cc
  verdict/model.cc verdict/reasons.cc verdict/setting.cc verdict/surroundings.cc)
target_link_libraries(copymove_detector
  PUBLIC copymove::ann opencv_core
  PRIVATE copymove::patchmatch opencv_imgproc TBB::tbb hwy::hwy $<BUILD_INTERFACE:Eigen3::Eigen>)
# Lets the compiler vectorise loops that compare floats or take their roots. No result changes.
target_compile_options(copymove_detector PRIVATE -fno-trapping-math -fno-math-errno)

# What detector/fit measures pictures with.
add_executable(copymove_measure EXCLUDE_FROM_ALL fit/measure.cc)
copymove_source_settings(copymove_measure)
target_link_libraries(copymove_measure PRIVATE copymove::detector opencv_imgproc TBB::tbb)
