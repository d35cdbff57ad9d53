find_package(benchmark REQUIRED)
add_executable(kernel_benchmark kernel_benchmark.cc ../support/scenes.cc)
copymove_settings(kernel_benchmark)
target_link_libraries(kernel_benchmark PRIVATE copymove_reading copymove::patchmatch hwy::hwy benchmark::benchmark)

find_package(OpenMP REQUIRED)
find_package(BLAS REQUIRED)
find_package(LAPACK REQUIRED)
find_library(FAISS_LIBRARY faiss REQUIRED)
find_library(LZ4_LIBRARY lz4 REQUIRED)
add_executable(ann_race ann_race.cc ann_peers.cc)
copymove_settings(ann_race)
# FLANN and hnswlib are header-only, so they get this processor's instructions.
set_source_files_properties(ann_peers.cc PROPERTIES COMPILE_OPTIONS "-march=native;-ffast-math")
target_link_libraries(ann_race PRIVATE copymove_report ${FAISS_LIBRARY} ${LZ4_LIBRARY}
  OpenMP::OpenMP_CXX BLAS::BLAS LAPACK::LAPACK)

add_executable(copymove_avx2 ${PROJECT_SOURCE_DIR}/src/cli/main.cc without_avx512.cc)
copymove_settings(copymove_avx2)
target_link_libraries(copymove_avx2 PRIVATE copymove_cli hwy::hwy)

add_executable(time_detect time_detect.cc)
copymove_settings(time_detect)
target_link_libraries(time_detect PRIVATE copymove_reading)

add_executable(write_figures write_figures.cc)
copymove_settings(write_figures)
target_link_libraries(write_figures PRIVATE copymove_reading)
