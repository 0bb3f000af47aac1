# client/CMakeLists.txt installs the command line, the library and the .proto files.
install(TARGETS tightknit-server COMPONENT programs)
install(FILES systemd/tightknit.service DESTINATION lib/systemd/system COMPONENT programs)
install(DIRECTORY samples kubernetes DESTINATION ${CMAKE_INSTALL_DATADIR}/tightknit
        COMPONENT programs)
install(FILES haproxy.cfg DESTINATION ${CMAKE_INSTALL_DATADIR}/tightknit COMPONENT programs)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC COMPONENT documents OPTIONAL)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC COMPONENT documents OPTIONAL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "Tightknit maintainers <maintainers@tightknit.invalid>")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "The server, the command-line client, the C++ client library and the .proto files.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# For --format svg and --tls, and for building against the library.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "graphviz, fonts-dejavu-core, ca-certificates")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libgrpc++-dev, libprotobuf-dev, protobuf-compiler-grpc")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/debian/postinst
                                       ${CMAKE_CURRENT_SOURCE_DIR}/debian/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
