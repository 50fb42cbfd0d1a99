# Static, so that it binds to the host's own common blocks and the linker's --wrap reaches it.
add_library(spindecay_fortran STATIC spindecay_c.f90 spindecay.f90 spindecay_f77.f90 spindecay_wrap.f90)
target_link_libraries(spindecay_fortran PUBLIC spindecay)

set(built_modules "${CMAKE_CURRENT_BINARY_DIR}/modules")
set(installed_modules "${CMAKE_INSTALL_LIBDIR}/spindecay/modules")
set_target_properties(spindecay_fortran PROPERTIES
  EXPORT_NAME fortran POSITION_INDEPENDENT_CODE ON Fortran_MODULE_DIRECTORY "${built_modules}")
target_include_directories(spindecay_fortran INTERFACE
  "$<BUILD_INTERFACE:${built_modules}>" "$<INSTALL_INTERFACE:${installed_modules}>")

install(TARGETS spindecay_fortran EXPORT spindecay)
install(DIRECTORY "${built_modules}/" DESTINATION "${installed_modules}")
