# The program and the library, with a pkg-config file and a CMake package.
include(CMakePackageConfigHelpers)

install(TARGETS emplace EXPORT emplace INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES backend/include/emplace.h TYPE INCLUDE)
install(TARGETS emplace_program)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/emplace)
install(EXPORT emplace NAMESPACE emplace:: FILE emplaceConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(emplaceConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/emplaceConfigVersion.cmake DESTINATION ${package_folder})

# Relative paths keep the file true under `cmake --install --prefix`.
file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH prefix_to_libraries ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH prefix_to_headers ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/emplace.pc.in emplace.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/emplace.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY sample_layers DESTINATION ${CMAKE_INSTALL_DOCDIR})
