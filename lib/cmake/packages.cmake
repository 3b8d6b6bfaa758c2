# Two Debian packages, so that the command does not bring in Boost's headers.
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/fugue RENAME copyright)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/fugue)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The fugue developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY ${PROJECT_DESCRIPTION})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

set(CPACK_DEBIAN_COMMAND_PACKAGE_NAME fugue)
set(CPACK_DEBIAN_COMMAND_PACKAGE_SECTION text)
set(CPACK_DEBIAN_COMMAND_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_COMMAND_PACKAGE_SUGGESTS "git (>= 1:2.39), libfugue-dev")
set(CPACK_DEBIAN_COMMAND_DESCRIPTION
  "The fugue command merges state files, drives git's merges and syncs folders.")

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libfugue-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS
  "libboost-serialization-dev, libzstd-dev, libxxhash-dev, libutf8proc-dev, libsodium-dev, \
libsqlite3-dev")
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION
  "The C++ library of the FugueMax list CRDT, with its headers and CMake package.")

include(CPack)
