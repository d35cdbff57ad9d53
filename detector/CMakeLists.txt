copymove_library(detector
  affine.cc detect.cc grouping.cc regions.cc scene.cc settings.cc
  published/disc_kernels.cc published/postprocessing.cc
  search/features.cc search/matching.cc search/zernike_kernel.cc
  verification/agreement.cc verification/alignment.cc verification/compression.cc
  verification/evidence.cc verification/filters.cc verification/growth.cc verification/hypotheses.cc verification/overlay.cc
  verification/patches.cc verification/queue.cc verification/smooth_copies.cc
  verification/verdict.cc verification/verification.cc)
target_link_libraries(copymove_detector
  PUBLIC copymove::ann opencv_core
  PRIVATE copymove::patchmatch opencv_imgproc TBB::tbb hwy::hwy)
