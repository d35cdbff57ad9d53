# The browser's version: the program's own source, with stand-ins for what a browser lacks.
# web/build.sh configures it, with LIBRARIES as web/libraries.sh leaves them and PAGE as the output.
cmake_minimum_required(VERSION 3.22)
get_filename_component(ROOT ${CMAKE_CURRENT_SOURCE_DIR} DIRECTORY)
file(STRINGS ${ROOT}/CMakeLists.txt version REGEX "^project")
string(REGEX MATCH "[0-9.]+" version ${version})
project(copymove_web VERSION ${version} LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

include(${ROOT}/cmake/units.cmake)
include(${ROOT}/detector/digests.cmake)
include(${ROOT}/src/report/assets.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ROOT}/ann/*.cc ${ROOT}/patchmatch/*.cc ${ROOT}/detector/*.cc)
foreach(folder analysis base dataset reading reading/documents reading/letters report screen store)
  file(GLOB more CONFIGURE_DEPENDS ${ROOT}/src/${folder}/*.cc)
  list(APPEND sources ${more})
endforeach()
list(FILTER sources EXCLUDE REGEX "/detector/fit/|/(memory|process|vector_files|converted|folder_bundle|poppler|tar_file|archive_store|catalogue|pixels|segment|segment_writing)\\.cc$")
foreach(codec bmp claims decoder gif jpeg jpeg2000 png pnm psd tiff tiff_file tiff_pixels webp xmp)
  list(APPEND sources ${ROOT}/src/reading/codecs/${codec}.cc)
endforeach()
copymove_unite(sources)
add_executable(copymove main.cc absent.cc drawings.cc ${sources} ${PROJECT_BINARY_DIR}/assets.cc ${PROJECT_BINARY_DIR}/digests.cc)

# One stand-in serves for all of TBB's headers. The system's own folder of headers must stay out.
set(include ${PROJECT_BINARY_DIR}/include)
foreach(name blocked_range global_control parallel_for parallel_for_each parallel_invoke partitioner)
  file(CONFIGURE OUTPUT ${include}/tbb/${name}.h CONTENT "#include <tbb/task_arena.h>\n")
endforeach()
foreach(folder eigen3/Eigen nlohmann)
  get_filename_component(name ${folder} NAME)
  file(CREATE_LINK /usr/include/${folder} ${include}/${name} SYMBOLIC)
endforeach()
target_include_directories(copymove PRIVATE ${ROOT} ${ROOT}/ann/include ${ROOT}/patchmatch/include ${ROOT}/detector/include)
target_include_directories(copymove SYSTEM PRIVATE standins ${include} ${LIBRARIES}/include ${LIBRARIES}/include/opencv4
  ${LIBRARIES}/include/openjpeg-2.5)
target_compile_definitions(copymove PRIVATE COPYMOVE_VERSION="${PROJECT_VERSION}" POINTERHOLDER_TRANSITION=4)
# Sizes have 32 bits here, so lists that are exact elsewhere narrow.
target_compile_options(copymove PRIVATE -O3 -DNDEBUG -msimd128 -fwasm-exceptions -fexperimental-library
  -fno-math-errno -Wno-c++11-narrowing)
set_source_files_properties(${PROJECT_BINARY_DIR}/src_reading_documents.cc PROPERTIES COMPILE_OPTIONS
  "-includebyte_traits.h;-includefrom_chars.h")
target_link_directories(copymove PRIVATE ${LIBRARIES}/lib)
target_link_libraries(copymove PRIVATE opencv_imgproc opencv_core hwy qpdf zip gif openjp2 tiff jpeg png webpdemux webp md pugixml z)
# Above -O1 a link runs wasm-opt: see libraries.sh.
target_link_options(copymove PRIVATE -O1 -fwasm-exceptions -sSUPPORT_LONGJMP=wasm -Wl,--strip-all
  -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=4GB -sSTACK_SIZE=4MB -sMODULARIZE -sEXPORT_NAME=createCopymove
  -sENVIRONMENT=worker -sINVOKE_RUN=0 -sEXPORTED_RUNTIME_METHODS=FS,callMain -sDYNAMIC_EXECUTION=0
  --js-library ${CMAKE_CURRENT_SOURCE_DIR}/imports.js)
set_target_properties(copymove PROPERTIES LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/imports.js)

file(GLOB page_files CONFIGURE_DEPENDS *.js *.mjs *.html *.css)
add_custom_command(OUTPUT ${PAGE} DEPENDS copymove ${page_files} ${asset_files} VERBATIM
  COMMAND ${CMAKE_CROSSCOMPILING_EMULATOR} ${CMAKE_CURRENT_SOURCE_DIR}/assemble.mjs ${PROJECT_VERSION}
    $<TARGET_FILE:copymove> ${LIBRARIES} ${PAGE})
add_custom_target(page ALL DEPENDS ${PAGE})
