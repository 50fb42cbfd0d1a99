find_package(Threads REQUIRED)

add_program(cpp_wrapper wrapper.cpp LINK support PkgConfig::spindecay_pc Threads::Threads SANITIZE)
