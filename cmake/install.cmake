# What `cmake --install` and the Debian package hold. The tools install themselves.
include(CMakePackageConfigHelpers)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(kinflux PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")

install(TARGETS kinflux)
install(TARGETS libkinflux EXPORT kinflux INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/kinflux TYPE INCLUDE)
install(DIRECTORY meshes jobscripts examples DESTINATION ${CMAKE_INSTALL_DATADIR}/kinflux
        USE_SOURCE_PERMISSIONS)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/kinflux)
install(EXPORT kinflux NAMESPACE kinflux:: FILE kinflux-targets.cmake DESTINATION ${package_dir})
write_basic_package_version_file(kinflux-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/kinflux-config.cmake ${PROJECT_BINARY_DIR}/kinflux-config-version.cmake
        DESTINATION ${package_dir})

file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/kinflux.pc.in kinflux.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/kinflux.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The kinflux developers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "An MPI-parallel solver for advection, Burgers, shallow water and Euler, with its C library.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, python3-h5py, python3-matplotlib, python3-xarray")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS libopenmpi-dev)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
