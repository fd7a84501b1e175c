# Installation and archives. Every path in them is relative, so they can be moved.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/igabem)
set(fortran_folder share/igabem/fortran)

install(TARGETS igabem igabem_static EXPORT igabem-targets)
if(igabem_command)
    install(PROGRAMS ${igabem_command} TYPE BIN)
endif()
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY bindings/fortran/ DESTINATION ${fortran_folder})
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION share/doc/igabem)

install(EXPORT igabem-targets NAMESPACE igabem:: DESTINATION ${package_folder})
configure_package_config_file(cmake/igabem-config.cmake.in igabem-config.cmake
    INSTALL_DESTINATION ${package_folder} PATH_VARS fortran_folder)
write_basic_package_version_file(igabem-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/igabem-config.cmake ${PROJECT_BINARY_DIR}/igabem-config-version.cmake
    cmake/fortran.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH prefix_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH include_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN system_libraries " -l" system_flags)
string(PREPEND system_flags -l)
configure_file(cmake/igabem.pc.in igabem.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/igabem.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
    set(CPACK_GENERATOR TGZ)
    if(WIN32)
        set(CPACK_GENERATOR ZIP)
    endif()
    include(CPack)
endif()
