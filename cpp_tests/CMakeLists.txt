# Programs that use an installed spindecay, as a host would. Give its prefix in CMAKE_PREFIX_PATH.
cmake_minimum_required(VERSION 3.18)
project(spindecay_tests LANGUAGES C CXX Fortran)
enable_testing()

find_package(spindecay REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(spindecay_pc REQUIRED IMPORTED_TARGET spindecay)
pkg_check_modules(spindecay_fortran_pc REQUIRED IMPORTED_TARGET spindecay-fortran)
find_program(spindecay_command spindecay REQUIRED)

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 11)
set(CMAKE_CXX_EXTENSIONS OFF)
# Warnings in the installed headers must show.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)
add_compile_options(-Wall -Wextra -Werror "$<$<COMPILE_LANGUAGE:C,CXX>:-pedantic;-Wshadow>")

get_filename_component(examples ../examples ABSOLUTE)

# Every test runs in this directory, where quickstart.lhe holds 1,000 NLO top pairs, and polarised.lhe a W pair
# whose header asks for a longitudinal W+.
set(run_directory "${PROJECT_BINARY_DIR}/run")
file(MAKE_DIRECTORY "${run_directory}")
execute_process(COMMAND gzip -dc "${examples}/quickstart.lhe.gz"
                OUTPUT_FILE "${run_directory}/quickstart.lhe")
configure_file(../tests/data/faults/polarised.lhe "${run_directory}" COPYONLY)

# add_run(NAME COMMAND...) adds a test, which passes with exit status 0 and is skipped with 77.
function(add_run name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY "${run_directory}")
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 300)
endfunction()

function(sanitize program)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(${program} PRIVATE ${sanitizers} -g)
  target_link_options(${program} PRIVATE ${sanitizers})
endfunction()

# add_program(NAME SOURCES... [LINK libraries...] [ARGUMENTS arguments...] [SANITIZE]) builds a program and adds
# its run as a test. SANITIZE builds it with the address and undefined-behaviour sanitizers.
function(add_program name)
  cmake_parse_arguments(PARSE_ARGV 1 program SANITIZE "" "LINK;ARGUMENTS")
  add_executable(${name} ${program_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE ${program_LINK})
  if(program_SANITIZE)
    sanitize(${name})
  endif()
  add_run(${name} ${name} ${program_ARGUMENTS})
endfunction()

add_subdirectory(support)

add_subdirectory(c)
add_subdirectory(cpp)
add_subdirectory(examples)
add_subdirectory(fortran)
add_subdirectory(hosts)
add_subdirectory(package)
add_subdirectory(pythia)
add_subdirectory(records)
