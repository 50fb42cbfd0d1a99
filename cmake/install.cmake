# What is installed. Nothing names the prefix, so the tree can be moved.

include(CMakePackageConfigHelpers)
set(config_directory "${CMAKE_INSTALL_LIBDIR}/cmake/spindecay")

install(TARGETS spindecay spindecay_static EXPORT spindecay)
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY fortran_shim/ DESTINATION "${CMAKE_INSTALL_DATADIR}/spindecay/fortran"
        PATTERN CMakeLists.txt EXCLUDE)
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
set(packages spindecay)
if(TARGET spindecay_fortran)
  list(APPEND packages spindecay-fortran)
endif()
foreach(package ${packages})
  configure_file(cmake/${package}.pc.in ${package}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${package}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endforeach()
