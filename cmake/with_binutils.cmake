# Reduces Cargo's archive to one object that holds only what the header's functions reach, and exports only those.
# The command's code drops out, and Rust's runtime cannot clash with that of another library.

set(object "${PROJECT_BINARY_DIR}/spindecay.o")
list(TRANSFORM functions PREPEND --require-defined= OUTPUT_VARIABLE roots)
list(TRANSFORM functions PREPEND --keep-global-symbol= OUTPUT_VARIABLE exports)
add_custom_command(OUTPUT "${object}"
  COMMAND "${CMAKE_LINKER}" -r --gc-sections --force-group-allocation ${roots} "${archive}" -o "${object}.whole"
  COMMAND "${CMAKE_OBJCOPY}" ${exports} --strip-unneeded --remove-section=.llvmbc --remove-section=.llvmcmd
          "${object}.whole" "${object}"
  COMMAND "${CMAKE_COMMAND}" -E rm "${object}.whole"
  DEPENDS "${archive}" "${header}"
  VERBATIM)
# A target of its own keeps the two libraries from making the object at the same time.
add_custom_target(spindecay_object DEPENDS "${object}")
add_dependencies(spindecay_object spindecay_cargo)

add_library(spindecay SHARED "${object}")
add_library(spindecay_static STATIC "${object}")
add_dependencies(spindecay spindecay_object)
add_dependencies(spindecay_static spindecay_object)
