cmake_minimum_required(VERSION 3.22)
project(copymove VERSION 0.8.0 LANGUAGES C CXX
  DESCRIPTION "Finds regions copied within an image, and pictures reused across files")

# A project that includes this one for copymove::ann alone need not have OpenCV.
find_package(OpenCV 4 QUIET COMPONENTS core imgproc)
if(PROJECT_IS_TOP_LEVEL OR OpenCV_FOUND)
  set(with_detector ON)
endif()
option(COPYMOVE_DETECTOR "Build the detector library, which needs OpenCV" ${with_detector})
option(COPYMOVE_PROGRAM "Build the copymove program" ${PROJECT_IS_TOP_LEVEL})
option(COPYMOVE_PYTHON_MODULE "Build the Python package, which needs the program" OFF)
option(COPYMOVE_TESTS "Build the tests" OFF)
option(COPYMOVE_BENCHMARKS "Build the benchmarks" OFF)
option(COPYMOVE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(COPYMOVE_WERROR "Treat warnings on the source as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# With paths taken as relative, another checkout or a wheel's build reuses the same objects.
find_program(COPYMOVE_CCACHE ccache)
if(PROJECT_IS_TOP_LEVEL AND COPYMOVE_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${COPYMOVE_CCACHE})
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(GNUInstallDirs)
include(cmake/units.cmake)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/copymove)

if(COPYMOVE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-sanitize=vptr)
  add_link_options(-fsanitize=address,undefined)
  # For the target one_definition, in tests/. The programs are linked as ever.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    add_compile_options(-flto -ffat-lto-objects)
    add_link_options(-fno-lto)
  endif()
endif()

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(TBB REQUIRED)
find_package(hwy 1.0 REQUIRED)
find_package(ZLIB REQUIRED)
if(COPYMOVE_DETECTOR)
  find_package(OpenCV 4 REQUIRED COMPONENTS core imgproc)
endif()

# What every target of the project is compiled with.
function(copymove_settings target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  # GCC 12 raises the last two wrongly, inside its own strings and vectors.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-free-nonheap-object>)
  # The kernels need to know their vectors' length when they are compiled, and SSE4 is old enough.
  set(disabled HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)
  # Below SSE4 they are scalar with every Highway, which is what the models' probes were taken with.
  if(hwy_VERSION VERSION_GREATER_EQUAL 1.0.4)
    string(APPEND disabled |HWY_SSE2)
    target_compile_definitions(${target} PRIVATE HWY_BROKEN_EMU128=1)
  endif()
  target_compile_definitions(${target} PRIVATE "HWY_DISABLED_TARGETS=(${disabled})")
endfunction()

# The same for the product's own source, as opposed to tests and benchmarks.
function(copymove_source_settings target)
  copymove_settings(${target})
  target_compile_options(${target} PRIVATE $<$<BOOL:${COPYMOVE_WERROR}>:-Werror>)
endfunction()

# The current folder as an installed library, copymove::<name>, with its public headers in include/.
function(copymove_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
  list(FILTER sources EXCLUDE REGEX "/detector/fit/[a-z_]+\\.cc$")
  copymove_unite(sources)
  add_library(copymove_${name} STATIC ${sources} ${ARGN})
  add_library(copymove::${name} ALIAS copymove_${name})
  copymove_source_settings(copymove_${name})
  set_target_properties(copymove_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  target_include_directories(copymove_${name} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  install(TARGETS copymove_${name} EXPORT copymove_${name})
  install(EXPORT copymove_${name} NAMESPACE copymove:: DESTINATION ${package_dir})
  install(DIRECTORY include/ TYPE INCLUDE)
endfunction()

add_subdirectory(ann)
add_subdirectory(patchmatch)
if(COPYMOVE_DETECTOR)
  add_subdirectory(detector)
endif()
if(COPYMOVE_PROGRAM)
  add_subdirectory(src)
  include(src/packaging/packaging.cmake)
endif()
if(COPYMOVE_PYTHON_MODULE)
  add_subdirectory(python)
endif()
if(COPYMOVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(COPYMOVE_BENCHMARKS)
  add_subdirectory(tests/benchmarks)
endif()

include(CMakePackageConfigHelpers)
configure_package_config_file(src/packaging/copymove-config.cmake.in copymove-config.cmake
  INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(copymove-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/copymove-config.cmake
  ${PROJECT_BINARY_DIR}/copymove-config-version.cmake DESTINATION ${package_dir})
