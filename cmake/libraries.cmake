# Runs Cargo, and makes both libraries from its archive.

find_program(CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT CARGO)
  message(FATAL_ERROR "spindecay is written in Rust: install its toolchain, or give -DCARGO=/path/to/cargo")
endif()

string(REGEX REPLACE "^dev$" debug profile_directory "${SPINDECAY_CARGO_PROFILE}")
set(cargo_output "${SPINDECAY_CARGO_TARGET_DIR}/${profile_directory}")
set(cargo_options --locked --profile ${SPINDECAY_CARGO_PROFILE} --target-dir "${SPINDECAY_CARGO_TARGET_DIR}"
                  ${SPINDECAY_CARGO_OPTIONS})
if(NOT SPINDECAY_COMMAND)
  list(APPEND cargo_options --lib --no-default-features)
endif()

set(object "${PROJECT_BINARY_DIR}/spindecay.o")
# It always runs, since only Cargo knows whether anything has changed.
add_custom_target(spindecay_cargo
  COMMAND "${CARGO}" build ${cargo_options}
  COMMAND "${CMAKE_COMMAND}" "-DARCHIVE=${cargo_output}/libspindecay.a" "-DOBJECT=${object}"
          "-DHEADER=${PROJECT_SOURCE_DIR}/include/spindecay.h" "-DLINKER=${CMAKE_LINKER}"
          "-DOBJCOPY=${CMAKE_OBJCOPY}" -P "${CMAKE_CURRENT_LIST_DIR}/prelink.cmake"
  BYPRODUCTS "${object}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

# What Rust's standard library needs.
set(system_libraries m pthread dl)

add_library(spindecay SHARED "${object}")
target_link_libraries(spindecay PRIVATE ${system_libraries})
target_link_options(spindecay PRIVATE LINKER:--no-undefined LINKER:-z,noexecstack)
# The ABI only ever grows, so the soname stays.
set_target_properties(spindecay PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)

add_library(spindecay_static STATIC "${object}")
target_link_libraries(spindecay_static INTERFACE ${system_libraries})
set_target_properties(spindecay_static PROPERTIES OUTPUT_NAME spindecay EXPORT_NAME static)

foreach(library spindecay spindecay_static)
  add_dependencies(${library} spindecay_cargo)
  set_target_properties(${library} PROPERTIES LINKER_LANGUAGE C)
  target_include_directories(${library} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endforeach()
