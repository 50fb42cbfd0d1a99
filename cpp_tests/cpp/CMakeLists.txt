find_package(Threads REQUIRED)

# The example is a project of its own, as a user's would be.
add_subdirectory(example)
add_run(cpp_example cpp_example)
sanitize(cpp_example)

add_program(cpp_wrapper wrapper.cpp LINK support PkgConfig::spindecay_pc Threads::Threads SANITIZE)
