add_program(c_example example.c LINK support PkgConfig::spindecay_pc SANITIZE)
