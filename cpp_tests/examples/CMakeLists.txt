# What a new user copies: examples/ and workflows/.
function(add_example source pattern)
  add_run(example_${source} "${CMAKE_CURRENT_SOURCE_DIR}/build_and_run.sh" "${spindecay_pc_LIBDIR}"
          "${examples}/${source}" "${pattern}")
endfunction()

add_example(top_pair.c "^ *-11 ")
add_example(top_pair.cpp "^-11: ")
add_example(driver.f "12 rows")

add_subdirectory("${examples}" project)
add_run(example_cmake top_pair)
sanitize(top_pair)
add_program(example_static "${examples}/top_pair.c" LINK spindecay::static)

add_run(workflow_slurm "${CMAKE_CURRENT_SOURCE_DIR}/slurm.sh" "${examples}/.." "${spindecay_command}")
