find_package(GTest REQUIRED)
include(GoogleTest)
find_program(COPYMOVE_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH REQUIRED
  DOC "A Python with NumPy, Pillow, tifffile and Selenium")

add_executable(unit_tests
  support/blots.cc support/plots.cc support/scenes.cc ../detector/fit/stored_pairs.cc
  ann/index_file_test.cc ann/index_test.cc ann/kernels_test.cc ann/theory_test.cc
  patchmatch/patchmatch_test.cc
  detector/detect_test.cc detector/features_test.cc detector/geometry_test.cc
  detector/property_test.cc detector/published_test.cc detector/copies_test.cc
  detector/figures_test.cc detector/filters_test.cc detector/growth_test.cc detector/match_test.cc
  detector/measurements_test.cc detector/blots_test.cc detector/layout_test.cc
  detector/obvious_test.cc detector/plots_test.cc detector/retrieval_test.cc detector/verdict_test.cc
  src/dataset_test.cc src/io_test.cc src/jobs_test.cc src/segment_test.cc)
copymove_settings(unit_tests)
# The tests spend their time in the libraries, and optimising them would double the build's.
target_compile_options(unit_tests PRIVATE -O0)
target_compile_definitions(unit_tests PRIVATE COPYMOVE_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
target_link_libraries(unit_tests PRIVATE copymove_batch copymove_serve copymove::patchmatch hwy::hwy ZLIB::ZLIB GTest::gmock_main)
gtest_discover_tests(unit_tests DISCOVERY_MODE PRE_TEST)

# The program as a user runs it.
set(suites ann archive archive_safety batch browser compare detect documents explain formats office papers reading screen screener serve served_work slurm workbench)
if(COPYMOVE_PYTHON_MODULE)
  list(APPEND suites manual python)
endif()
foreach(suite IN LISTS suites)
  add_test(NAME program.${suite} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/program
    COMMAND ${COPYMOVE_PYTHON} -B -m unittest ${suite}_test)
  set_tests_properties(program.${suite} PROPERTIES COST 30 ENVIRONMENT
    "COPYMOVE=$<TARGET_FILE:copymove>;COPYMOVE_SANITIZE=${COPYMOVE_SANITIZE};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endforeach()

if(NOT COPYMOVE_SANITIZE)
  foreach(way installed fetched python)
    add_test(NAME package.${way}
      COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/${way}_test.sh ${PROJECT_BINARY_DIR})
    # With this build's flags, the wheel's build finds its objects in the compiler's cache.
    set_tests_properties(package.${way} PROPERTIES COST 100 TIMEOUT 3600
      ENVIRONMENT "CMAKE_ARGS=-GNinja -DCOPYMOVE_WERROR=${COPYMOVE_WERROR}")
  endforeach()
endif()

# Never built: it gives clang-tidy the flags for the source of the browser's version.
add_library(web_for_tidy OBJECT EXCLUDE_FROM_ALL ../web/absent.cc ../web/main.cc)
copymove_settings(web_for_tidy)
target_link_libraries(web_for_tidy PRIVATE copymove_screen)
