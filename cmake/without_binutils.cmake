# Makes the libraries with nothing but a C compiler and its linker. The static one is Cargo's archive as it is.

# A linker takes from an archive only what is referred to.
set(references "${PROJECT_BINARY_DIR}/references.c")
list(TRANSFORM functions PREPEND "(Function)" OUTPUT_VARIABLE addresses)
list(JOIN addresses ", " addresses)
file(CONFIGURE OUTPUT "${references}" CONTENT [[
#include "@header@"
typedef void (*Function)(void);
const Function spindecay_references[] = {@addresses@};
]] @ONLY)
set_source_files_properties("${references}" PROPERTIES OBJECT_DEPENDS "${archive}")

add_library(spindecay SHARED "${references}")
target_link_libraries(spindecay PRIVATE "${archive}")
if(APPLE)
  target_link_options(spindecay PRIVATE "LINKER:-exported_symbol,_spindecay_*" LINKER:-dead_strip)
elseif(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  set(exports "${PROJECT_BINARY_DIR}/exports.map")
  file(CONFIGURE OUTPUT "${exports}" CONTENT "{ global: @functions@; local: *; };\n" @ONLY)
  target_link_options(spindecay PRIVATE "LINKER:--version-script=${exports}" LINKER:--gc-sections)
endif()

add_library(spindecay_static STATIC "${references}")
add_custom_command(TARGET spindecay_static POST_BUILD
  COMMAND "${CMAKE_COMMAND}" -E copy "${archive}" "$<TARGET_FILE:spindecay_static>"
  VERBATIM)
