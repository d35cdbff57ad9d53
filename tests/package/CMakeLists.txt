# A project outside the checkout. It gets copymove from the git URL in FROM_GIT, or else installed.
cmake_minimum_required(VERSION 3.22)
project(consumer CXX)

if(FROM_GIT)
  include(FetchContent)
  FetchContent_Declare(copymove GIT_REPOSITORY ${FROM_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(copymove)
else()
  find_package(copymove REQUIRED)
endif()

# The sources are the examples in docs/library.md and docs/ann.md.
add_executable(ann_example ann_example.cc)
target_link_libraries(ann_example PRIVATE copymove::ann copymove::patchmatch)

if(NOT CMAKE_DISABLE_FIND_PACKAGE_OpenCV)
  find_package(OpenCV REQUIRED COMPONENTS imgcodecs)
  add_executable(detector_example detector_example.cc)
  target_link_libraries(detector_example PRIVATE copymove::detector opencv_imgcodecs)
endif()
