# Runs of HERWIG 6.52: the one that scripts/fetch-herwig has built, or the user's.
set(HERWIG_DIRECTORY "" CACHE PATH "A directory that scripts/fetch-herwig has filled")
set(HERWIG_LIBRARY "" CACHE FILEPATH "A built HERWIG 6.52 to take in its place: its library or object file")
set(HERWIG_INCLUDE_DIR "" CACHE PATH "The directory with that HERWIG's HERWIG65.INC")
option(HERWIG_LONG_RUNS "Measure the correlations of every route, which takes many minutes" OFF)

# Warnings about HERWIG's include file.
add_compile_options("$<$<COMPILE_LANGUAGE:Fortran>:-Wno-unused-parameter;-Wno-align-commons>")

function(add_skipped_run name reason)
  message(STATUS "The test ${name} is skipped: ${reason}")
  add_run(${name} sh -c "echo '${reason}' && exit 77")
endfunction()

if(EXISTS "${HERWIG_DIRECTORY}/herwig6521.o")
  add_library(mcatnlo_analysis STATIC analysis.f)
  target_include_directories(mcatnlo_analysis PRIVATE "${HERWIG_DIRECTORY}/include")
  add_run(herwig_mcatnlo "${CMAKE_CURRENT_SOURCE_DIR}/mcatnlo.sh" "${spindecay_fortran_pc_LIBDIR}" "${spindecay_command}"
          "${HERWIG_DIRECTORY}" "$<TARGET_FILE:mcatnlo_analysis>")
  # It is the longest test, so it starts first.
  set_tests_properties(herwig_mcatnlo PROPERTIES COST 100)
else()
  add_skipped_run(herwig_mcatnlo "there is no HERWIG in HERWIG_DIRECTORY; see scripts/fetch-herwig")
endif()

if(HERWIG_LIBRARY)
  set(HERWIG_LONG_RUNS ON)
elseif(TARGET mcatnlo_analysis)
  set(HERWIG_LIBRARY "${HERWIG_DIRECTORY}/herwig6521.o")
  set(HERWIG_INCLUDE_DIR "${HERWIG_DIRECTORY}/include")
else()
  add_skipped_run(herwig "neither HERWIG_DIRECTORY nor HERWIG_LIBRARY has a HERWIG")
  return()
endif()

add_executable(herwig runs.cpp driver.f "${spindecay_FORTRAN_SOURCE_DIR}/spindecay_herwig.f")
target_include_directories(herwig PRIVATE "${HERWIG_INCLUDE_DIR}")
target_link_libraries(herwig PRIVATE "${HERWIG_LIBRARY}" support spindecay::fortran)

if(HERWIG_LONG_RUNS)
  add_run(herwig_upevnt herwig upevnt 10000)
  add_run(herwig_tops herwig tops 10000)
  add_run(herwig_ww herwig ww 10000)
  add_run(herwig_others herwig others 1000)
  add_run(herwig_general herwig general 1000)
  add_run(herwig_taus herwig taus 3000)
  set_tests_properties(herwig_upevnt herwig_tops herwig_ww PROPERTIES TIMEOUT 3000)
else()
  # W pairs are correlated strongly enough to show it in few events.
  add_run(herwig_ww herwig ww 500)
  add_run(herwig_general herwig general 100)
  add_run(herwig_taus herwig taus 200)
endif()
