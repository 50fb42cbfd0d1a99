set(PYTHIA8_WHEEL "" CACHE PATH "A directory that scripts/fetch-pythia has filled")

if(NOT EXISTS "${PYTHIA8_WHEEL}/libpythia8.so")
  set(reason "skipped: there is no Pythia 8 in PYTHIA8_WHEEL; see scripts/fetch-pythia")
  message(STATUS "Pythia tests ${reason}")
  add_run(pythia sh -c "echo '${reason}' && exit 77")
  return()
endif()

add_library(pythia8 INTERFACE)
target_include_directories(pythia8 SYSTEM INTERFACE "${PYTHIA8_WHEEL}/include")
target_compile_definitions(pythia8 INTERFACE _GLIBCXX_USE_CXX11_ABI=0 GZIP FJCORE_HAVE_LIMITED_THREAD_SAFETY)
get_filename_component(python_library "${PYTHIA8_WHEEL}/libpython.so" REALPATH)
target_link_libraries(pythia8 INTERFACE "${PYTHIA8_WHEEL}/libpythia8.so" -Wl,--no-as-needed "${python_library}" pthread)

add_program(pythia_example "${examples}/pythia.cpp" LINK pythia8 spindecay::spindecay)
set_tests_properties(pythia_example PROPERTIES PASS_REGULAR_EXPRESSION "which is 0.049[0-9]* of all")
add_program(pythia_records records.cpp LINK pythia8 support spindecay::spindecay SANITIZE)
add_program(pythia_as_the_command as_the_command.cpp LINK pythia8 support spindecay::spindecay)
add_program(pythia_taus taus.cpp LINK pythia8 support spindecay::spindecay ARGUMENTS 300)
# docs/pythia.md has the figures of longer runs.
set(short_run 150 "PartonLevel:MPI = off")
add_program(pythia_showered showered.cpp LINK pythia8 support spindecay::spindecay
            ARGUMENTS ${short_run} "Top:gg2ttbar = on" "Top:qqbar2ttbar = on")
add_run(pythia_showered_les_houches pythia_showered ${short_run} "Beams:frameType = 4" "Beams:LHEF = pythia_born.lhe")

set_tests_properties(pythia_example pythia_records pythia_as_the_command pythia_showered pythia_showered_les_houches
                     pythia_taus PROPERTIES ENVIRONMENT "PYTHIA8DATA=${PYTHIA8_WHEEL}/share/Pythia8/xmldoc")

add_run(pythia_input "${CMAKE_CURRENT_SOURCE_DIR}/make_input.sh" "${spindecay_command}")
set_tests_properties(pythia_input PROPERTIES FIXTURES_SETUP pythia_input)
set_tests_properties(pythia_records pythia_showered_les_houches PROPERTIES FIXTURES_REQUIRED pythia_input)
