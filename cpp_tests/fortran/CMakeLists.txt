add_compile_options("$<$<COMPILE_LANGUAGE:Fortran>:-fcheck=all;-ffpe-trap=invalid,zero,overflow;-Wno-compare-reals>")
configure_file(dilepton.card "${run_directory}" COPYONLY)

# Stands in for a Les Houches reader.
add_library(fortran_reader STATIC reader.f checks.c)
target_link_libraries(fortran_reader PUBLIC support)

add_program(fortran77_one_line shower.f upevnt_edited.f LINK fortran_reader PkgConfig::spindecay_fortran_pc)
add_program(fortran77_calls calls.f LINK fortran_reader spindecay::fortran)
add_program(fortran77_header header.f LINK spindecay::fortran)
set_tests_properties(fortran77_header PROPERTIES ENVIRONMENT SPINDECAY_HEADER=polarised.lhe)
add_program(fortran2008_hepeup hepeup.f90 LINK fortran_reader spindecay::fortran)
add_program(fortran2008_module module.f90 LINK PkgConfig::spindecay_fortran_pc)
add_program(fortran_spin spin.f90 LINK spindecay::fortran ARGUMENTS "${PROJECT_SOURCE_DIR}/../tests/data/models/toy")
set_source_files_properties(hepeup.f90 module.f90 PROPERTIES COMPILE_OPTIONS -std=f2008)
set_tests_properties(fortran77_one_line PROPERTIES ENVIRONMENT SPINDECAY_CARD=dilepton.card)

add_run(fortran77_relink "${CMAKE_CURRENT_SOURCE_DIR}/relink.sh" "${spindecay_fortran_pc_LIBDIR}"
        "$<TARGET_FILE:fortran_reader>" "$<TARGET_FILE:support>")
