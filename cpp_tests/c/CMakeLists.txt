find_package(Threads REQUIRED)

add_program(c_hepeup hepeup.c LINK support PkgConfig::spindecay_pc SANITIZE)
add_program(c_arrays arrays.c LINK support spindecay::spindecay SANITIZE)
add_program(c_correlations correlations.c LINK support spindecay::spindecay SANITIZE)
add_program(c_normalisation normalisation.c LINK support spindecay::spindecay SANITIZE)
add_program(c_matching matching.c LINK support spindecay::spindecay SANITIZE)
add_program(c_failures failures.c LINK support spindecay::spindecay SANITIZE)
add_program(c_matrix_elements matrix_elements.c LINK support spindecay::spindecay SANITIZE)
add_program(c_spin spin.c LINK support spindecay::spindecay ARGUMENTS "${PROJECT_SOURCE_DIR}/../tests/data/models/toy" SANITIZE)
add_program(c_in_hand in_hand.c LINK support spindecay::spindecay ARGUMENTS "${PROJECT_SOURCE_DIR}/../tests/data/models/exotic" SANITIZE)
# The sanitizers would need more stack themselves.
add_program(c_strict_host strict_host.c LINK support spindecay::spindecay Threads::Threads)
