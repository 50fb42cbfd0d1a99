# Reduces Cargo's ARCHIVE to one OBJECT that holds only what the functions in HEADER reach, and exports only those.
# The command's code drops out, and Rust's runtime cannot clash with that of another library.

if(EXISTS "${OBJECT}" AND NOT "${ARCHIVE}" IS_NEWER_THAN "${OBJECT}" AND NOT "${HEADER}" IS_NEWER_THAN "${OBJECT}")
  return()
endif()

function(run)
  execute_process(COMMAND ${ARGV} RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR "${ARGV0} failed: ${failed}")
  endif()
endfunction()

file(READ "${HEADER}" header)
string(REGEX MATCHALL "spindecay_[a-z0-9_]+\\(" functions "${header}")
string(REPLACE "(" "" functions "${functions}")
list(TRANSFORM functions PREPEND --require-defined= OUTPUT_VARIABLE roots)
list(TRANSFORM functions PREPEND --keep-global-symbol= OUTPUT_VARIABLE exports)

run("${LINKER}" -r --gc-sections --force-group-allocation ${roots} "${ARCHIVE}" -o "${OBJECT}.whole")
run("${OBJCOPY}" ${exports} --strip-unneeded --remove-section=.llvmbc --remove-section=.llvmcmd
    "${OBJECT}.whole" "${OBJECT}")
file(REMOVE "${OBJECT}.whole")
