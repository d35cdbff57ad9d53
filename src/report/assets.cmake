# Writes assets.cc in the current build folder: the pages' files, as string literals.
file(GLOB asset_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/assets/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${asset_files})
foreach(file IN LISTS asset_files)
  get_filename_component(name ${file} NAME)
  file(READ ${file} text)
  string(APPEND assets "\n{\"${name}\", R\"asset(${text})asset\"},")
endforeach()
configure_file(${CMAKE_CURRENT_LIST_DIR}/assets.cc.in assets.cc @ONLY)
