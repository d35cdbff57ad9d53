find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF 4.5 REQUIRED)
find_package(GIF REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET libexif libheif libopenjp2>=2.5 libwebpdemux)
get_target_property(imgcodecs_soname opencv_imgcodecs IMPORTED_SONAME_RELEASE)

# The report's HTML, CSS and script, as string literals.
file(GLOB asset_files CONFIGURE_DEPENDS report/assets/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${asset_files})
foreach(file IN LISTS asset_files)
  get_filename_component(name ${file} NAME)
  file(READ ${file} text)
  string(APPEND assets "\n{\"${name}\", R\"asset(${text})asset\"},")
endforeach()
configure_file(report/assets.cc.in assets.cc @ONLY)

# All of the program but main, so that tests can link it.
add_library(copymove_program STATIC
  analysis.cc ${CMAKE_CURRENT_BINARY_DIR}/assets.cc
  batch/gallery.cc batch/manifest.cc batch/rows.cc batch/runner.cc batch/tables.cc batch/totals.cc
  cli/ann_command.cc cli/arguments.cc cli/batch_command.cc cli/compare_command.cc cli/console.cc
  cli/detect_command.cc
  codecs/bmp_pnm.cc codecs/decoder.cc codecs/gif.cc codecs/heif.cc codecs/jpeg.cc
  codecs/jpeg2000.cc codecs/png.cc codecs/tiff.cc codecs/webp.cc
  compare/race.cc compare/results.cc
  dataset/inventory.cc dataset/layouts.cc dataset/score.cc
  io/files.cc io/formats.cc io/image_reader.cc io/memory.cc io/text.cc io/vector_files.cc
  report/charts.cc report/html_report.cc report/outputs.cc report/page.cc report/pictures.cc
  report/record.cc report/wording.cc)
copymove_source_settings(copymove_program)
target_compile_definitions(copymove_program
  PUBLIC COPYMOVE_VERSION="${PROJECT_VERSION}"
  PRIVATE COPYMOVE_IMGCODECS_SONAME="${imgcodecs_soname}")
target_link_libraries(copymove_program
  PUBLIC copymove::detector copymove::patchmatch opencv_imgproc TBB::tbb nlohmann_json::nlohmann_json
  PRIVATE Boost::program_options OpenSSL::Crypto JPEG::JPEG PNG::PNG TIFF::TIFF GIF::GIF
    PkgConfig::CODECS hwy::hwy ${CMAKE_DL_LIBS})

add_executable(copymove main.cc)
copymove_source_settings(copymove)
target_link_libraries(copymove PRIVATE copymove_program)
set_target_properties(copymove PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS copymove)
