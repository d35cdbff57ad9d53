# Writes OUTPUT, which defines the digests of copymove/internal/method.h from the source under ROOT.
include(${CMAKE_CURRENT_LIST_DIR}/method_files.cmake)
foreach(file IN LISTS method_files)
  file(SHA256 ${ROOT}/${file} hash)
  string(APPEND method ${hash})
  if(NOT file MATCHES "/verdict/(.*model|reasons)")
    string(APPEND measurement ${hash})
  endif()
  if(NOT file MATCHES "/verdict/|^detector/[a-z_]+\\.(cc|h)$")
    string(APPEND search ${hash})
  endif()
endforeach()
foreach(name method measurement search)
  string(SHA256 ${name} "${${name}}")
  string(SUBSTRING ${${name}} 0 12 ${name})
endforeach()
file(WRITE ${OUTPUT} "#include <copymove/internal/method.h>
const copymove::Digests copymove::kDigests = {\"${method}\", \"${measurement}\", \"${search}\"};
")
