# The rule that writes digests.cc in the current build folder, from the source under ROOT.
include(${CMAKE_CURRENT_LIST_DIR}/method_files.cmake)
list(TRANSFORM method_files PREPEND ${ROOT}/)
add_custom_command(OUTPUT digests.cc DEPENDS ${CMAKE_CURRENT_LIST_DIR}/digests.cmake ${method_files}
  COMMAND ${CMAKE_COMMAND} -DROOT=${ROOT} -DOUTPUT=digests.cc -P ${CMAKE_CURRENT_LIST_DIR}/digests.cmake)
