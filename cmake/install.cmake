# What is installed. Nothing names the prefix, so the tree can be moved.

include(CMakePackageConfigHelpers)
set(config_directory "${CMAKE_INSTALL_LIBDIR}/cmake/spindecay")

install(TARGETS spindecay spindecay_static EXPORT spindecay)
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY fortran_shim/ DESTINATION "${CMAKE_INSTALL_DATADIR}/spindecay/fortran"
        USE_SOURCE_PERMISSIONS PATTERN CMakeLists.txt EXCLUDE)
install(FILES LICENSE-APACHE LICENSE-MIT TYPE DOC)
if(SPINDECAY_COMMAND)
  install(PROGRAMS "${cargo_output}/spindecay" TYPE BIN)
endif()

foreach(directory INCLUDEDIR DATADIR)
  file(RELATIVE_PATH ${directory}_FROM_LIBDIR "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_${directory}}")
endforeach()

install(EXPORT spindecay NAMESPACE spindecay:: FILE spindecay-targets.cmake DESTINATION "${config_directory}")
configure_file(cmake/spindecay-config.cmake.in spindecay-config.cmake @ONLY)
write_basic_package_version_file(spindecay-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/spindecay-config.cmake" "${PROJECT_BINARY_DIR}/spindecay-config-version.cmake"
        DESTINATION "${config_directory}")

list(JOIN system_libraries " -l" private_libraries)
configure_file(cmake/spindecay.pc.in spindecay.pc @ONLY)
configure_file(cmake/spindecay-fortran.pc.in spindecay-fortran.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/spindecay.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
# Without a built shim, its file waits beside the sources for their script `build`.
set(directory "${CMAKE_INSTALL_DATADIR}/spindecay/fortran")
if(TARGET spindecay_fortran)
  set(directory "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endif()
install(FILES "${PROJECT_BINARY_DIR}/spindecay-fortran.pc" DESTINATION "${directory}")
