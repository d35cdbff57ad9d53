# Leaves the whole package in python/copymove under the build folder.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cc)
copymove_unite(sources)
pybind11_add_module(_core NO_EXTRAS ${sources})
copymove_source_settings(_core)
target_link_libraries(_core PRIVATE copymove_archive copymove_screen)
# None of the program's symbols may meet those of another module in the process.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/copymove)

file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} copymove/*.py* copymove/py.typed)
foreach(file IN LISTS files)
  configure_file(${file} ${file} COPYONLY)
endforeach()
