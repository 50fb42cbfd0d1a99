# Runs of a HERWIG 6.52 that the user has built.
set(HERWIG_LIBRARY "" CACHE FILEPATH "A built HERWIG 6.52: its library or object file")
set(HERWIG_INCLUDE_DIR "" CACHE PATH "The directory with its HERWIG65.INC")

if(NOT HERWIG_LIBRARY)
  add_run(herwig sh -c "echo 'HERWIG_LIBRARY and HERWIG_INCLUDE_DIR are not set' && exit 77")
  return()
endif()

add_executable(herwig runs.cpp driver.f "${spindecay_FORTRAN_SOURCE_DIR}/spindecay_herwig.f")
target_include_directories(herwig PRIVATE "${HERWIG_INCLUDE_DIR}")
# Of HERWIG's include file.
target_compile_options(herwig PRIVATE "$<$<COMPILE_LANGUAGE:Fortran>:-Wno-unused-parameter;-Wno-align-commons>")
target_link_libraries(herwig PRIVATE "${HERWIG_LIBRARY}" support spindecay::fortran)

add_run(herwig_upevnt herwig upevnt 10000)
add_run(herwig_tops herwig tops 10000)
add_run(herwig_ww herwig ww 10000)
add_run(herwig_others herwig others 1000)
add_run(herwig_general herwig general 1000)
