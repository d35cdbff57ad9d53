find_package(GTest REQUIRED)
include(GoogleTest)
find_program(COPYMOVE_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH REQUIRED
  DOC "A Python with NumPy, Pillow, tifffile and Selenium")

function(add_unit_tests name label)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  copymove_unite(sources)
  add_executable(${name} ${sources})
  copymove_settings(${name})
  # The tests spend their time in the libraries, and optimising them would double the build's.
  target_compile_options(${name} PRIVATE -O0)
  target_compile_definitions(${name} PRIVATE COPYMOVE_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
  target_link_libraries(${name} PRIVATE copymove_batch copymove_serve copymove::patchmatch hwy::hwy ZLIB::ZLIB GTest::gmock_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${label})
endfunction()
add_unit_tests(library_tests libraries support/*.cc ann/*.cc patchmatch/*.cc detector/*.cc)
target_sources(library_tests PRIVATE ../detector/fit/stored_pairs.cc)
add_unit_tests(src_tests program src/*.cc)

# The program as a user runs it.
set(suites ann archive archive_repair archive_safety batch browser compare containers day detect documents edits
  earlier_release explain formats handover inbox ledger letters names office originals papers reading screen screener serve served_work slurm
  workbench)
if(COPYMOVE_PYTHON_MODULE)
  list(APPEND suites manual python)
endif()
foreach(suite IN LISTS suites)
  add_test(NAME program.${suite} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/program
    COMMAND ${COPYMOVE_PYTHON} -B -m unittest ${suite}_test)
  set_tests_properties(program.${suite} PROPERTIES COST 30 LABELS program ENVIRONMENT
    "COPYMOVE=$<TARGET_FILE:copymove>;COPYMOVE_SANITIZE=${COPYMOVE_SANITIZE};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endforeach()
set_tests_properties(program.browser program.day program.edits program.handover program.originals program.screener program.served_work program.workbench
  PROPERTIES LABELS "program;browser")

# The fitting code is Python, so the sanitizers would only slow it.
if(NOT COPYMOVE_SANITIZE)
  add_dependencies(library_tests copymove_measure)
  add_test(NAME program.fitting WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/program
    COMMAND ${COPYMOVE_PYTHON} -B -m unittest fitting_test)
  set_tests_properties(program.fitting PROPERTIES COST 30 ENVIRONMENT
    "COPYMOVE=$<TARGET_FILE:copymove>;COPYMOVE_MEASURE=$<TARGET_FILE:copymove_measure>")
endif()

# Fails if two files give one name to different types. GCC compares them as it merges the libraries.
if(COPYMOVE_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  get_directory_property(libraries DIRECTORY ${PROJECT_SOURCE_DIR}/src BUILDSYSTEM_TARGETS)
  list(REMOVE_ITEM libraries copymove)
  list(APPEND libraries copymove_ann copymove_patchmatch copymove_detector)
  list(TRANSFORM libraries REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE files)
  add_custom_command(OUTPUT merged.o DEPENDS ${libraries} VERBATIM
    COMMAND ${CMAKE_CXX_COMPILER} -r -flto -flinker-output=rel -Werror=odr -o merged.o
      -Wl,--whole-archive ${files} -Wl,--no-whole-archive)
  add_custom_target(one_definition ALL DEPENDS merged.o)
endif()

if(NOT COPYMOVE_SANITIZE)
  foreach(way installed fetched python)
    add_test(NAME package.${way}
      COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/${way}_test.sh ${PROJECT_BINARY_DIR})
    # With this build's flags, the wheel's build finds its objects in the compiler's cache.
    set_tests_properties(package.${way} PROPERTIES COST 100 TIMEOUT 3600
      ENVIRONMENT "CMAKE_ARGS=-GNinja -DCOPYMOVE_WERROR=${COPYMOVE_WERROR}")
  endforeach()
  # These two compile the source again.
  set_tests_properties(package.fetched package.python PROPERTIES LABELS packages)
endif()

# Never built: it gives clang-tidy the flags for the source of the browser's version.
add_library(web_for_tidy OBJECT EXCLUDE_FROM_ALL ../web/absent.cc ../web/main.cc)
copymove_settings(web_for_tidy)
target_link_libraries(web_for_tidy PRIVATE copymove_screen)
