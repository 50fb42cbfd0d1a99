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

add_program(pythia_example example.cpp LINK pythia8 spindecay::spindecay)
add_program(pythia_records records.cpp LINK pythia8 support spindecay::spindecay SANITIZE)
add_program(pythia_showered showered.cpp LINK pythia8 support spindecay::spindecay ARGUMENTS 150)
add_run(pythia_showered_les_houches pythia_showered 150 "Beams:frameType = 4" "Beams:LHEF = quickstart.lhe")

set_tests_properties(pythia_example pythia_records pythia_showered pythia_showered_les_houches
                     PROPERTIES ENVIRONMENT "PYTHIA8DATA=${PYTHIA8_WHEEL}/share/Pythia8/xmldoc")

add_run(pythia_input "${spindecay_command}" decay quickstart.lhe -o pythia_decayed.lhe
        --decay "t > w+ b, w+ > e+ ve" --decay "t~ > w- b~, w- > mu- vm~")
set_tests_properties(pythia_input PROPERTIES FIXTURES_SETUP pythia_input)
set_tests_properties(pythia_records PROPERTIES FIXTURES_REQUIRED pythia_input)
