# General event records: /HEPEVT/, HepMC3 and HERWIG.
set(data "${CMAKE_CURRENT_SOURCE_DIR}/data")
file(GLOB herwig_records "${data}/*.hepevt")

add_program(hepevt_example hepevt_example.c LINK support PkgConfig::spindecay_pc SANITIZE)
add_program(hepevt_f77 hepevt_f77.f LINK spindecay::fortran ARGUMENTS "${data}/ttbar_showered.hepevt")
add_program(hepevt_f2008 hepevt_f2008.f90 LINK spindecay::fortran)
add_program(hepevt hepevt.cpp LINK support spindecay::spindecay ARGUMENTS "${data}" SANITIZE)
add_program(hepevt_herwig herwig_records.cpp LINK support spindecay::spindecay ARGUMENTS ${herwig_records} SANITIZE)

# By name, which works for every version, with or without a CMake package.
find_path(HEPMC3_INCLUDE_DIR HepMC3/GenEvent.h REQUIRED)
find_library(HEPMC3_LIBRARY HepMC3 REQUIRED)
add_library(with_hepmc3 INTERFACE)
target_include_directories(with_hepmc3 SYSTEM INTERFACE "${HEPMC3_INCLUDE_DIR}")
target_link_libraries(with_hepmc3 INTERFACE "${HEPMC3_LIBRARY}" support spindecay::spindecay)

set(pythias_record "${data}/pythia8_top_pair.hepmc")
add_program(hepmc3_example hepmc3_example.cpp LINK with_hepmc3 ARGUMENTS "${pythias_record}" example.hepmc SANITIZE)
add_program(hepmc3 hepmc3.cpp LINK with_hepmc3 ARGUMENTS "${pythias_record}" SANITIZE)
add_program(loaded loaded.cpp LINK with_hepmc3 ARGUMENTS "${data}")
add_program(more_room more_room.cpp LINK with_hepmc3 SANITIZE)
add_program(general_decays general_decays.cpp LINK with_hepmc3 ARGUMENTS "${data}" SANITIZE)
add_program(same_decays same_decays.cpp LINK with_hepmc3 ARGUMENTS "${spindecay_command}" SANITIZE)

add_subdirectory(herwig)
