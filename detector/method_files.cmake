# Sets method_files to the source under ROOT that decides what is found.
file(GLOB_RECURSE method_files RELATIVE ${ROOT} ${ROOT}/ann/* ${ROOT}/patchmatch/* ${ROOT}/detector/*)
list(FILTER method_files INCLUDE REGEX "\\.(cc|h|inc)$")
list(FILTER method_files EXCLUDE REGEX "^detector/fit/")
