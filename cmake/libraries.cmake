# Runs Cargo, and makes both libraries from its archive.

find_program(CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT CARGO)
  message(FATAL_ERROR "spindecay is written in Rust: install its toolchain, or give -DCARGO=/path/to/cargo")
endif()

string(REGEX REPLACE "^dev$" debug profile_directory "${SPINDECAY_CARGO_PROFILE}")
set(cargo_output "${SPINDECAY_CARGO_TARGET_DIR}/${SPINDECAY_CARGO_TARGET}/${profile_directory}")
set(cargo_options --locked --profile ${SPINDECAY_CARGO_PROFILE} --target-dir "${SPINDECAY_CARGO_TARGET_DIR}"
                  ${SPINDECAY_CARGO_OPTIONS})
if(SPINDECAY_CARGO_TARGET)
  list(APPEND cargo_options --target ${SPINDECAY_CARGO_TARGET})
endif()
if(NOT SPINDECAY_COMMAND)
  list(APPEND cargo_options --lib --no-default-features)
endif()

set(header "${PROJECT_SOURCE_DIR}/include/spindecay.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
file(READ "${header}" declarations)
string(REGEX MATCHALL "spindecay_[a-z0-9_]+\\(" functions "${declarations}")
string(REPLACE "(" "" functions "${functions}")

set(archive "${cargo_output}/libspindecay.a")
# It always runs, since only Cargo knows whether anything has changed.
add_custom_target(spindecay_cargo
  COMMAND "${CARGO}" build ${cargo_options}
  BYPRODUCTS "${archive}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

set(linker_options "")
if(SPINDECAY_PRELINK AND CMAKE_OBJCOPY AND CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  execute_process(COMMAND "${CMAKE_LINKER}" --help OUTPUT_VARIABLE linker_options ERROR_QUIET)
endif()
if(linker_options MATCHES "--force-group-allocation" AND linker_options MATCHES "--require-defined")
  include("${CMAKE_CURRENT_LIST_DIR}/with_binutils.cmake")
else()
  message(STATUS "Without GNU binutils, the static library also exports Rust's runtime")
  include("${CMAKE_CURRENT_LIST_DIR}/without_binutils.cmake")
endif()

# What Rust's standard library needs.
set(system_libraries m pthread dl)

target_link_libraries(spindecay PRIVATE ${system_libraries})
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  target_link_options(spindecay PRIVATE LINKER:--no-undefined LINKER:-z,noexecstack)
endif()
# The ABI only ever grows, so the soname stays.
set_target_properties(spindecay PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)

target_link_libraries(spindecay_static INTERFACE ${system_libraries})
set_target_properties(spindecay_static PROPERTIES OUTPUT_NAME spindecay EXPORT_NAME static)

foreach(library spindecay spindecay_static)
  add_dependencies(${library} spindecay_cargo)
  set_target_properties(${library} PROPERTIES LINKER_LANGUAGE C)
  target_include_directories(${library} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endforeach()
