# What is installed beside the program, and the Debian package.
install(FILES ${CMAKE_CURRENT_LIST_DIR}/copymove.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/completion.bash RENAME copymove
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/copymove.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES README.md TYPE DOC)
install(FILES LICENSE RENAME copyright TYPE DOC)
install(DIRECTORY docs TYPE DOC USE_SOURCE_PERMISSIONS)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The copymove developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Poppler draws PDFs. From 1.17, libheif's decoders are packages of their own.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "poppler-utils, libheif-plugin-libde265 | libheif1 (<< 1.16), libheif-plugin-dav1d | libheif-plugin-aomdec | libheif1 (<< 1.16)")
# To open the page of copymove serve.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS xdg-utils)
# For the formats that are converted, and for linking the libraries.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
  "ghostscript, libreoffice, librsvg2-bin, libhwy-dev, libopencv-dev, libtbb-dev, zlib1g-dev")
include(CPack)
